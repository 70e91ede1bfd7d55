using System.Text.Encodings.Web;
using DpsCluster.Campaigns;

namespace DpsCluster.Reports.Html;

/// <summary>All of a row but its numbers. Few of these are distinct, so the page lists each once.</summary>
internal readonly record struct RowState(string Status, string Outlier, string Reference, string Note);

/// <summary>One point as the page holds it.</summary>
/// <param name="Numbers">
/// Its searched coordinates; each question's <c>at</c>, if any depends on an axis; a value for each query and method; and
/// the two ends of an interval for each query, if the campaign simulates.
/// </param>
/// <param name="States">One for each value.</param>
internal sealed record ChartPoint(double[] Numbers, RowState[] States);

/// <summary>What a page shows of a campaign's results, gathered in one pass and in bounded memory.</summary>
internal sealed class Digest
{
    /// <summary>With plotly.js (3.6 MB), the campaign's text and the notes, these keep a page under 10 MB.</summary>
    private const long ChartBytes = 4_400_000, TableBytes = 600_000;

    private const int MostRowsPerMethod = 100, PinnedOutliers = 32, JsonNumberBytes = 25;

    private const int MostRowsUnsketched = 50_000, SketchChartBytes = 600_000;

    private readonly Campaign _campaign;
    private readonly int _values, _numbers;

    /// <param name="quick">
    /// Whether large results are only sketched, in a fraction of the time: with coarser charts and fewer of the worst rows.
    /// </param>
    public Digest(ResultSet results, bool quick, CancellationToken cancel)
    {
        IsSketch = quick && IsLarge(results.Totals);
        Results = results;
        _campaign = results.Campaign;
        Dimensions = Dimension.Of(_campaign.Grid);
        Questions = new Questions(_campaign);
        var shape = new PointResult(_campaign);
        int queries = Questions.Kept.Sum(question => question.Queries);
        int ats = Questions.Kept.Sum(question => question.At(Questions.AtOrigin).Length);
        _values = queries * _campaign.Methods.Length;
        _numbers = shape.Searched.Length + (_campaign.Queries.IsConstant ? 0 : ats) + _values
            + (shape.SimulationIndex < 0 ? 0 : 2 * queries);

        long[] axisBytes =
            [.. _campaign.Grid.Axes.Select(axis => axis.IsLabelled ? axis.Labels.Max(JsonBytes) : JsonNumberBytes)];
        long rowBytes = axisBytes.Sum() + _campaign.Model.ClassNames.Max(JsonBytes) + 16 * JsonNumberBytes;
        int top = (int)Math.Clamp(TableBytes / rowBytes / _campaign.Methods.Length, 1, MostRowsPerMethod);
        Methods = [.. _campaign.Methods.Select(method => new MethodRecord(method, top))];

        // Base64 writes four characters for three bytes.
        long pointBytes = (sizeof(double) * _numbers + sizeof(ushort) * _values + sizeof(int) * Dimensions.Length) * 4L / 3 + 1;
        var outliers = results.WorstOutliers(PinnedOutliers, _campaign.Threshold);
        Charted = new Thinning<ChartPoint>(
            Dimensions,
            (IsSketch ? SketchChartBytes : ChartBytes) - ats * JsonNumberBytes,
            pointBytes,
            dimension => JsonNumberBytes + dimension.Axes.Sum(axis => axisBytes[axis]),
            [.. outliers.Select(placed => placed.Point), results.Points().FirstOrDefault()?.Point ?? 0]);
        if (IsSketch)
        {
            Sketch(outliers, cancel);
        }
        else
        {
            Gather(cancel);
        }
    }

    public bool IsSketch { get; }

    public ResultSet Results { get; }

    public Dimension[] Dimensions { get; }

    public Questions Questions { get; }

    public MethodRecord[] Methods { get; }

    public Thinning<ChartPoint> Charted { get; }

    public static bool IsLarge(Totals totals) => totals.Rows.Sum() > MostRowsUnsketched;

    private static long JsonBytes(string text) => JavaScriptEncoder.Default.Encode(text).Length + 3;

    /// <summary>Takes the counts and worst rows from the blocks' summaries, and judges only the points that it charts.</summary>
    private void Sketch(List<PlacedRow> outliers, CancellationToken cancel)
    {
        var builder = new RowBuilder(_campaign);
        outliers.ForEach(placed => Methods[_campaign.Methods.IndexOf(placed.Row.Method)].List(placed));
        foreach (var (method, tally) in Results.Tallies(cancel).Index())
        {
            Methods[method].Tally.Add(tally.ToSummary());
            if (Methods[method].IsEmpty && Results.WorstRow(method, tally) is { } worst)
            {
                Methods[method].List(worst);
            }
        }

        Charted.Expect(Results.Totals.Done);
        foreach (var point in Results.Points(Charted.Wants))
        {
            cancel.ThrowIfCancellationRequested();
            Charted.Add(point.Point, Pack(point, builder.Rows(point)));
        }
    }

    private void Gather(CancellationToken cancel)
    {
        var builder = new RowBuilder(_campaign);
        foreach (var point in Results.Points())
        {
            cancel.ThrowIfCancellationRequested();
            var rows = builder.Rows(point);
            for (int i = 0; i < rows.Length; i++)
            {
                Methods[i % Methods.Length].Add(point, i / Methods.Length, rows[i]);
            }

            if (Charted.Wants(point.Point))
            {
                Charted.Add(point.Point, Pack(point, rows));
            }
        }
    }

    private ChartPoint Pack(PointResult point, ReadOnlySpan<ResultRow> rows)
    {
        List<double> numbers = new(_numbers), ends = [];
        List<RowState> states = new(_values);
        numbers.AddRange(point.Searched);
        if (!_campaign.Queries.IsConstant)
        {
            var queries = point.Queries();
            numbers.AddRange(Questions.Kept.SelectMany(question => question.At(queries)));
        }

        foreach (var question in Questions.Kept)
        {
            foreach (ref readonly var row in rows.Slice(question.FirstQuery * Methods.Length, question.Queries * Methods.Length))
            {
                numbers.Add(row.Value);
                states.Add(new RowState(row.StatusName, row.OutlierName, row.Reference, row.Note));
                if (row.Method == Queueing.Methods.Simulation)
                {
                    ends.AddRange(row.Interval.Low, row.Interval.High);
                }
            }
        }

        return new ChartPoint([.. numbers, .. ends], [.. states]);
    }
}
