using DpsCluster.Campaigns;
using DpsCluster.Queueing;

namespace DpsCluster.Cli;

/// <summary>
/// Rows as a table, with what a reader would compare side by side: the methods if there are several, or else the labels of an
/// axis, or else the metrics. The labels of that axis are otherwise on adjacent lines.
/// </summary>
internal sealed class ValuesTable
{
    private const int MostLabels = 8;
    private const string OutlierMark = " !", UndecidedMark = " ?";

    private readonly Notation _notation;
    private readonly PlacedRow[] _rows;

    // Each has a cell for every row.
    private readonly Column[] _axes;
    private readonly Column _metric, _class, _method;
    private readonly Column? _compared;

    /// <param name="isWhole">Whether these are all of the campaign's rows. If not, they keep their order.</param>
    public ValuesTable(Notation notation, PlacedRow[] rows, bool isWhole)
    {
        (_notation, _rows) = (notation, rows);
        var grid = notation.Campaign.Grid;
        _axes = notation.AxisColumns(rows.Select(placed => placed.Coordinates))[..grid.Axes.Count(axis => !axis.IsSearched)];
        _metric = new Column("metric", rows.Select(placed => notation.MetricOf(placed.Row)));
        _class = new Column("class", rows.Select(placed => placed.Row.Class));
        _method = new Column("method", rows.Select(placed => placed.Row.Method.Name));
        _compared = grid.Factors.Where(factor => isWhole && factor is { Axes.Length: 1, Count: > 1 and <= MostLabels })
            .Select(factor => factor.Axes[0]).Where(axis => grid.Axes[axis].IsLabelled)
            .OrderBy(axis => grid.Axes[axis].Labels.Any(label => Enum.TryParse<Discipline>(label, ignoreCase: true, out _)))
            .Select(axis => _axes[axis]).LastOrDefault();
    }

    private Campaign Campaign => _notation.Campaign;

    /// <summary>The first arrangement that fits the width, cut to so many lines.</summary>
    public AlignedTable Arrange(int width, int mostLines = int.MaxValue)
    {
        bool hasOneMethod = Campaign.Methods.Length == 1;
        Column?[] choices = hasOneMethod ? [_compared, Campaign.Queries.IsConstant ? _metric : null] : [];
        return choices.OfType<Column>().Select(across => Pivot(across, mostLines)).FirstOrDefault(table => table.Fits(width))
            ?? Pivot(_method, mostLines);
    }

    /// <summary>What the table's signs mean, and the method if no heading names it.</summary>
    public string Legend()
    {
        var simulated = _rows.Where(placed => placed.Row.Interval.Exists && !double.IsNaN(placed.Row.Value));
        string[] references =
            [.. _rows.Where(placed => HasError(placed.Row)).Select(placed => placed.Row.Reference).Distinct().Order()];
        string?[] parts =
        [
            Campaign.Methods is [var only] ? $"method: {only.Name}" : null,
            simulated.Any() ? $"± is a {100 * Campaign.Simulation.Confidence:G10}% confidence interval" : null,
            references.Length > 0 ? $"errors are against {string.Join(", or else ", references)}" : null,
            _rows.Any(placed => placed.Row.Outlier == Verdict.Yes) ? $"{OutlierMark.Trim()} marks an outlier" : null,
            _rows.Any(placed => placed.Row.Outlier == Verdict.Undecided) ? $"{UndecidedMark.Trim()} may be an outlier" : null,
        ];
        return string.Join("; ", parts.OfType<string>());
    }

    private static bool HasError(in ResultRow row) =>
        row.Outlier == Verdict.Yes || (row.Outlier != Verdict.None && row.Method.Kind != MethodKind.Simulation);

    private static string ErrorOf(in ResultRow row) => !HasError(row) ? "" : Figure.Percentage(row.RelError) + row.Outlier switch
    {
        Verdict.Yes => OutlierMark,
        Verdict.Undecided => UndecidedMark,
        _ => "  ",
    };

    private static string KeyOf(IEnumerable<Column> keys, int row) => string.Join('\n', keys.Select(key => key.Cells[row]));

    private AlignedTable Pivot(Column across, int mostLines)
    {
        Column[] outer = [.. _axes.Append(_metric).Append(_class).Where(key => key != across && key != _compared)];
        Column[] keys = _compared is null || _compared == across ? outer : [.. outer, _compared];
        int[][] lines =
        [
            .. Enumerable.Range(0, _rows.Length).GroupBy(row => KeyOf(outer, row))
                .SelectMany(group => group.GroupBy(row => KeyOf(keys, row), (_, line) => line.ToArray())).Take(mostLines),
        ];
        return new AlignedTable(
            [.. keys.Select(key => new Column(key.Heading, lines.Select(line => key.Cells[line[0]]), key.IsNumeric))],
            [.. across.Cells.Distinct().Select(Group)]);

        Column[] Group(string heading)
        {
            ResultRow?[] cells = [.. lines.Select(line =>
                line.Where(row => across.Cells[row] == heading).Select(row => (ResultRow?)_rows[row].Row).FirstOrDefault())];
            var values = Column.Of(heading, cells.Select(cell => cell is { } row ? _notation.Value(row) : Figure.None));
            var errors = new Column("error  ", cells.Select(cell => cell is { } row ? ErrorOf(row) : ""), isNumeric: true);
            return errors.Cells.Any(error => error != "") ? [values, errors] : [values];
        }
    }
}
