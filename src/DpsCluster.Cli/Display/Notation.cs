using System.Globalization;
using DpsCluster.Campaigns;
using DpsCluster.Queueing;

namespace DpsCluster.Cli;

/// <summary>How a campaign's coordinates, metrics and values are written. All times have one unit.</summary>
internal sealed class Notation
{
    private const int ShortNumber = 10;

    private static readonly (string Name, double PerSecond)[] Units = [("s", 1), ("ms", 1e3), ("µs", 1e6), ("ns", 1e9)];

    private readonly (string Name, double PerSecond)? _unit;

    /// <param name="rows">If times are seconds, the unit is the largest in which three quarters of these are 1 or more.</param>
    public Notation(Campaign campaign, IEnumerable<ResultRow> rows)
    {
        Campaign = campaign;
        if (TimeUnit.IsSeconds(campaign))
        {
            double[] times = [.. rows.Where(row => IsTime(row.Query) && row.Value > 0).Select(row => row.Value).Order()];
            double typical = times.Length == 0 ? 1 : times[times.Length / 4];
            _unit = Units.FirstOrDefault(unit => typical * unit.PerSecond >= 1, Units[^1]);
        }
    }

    public Campaign Campaign { get; }

    /// <summary>Whether times are shown in another unit than the one that expressions and exports have.</summary>
    public bool IsScaled => _unit?.PerSecond > 1;

    public static bool IsTime(Query query) => query.Metric
        is Metric.MeanSojourn or Metric.SojournGivenSize or Metric.SojournGivenSizeQuantile or Metric.SojournQuantile;

    /// <summary>The short name of a quantile of the sojourn time, such as p99.9; null for any other query.</summary>
    public static string? Percentile(Query query) =>
        query is { Metric: Metric.SojournQuantile, At: > 1e-6 and < 1 - 1e-12 } && (double)(decimal)query.At == query.At
            ? $"p{(decimal)query.At * 100:0.############################}"
            : null;

    public Figure Value(in ResultRow row) => Figure.Of(row, IsTime(row.Query) ? _unit?.PerSecond ?? 1 : 1);

    /// <summary>Such as <c>p99 (ms)</c> or <c>sojourn_tail(10)</c>.</summary>
    public string MetricOf(in ResultRow row)
    {
        string seconds = _unit is not null && MetricInfo.Of(row.Query.Metric).At is AtKind.Time or AtKind.Size ? "s" : "";
        string name = Percentile(row.Query) ?? (row.AtText == "" ? row.MetricName : $"{row.MetricName}({row.AtText}{seconds})");
        return name + UnitOf(row.Query);
    }

    /// <summary>What follows a metric's name, if it has a unit.</summary>
    public string UnitOf(Query query) =>
        _unit is not { } unit ? "" : IsTime(query) ? $" ({unit.Name})" : query.Metric == Metric.Throughput ? " (/s)" : "";

    /// <summary>A column for each axis, with its coordinates at some points.</summary>
    public Column[] AxisColumns(IEnumerable<double[]> points) =>
        [.. Campaign.Grid.Axes.Select((_, axis) => AxisColumn(axis, points))];

    /// <summary>Such as <c>load = 0.9, w = 4</c>, without the searched axes.</summary>
    public string Place(double[] coordinates) => string.Join(", ", Campaign.Grid.Axes.TakeWhile(axis => !axis.IsSearched)
        .Select((axis, i) => $"{axis.Name} = {Coordinate(i, coordinates[i])}"));

    /// <summary>Swept values that differ are written differently.</summary>
    private Column AxisColumn(int axis, IEnumerable<double[]> points)
    {
        double[] values = [.. points.Select(coordinates => coordinates[axis])];
        string[] cells = [.. values.Select(value => Coordinate(axis, value))];
        var named = Campaign.Grid.Axes[axis];
        bool areApart = named.IsLabelled || named.IsSearched || cells.Distinct().Count() == values.Distinct().Count();
        return new Column(named.Name, areApart ? cells : values.Select(value => $"{value}"), !named.IsLabelled);
    }

    private string Coordinate(int axis, double value)
    {
        if (Campaign.Grid.Axes[axis] is { IsLabelled: true } labelled)
        {
            return labelled.Labels[(int)value];
        }

        // A swept value is shown as it was typed if that is short, and a load just short of 1 never reads as 1.
        double rounded = double.Parse($"{value:G5}", CultureInfo.InvariantCulture);
        bool isKept = Campaign.Grid.Axes[axis].IsSearched
            ? double.IsInteger(value)
            : $"{value}".Length <= ShortNumber || rounded == 1;
        return double.IsNaN(value) ? "" : $"{(isKept ? value : rounded)}";
    }
}
