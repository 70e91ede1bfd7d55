using DpsCluster.Campaigns;
using DpsCluster.Queueing;

namespace DpsCluster.Cli;

/// <summary>What a campaign found. However large it is, only its first rows and a few other points are read.</summary>
internal sealed class Summary
{
    /// <summary>The longest table that ends a run, and the longest that is shown when the results were asked for.</summary>
    public const int LinesAfterRun = 60, LinesOnRequest = 200;

    private const int RowsRead = 3_000, LinesOfPreview = 10;

    private readonly ResultSet _results;
    private readonly Campaign _campaign;
    private readonly MethodTally[] _tallies;
    private readonly PointResult[] _points;
    private readonly PlacedRow[] _rows;
    private readonly CancellationToken _stop;

    public Summary(ResultSet results, CancellationToken stop)
    {
        (_results, _campaign, _stop) = (results, results.Campaign, stop);
        _tallies = results.Tallies(stop);
        int rowsPerPoint = _campaign.Queries.Count * _campaign.Methods.Length;
        _points = [.. results.Points().Take(Math.Max(1, RowsRead / rowsPerPoint)).Select(point => point.Copy())];
        _rows = [.. _points.SelectMany(RowsOf).Take(RowsRead)];
    }

    private bool HasAllRows => _rows.Length == _results.Totals.Done * _campaign.Queries.Count * _campaign.Methods.Length;

    /// <summary>The counts of rows and verdicts.</summary>
    public static IEnumerable<string> Findings(Totals totals, bool countsOutliers = true)
    {
        var rows = Enum.GetValues<Status>().OrderBy(status => status != Status.Ok).Where(status => totals.RowsOf(status) > 0)
            .Select(status => $"{totals.RowsOf(status):N0} {ResultRow.NameOf(status)}");
        if (rows.Any())
        {
            yield return $"rows: {string.Join(", ", rows)}";
        }

        if (countsOutliers)
        {
            string undecided = totals.Undecided > 0 ? $", and {totals.Undecided:N0} undecided" : "";
            yield return $"outliers: {totals.Outliers:N0}{undecided}";
        }

        if (totals.Failed > 0)
        {
            string failed = Terminal.Count(totals.Failed, "point");
            yield return $"failed: {failed}; the note column says why, and running again retries them";
        }

        if (totals.Disagreements > 0)
        {
            string disagreeing = Terminal.Count(totals.Disagreements, "row");
            yield return $"warning: simulation and exact disagree beyond chance in {disagreeing}. "
                + "That means a bug in dps: do not publish these numbers, and please report the campaign";
        }
    }

    /// <summary>The tables, and then the <see cref="Remarks"/>.</summary>
    public List<Line> Answer(int width, int mostLines) =>
        [.. Tables(width, mostLines).SelectMany(Paragraph), .. Remarks(width)];

    /// <summary>The reasons for rows that are not ok, and the counts.</summary>
    public List<Line> Remarks(int width)
    {
        var examples = HasAllRows ? [] : _tallies
            .SelectMany(tally => Enum.GetValues<Status>().Where(status => status != Status.Ok).Select(tally.FirstPointOf))
            .OfType<long>().Distinct().Order().SelectMany(point => RowsOf(_results.PointAt(point)));
        var reasons = Reasons.Lines(new Notation(_campaign, []), _tallies, _rows.Concat(examples), width);
        bool canBeOutliers = _tallies.Where((_, i) => _campaign.Methods[i] != Methods.Simulation).Any(tally => tally.Judged > 0);
        return [.. Paragraph(reasons), .. Findings(_results.Totals, canBeOutliers).SelectMany(text => Line.Wrap(text, width))];
    }

    private static List<Line> Paragraph(List<Line> lines) => lines.Count == 0 ? [] : [.. lines, Line.Blank];

    private static List<Line> Legend(string text, int width) => text == "" ? [] : [Line.Blank, .. Line.Wrap(text, width)];

    private IEnumerable<List<Line>> Tables(int width, int mostLines)
    {
        if (_rows.Length == 0)
        {
            yield break;
        }

        long done = _results.Totals.Done;
        bool hasAllOptima = done == _points.Length && done <= mostLines;
        var optima = _campaign.Search is null ? null
            : new OptimaTable(_campaign, hasAllOptima ? _points : [.. _points.Take(LinesOfPreview)], _stop);
        var notation = new Notation(_campaign, _rows.Select(placed => placed.Row).Concat(optima?.Rows ?? []));
        var rows = _rows;
        if (optima is not null)
        {
            string part = $"these are the first {Math.Min(LinesOfPreview, _points.Length)} of {done:N0} points";
            yield return [.. optima.Lines(notation, width), .. hasAllOptima ? [] : Line.Wrap(part, width)];

            // A point with no optimum has no values, and has had its line.
            var placedPoints = _points.Where(point => point.IsPlaced).Select(point => point.Point).ToHashSet();
            rows = [.. _rows.Where(placed => placedPoints.Contains(placed.Point))];
        }

        if (HasAllRows && rows.Length > 0)
        {
            var values = new ValuesTable(notation, rows, isWhole: true);
            if (hasAllOptima && optima is not null && Array.TrueForAll(rows, optima.Covers))
            {
                yield return [.. Line.Wrap(values.Legend(), width)];
                yield break;
            }

            if (values.Arrange(width) is var table && table.Length <= mostLines)
            {
                yield return [.. table.Lines(width), .. Legend(values.Legend(), width)];
                yield break;
            }
        }

        bool hasWorstCase = _tallies.Any(tally => tally.Worst is not null);
        if (!hasWorstCase && optima is null)
        {
            var first = new ValuesTable(notation, rows, isWhole: false);
            string part = $"these are only the first values, of {Terminal.Count(done, "point")}";
            string legend = first.Legend() is { Length: > 0 } signs ? $"{part}; {signs}" : part;
            yield return [.. first.Arrange(width, LinesOfPreview).Lines(width), .. Legend(legend, width)];
        }

        yield return [.. ErrorTables.ByMethod(_results, _tallies, width)];
    }

    private IEnumerable<PlacedRow> RowsOf(PointResult point)
    {
        _stop.ThrowIfCancellationRequested();
        double[] coordinates = [.. point.Coordinates];
        long number = point.Point;
        return new RowBuilder(_campaign).Rows(point).ToArray().Select(row => new PlacedRow(number, coordinates, row));
    }
}
