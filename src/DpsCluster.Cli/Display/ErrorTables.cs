using DpsCluster.Campaigns;
using DpsCluster.Queueing;

namespace DpsCluster.Cli;

/// <summary>Where methods stray from their references, with each value beside the true one.</summary>
internal static class ErrorTables
{
    /// <summary>Each method's share of outliers and its worst row; nothing if no method has been judged.</summary>
    public static IEnumerable<Line> ByMethod(ResultSet results, MethodTally[] tallies, int width)
    {
        var campaign = results.Campaign;
        List<(Method Method, MethodTally Tally, PlacedRow Worst)> strays = [];
        List<Line> bounds = [];
        foreach (var (i, (method, tally)) in campaign.Methods.Zip(tallies).Index())
        {
            if (results.WorstRow(i, tally) is { } row)
            {
                strays.Add((method, tally, row));
            }
            else if (tally.Judged > 0)
            {
                string verb = method.Kind == MethodKind.Simulation ? "agrees with exact" : "holds";
                bounds.AddRange(Line.Wrap($"{method.Name} {verb} in {Terminal.Count(tally.RowsOf(Verdict.No), "row")}", width));
            }
        }

        if (strays.Count == 0)
        {
            return bounds;
        }

        PlacedRow[] worst = [.. strays.Select(stray => stray.Worst)];
        var notation = new Notation(campaign, worst.Select(placed => placed.Row));
        var counts = strays.Select(stray => $"{stray.Tally.RowsOf(Verdict.Yes):N0} of {stray.Tally.Judged:N0}");
        long[] undecided = [.. strays.Select(stray => stray.Tally.RowsOf(Verdict.Undecided))];
        Column[] open = undecided.Sum() == 0 ? [] : [new("undecided", undecided.Select(rows => $"{rows:N0}"), isNumeric: true)];
        var table = new AlignedTable(
            [new Column("method", strays.Select(stray => stray.Method.Name))],
            [
                [
                    new Column("outliers", counts, isNumeric: true),
                    new Column("share", strays.Select(stray => Share(stray.Tally)), isNumeric: true),
                    .. open,
                    .. Errors(notation, worst, "worst case"),
                ],
                Places(notation, worst),
            ]);
        string legend = $"an approximation is an outlier where it is off by more than {100 * campaign.Threshold:G10}%";
        bool hasApproximation = strays.Exists(stray => stray.Method.Kind == MethodKind.Approximation);
        return [.. table.Lines(width), Line.Blank, .. hasApproximation ? Line.Wrap(legend, width) : [], .. bounds];
    }

    public static IEnumerable<Line> ByRow(Campaign campaign, PlacedRow[] rows, int width)
    {
        var notation = new Notation(campaign, rows.Select(placed => placed.Row));
        var points = new Column("point", rows.Select(placed => $"{placed.Point}"), isNumeric: true);
        var methods = new Column("method", rows.Select(placed => placed.Row.Method.Name));
        return new AlignedTable([points, .. Places(notation, rows), methods], [Errors(notation, rows, "value")]).Lines(width);
    }

    /// <summary>Only none is 0%, and only all is 100%.</summary>
    private static string Share(MethodTally tally) => ((double)tally.RowsOf(Verdict.Yes) / tally.Judged) switch
    {
        > 0 and < 0.01 => "<1%",
        > 0.99 and < 1 => ">99%",
        var share => $"{share:0%}",
    };

    private static Column[] Places(Notation notation, PlacedRow[] rows) =>
    [
        .. notation.AxisColumns(rows.Select(placed => placed.Coordinates)),
        new Column("metric", rows.Select(placed => notation.MetricOf(placed.Row))),
        new Column("class", rows.Select(placed => placed.Row.Class)),
    ];

    private static Column[] Errors(Notation notation, PlacedRow[] rows, string heading) =>
    [
        Column.Of(heading, rows.Select(placed => notation.Value(placed.Row))),
        Column.Of(
            rows.Select(placed => placed.Row.Reference).Distinct().ToArray() is [var only] ? only : "reference",
            rows.Select(placed => placed.Reference is { } reference ? notation.Value(reference) : Figure.None)),
        new Column("error", rows.Select(placed => Figure.Percentage(placed.Row.RelError)), isNumeric: true),
    ];
}
