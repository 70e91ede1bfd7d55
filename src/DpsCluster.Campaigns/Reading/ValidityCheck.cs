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

    /// <summary>The coordinates of a valid point: the first, if that is one.</summary>
    public double[] Run()
    {
        var grid = campaign.Grid;
        for (int corner = 0; grid.Count > MostBuilt && corner < Corners && _built < MostBuilt / 2; corner++)
        {
            if (IsValid(grid.Corner(corner)))
            {
                return _coordinates;
            }
        }

        // From point 0 on, so that an error describes the grid's first point.
        long tried = 0;
        var order = Spread.Over(grid.Count).Select(point => (point + 1) % grid.Count).Take(MostLocated);
        foreach (long point in order.TakeWhile(_ => _built < MostBuilt))
        {
            tried++;
            if (IsValid(point))
            {
                return _coordinates;
            }
        }

        string points = tried == grid.Count ? "every point" : Invariant($"each of {tried:N0} points tried across the grid");
        throw _first is not var (place, fault)
            ? root["where"]!.Error($"'where' drops {points}. Loosen it, or narrow the axes to the points that you want.")
            : place.Error(
                grid.Axes.IsEmpty ? $"{fault}." : $"{points} is {(grid.IsFiltered ? "dropped or " : "")}invalid. {fault}.");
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
