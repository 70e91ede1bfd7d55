using DpsCluster.Campaigns;
using DpsCluster.Queueing;

namespace DpsCluster.Cli;

/// <summary>A search's result at some points: the best values, the objective, and the metrics that it constrained.</summary>
internal sealed class OptimaTable
{
    private const string Unknown = "not stored";

    /// <summary>How long metrics that are not among the campaign's own may take to evaluate, over all points.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private readonly Campaign _campaign;
    private readonly Goal _goal;
    private readonly PointResult[] _points;
    private readonly Optimum?[] _optima;

    public OptimaTable(Campaign campaign, PointResult[] points, CancellationToken stop)
    {
        (_campaign, _goal, _points) = (campaign, campaign.Search!.Goal, points);
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(stop);
        patience.CancelAfter(Patience);
        _optima = [.. points.Select(point => point.IsPlaced ? Optimum.At(point, patience.Token) : null)];
        stop.ThrowIfCancellationRequested();
    }

    /// <summary>The metrics that it shows.</summary>
    public IEnumerable<ResultRow> Rows => _optima.SelectMany(optimum => optimum?.Calls ?? []).OfType<ResultRow>();

    /// <summary>Whether a row adds nothing to it: it is shown, or is for all classes together beside rows that are.</summary>
    public bool Covers(PlacedRow placed) => _campaign.Methods.Length == 1
        && _optima[Array.FindIndex(_points, point => point.Point == placed.Point)]!.Calls.OfType<ResultRow>().Any(shown =>
            shown.Query == placed.Row.Query || (placed.Row.Query.IsOverall && shown.Query.Metric == placed.Row.Query.Metric));

    public IEnumerable<Line> Lines(Notation notation, int width)
    {
        string[] constraints = [.. _goal.Constraints.Select(constraint => constraint.Text).Distinct()];
        List<Line> lines =
        [
            .. Line.Wrap($"{_goal.Stated.Sense} {_goal.Stated.Text}", width),
            .. constraints.SelectMany((text, i) => Line.Wrap($"{(i == 0 ? "subject to" : "       and")} {text}", width)),
            Line.Blank,
        ];
        var axes = notation.AxisColumns(_points.Select(point => point.Coordinates));
        int swept = axes.Length - _goal.Axes.Length;
        var searched = axes[swept..].Select((axis, i) => new Column(
            $"best {axis.Heading}",
            _points.Zip(axis.Cells, (point, cell) => point.Search.Status switch
            {
                Status.Ok => cell,
                Status.Imprecise => Figure.ImpreciseMark + cell,
                var status => i == 0 ? ResultRow.NameOf(status) : "",
            }),
            isNumeric: true));
        Column[] results = _optima.Any(optimum => optimum is not null) ? [.. Results(notation)] : [];
        lines.AddRange(new AlignedTable(axes[..swept], [[.. searched], .. results.Chunk(1)]).Lines(width));
        if (results.Any(column => column.Cells.Contains(Unknown)))
        {
            lines.AddRange(Line.Wrap($"{Unknown}: it is slow to evaluate again; add it to 'metrics' to keep its value", width));
        }

        return lines;
    }

    private IEnumerable<Column> Results(Notation notation)
    {
        var calls = _goal.Measures.Metrics;
        if (_goal.Stated.Value is not Coordinate)
        {
            bool hasTimes = notation.IsScaled && calls.Exists(call =>
                Notation.IsTime(QueryOf(call)) && (_goal.Stated.Value.Axes & Expression.Bit(call.Slot)) != 0);
            yield return ColumnOf(hasTimes ? "objective (times in s)" : "objective", optimum => optimum.Objective);
        }

        var distinct = calls.Index().DistinctBy(one => one.Item.Question.IsConstant ? NameOf(one.Item) : $"{one.Index}");
        foreach (var (i, call) in distinct)
        {
            yield return ColumnOf(NameOf(call) + notation.UnitOf(QueryOf(call)), optimum => optimum.Calls[i]);
        }

        Column ColumnOf(string heading, Func<Optimum, ResultRow?> pick) => Column.Of(heading, _optima.Select(optimum =>
            optimum is null ? Figure.None : pick(optimum) is { } row ? notation.Value(row) : new Figure(Unknown, IsWord: true)));
    }

    /// <summary>Its <c>at</c> is NaN if that differs from point to point.</summary>
    private static Query QueryOf(MetricCall call) => new(
        call.Question.Metric.Metric, call.Class, call.Question.At is [{ IsConstant: true } at] ? at.Evaluate([]) : double.NaN);

    /// <summary>A call as a campaign writes it.</summary>
    private string NameOf(MetricCall call)
    {
        string subject = $"'{(call.Class == Query.AllClasses ? "all" : _campaign.Model.ClassNames[call.Class])}'";
        var at = call.Question.At.Select(number => number.IsConstant ? $", {number.Evaluate([])}" : ", …");
        return Notation.Percentile(QueryOf(call)) is { } name
            ? $"{name}({subject})"
            : $"{call.Question.Metric.Name}({subject}{string.Concat(at)})";
    }
}
