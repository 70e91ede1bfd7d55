using DpsCluster.Queueing;
using static System.FormattableString;

namespace DpsCluster.Campaigns;

/// <summary>
/// Looks for one valid point, and refuses the campaign if it finds none. It tries all of a small grid; of a large one, the
/// corners and as many points, spread evenly, as take a fraction of a second.
/// </summary>
internal sealed class ValidityCheck(Campaign campaign, Section root)
{
    public const int MostLocated = 2_000_000, MostBuilt = 20_000;
    private const int Corners = 256;

    private readonly double[] _coordinates = new double[campaign.Grid.Axes.Length];
    private (Place Place, string Fault)? _first;
    private int _built;

    public void Run()
    {
        var grid = campaign.Grid;
        for (int corner = 0; grid.Count > MostBuilt && corner < Corners && _built < MostBuilt / 2; corner++)
        {
            if (IsValid(grid.Corner(corner)))
            {
                return;
            }
        }

        long stride = Stride(grid.Count), most = Math.Min(grid.Count, MostLocated), tried = 0;
        for (long point = 0; tried < most && _built < MostBuilt; point = (point + stride) % grid.Count)
        {
            tried++;
            if (IsValid(point))
            {
                return;
            }
        }

        string points = tried == grid.Count ? "every point" : Invariant($"each of {tried:N0} points tried across the grid");
        throw _first is not var (place, fault)
            ? root["where"]!.Error($"'where' drops {points}. Loosen it, or narrow the axes to the points that you want.")
            : place.Error(
                grid.Axes.IsEmpty ? $"{fault}." : $"{points} is {(grid.IsFiltered ? "dropped or " : "")}invalid. {fault}.");
    }

    /// <summary>A step near the golden section that shares no factor with the count, and so visits every point once.</summary>
    private static long Stride(long count)
    {
        for (long stride = (long)(count * 0.6180339887498949) + 1; ; stride++)
        {
            var (divisor, rest) = (count, stride);
            while (rest > 0)
            {
                (divisor, rest) = (rest, divisor % rest);
            }

            if (divisor == 1)
            {
                return stride;
            }
        }
    }

    private bool IsValid(long point) => campaign.Grid.Locate(point, _coordinates) && (campaign.Search is { Goal.Axes: var axes }
        ? Starts.Of(axes, isNoisy: () => false).Any(fractions =>
        {
            Starts.Place(axes, fractions, _coordinates);
            return Builds();
        })
        : Builds());

    private bool Builds()
    {
        _built++;
        try
        {
            campaign.Model.Build(_coordinates);
        }
        catch (ModelException fault)
        {
            _first ??= (fault.Data[ClassTemplate.PlaceKey] as Place? ?? root["model"]!.Place, Describe(fault.Message));
            return false;
        }

        campaign.Queries.Resolve(_coordinates, out string? outOfRange);
        _first ??= outOfRange is null ? null : (root["metrics"]!.Place, Describe(outOfRange));
        return outOfRange is null;
    }

    private string Describe(string fault)
    {
        var values = campaign.Grid.Axes.Select((axis, i) =>
            axis.IsLabelled
                ? $"{axis.Name} = {axis.Labels[(int)_coordinates[i]]}"
                : Invariant($"{axis.Name} = {_coordinates[i]}"));
        return _coordinates.Length == 0 ? fault : $"At {string.Join(", ", values)}: {fault}";
    }
}
