using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Serialization;
using DpsCluster.Campaigns;
using DpsCluster.Queueing;

namespace DpsCluster.Reports.Html;

/// <summary>A digest as the JSON that the page's script reads. <c>PageData</c> in Page/types.d.ts describes it.</summary>
internal sealed class PageData(Digest digest)
{
    private const int MostSourceCharacters = 60_000, MostNoteCharacters = 40_000, MostNotes = 1_000, MostFiles = 50;

    /// <summary>The default encoder escapes angle brackets, so no text can end the script element that holds this.</summary>
    private static readonly JsonSerializerOptions Json =
        new() { NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals };

    private readonly Campaign _campaign = digest.Results.Campaign;
    private readonly OrderedDictionary<RowState, ushort> _states = [];
    private int _noteCharacters;

    public void Write(Stream output)
    {
        var kept = digest.Charted.Kept;
        long[][] indexes = [.. digest.Dimensions.Select((_, i) => digest.Charted.Indexes(i))];
        byte[] states = Bytes(kept.SelectMany(point => point.Item.States).Select(Number));
        JsonSerializer.Serialize(
            output,
            new
            {
                run = Run(),
                classes = _campaign.Model.ClassNames,
                axes = _campaign.Grid.Axes.Select(axis => new
                {
                    name = axis.Name,
                    labelled = axis.IsLabelled,
                    log = axis.IsLog,
                    searched = axis.IsSearched,
                }),
                dimensions =
                    digest.Dimensions.Select((dimension, i) => Describe(dimension, indexes[i], digest.Charted.Halvings(i))),
                metrics = digest.Questions.Kept.Select(question => question.Metric).Distinct().Select(Describe),
                questions = digest.Questions.Kept.Select(question =>
                    (object[])[(int)question.Metric.Metric, .. question.At(digest.Questions.AtOrigin)]),
                sketch = digest.IsSketch,
                atVaries = !_campaign.Queries.IsConstant,
                atStep = digest.Questions.Step,
                methods = digest.Methods.Select(Describe),
                points = kept.Count,
                places = Bytes(kept.SelectMany(point => digest.Dimensions.Select(
                    (dimension, i) => Array.BinarySearch(indexes[i], dimension.IndexOf(point.Point))))),
                numbers = Bytes(kept.SelectMany(point => point.Item.Numbers).Select(WithOneNaN)),
                states,
                stateList = _states.Keys.Select(state => new
                {
                    status = state.Status,
                    outlier = state.Outlier,
                    reference = state.Reference,
                    note = state.Note,
                }),
            },
            Json);
    }

    private static byte[] Bytes<T>(IEnumerable<T> items)
        where T : struct => MemoryMarshal.AsBytes(items.ToArray().AsSpan()).ToArray();

    /// <summary>A NaN's spare bits depend on where it came from, and the page's bytes must not.</summary>
    private static double WithOneNaN(double number) => double.IsNaN(number) ? double.NaN : number;

    private static object Describe(MetricInfo metric) =>
        new { id = (int)metric.Metric, name = metric.Name, perClass = metric.PerClass, overall = metric.Overall };

    /// <summary>Notes may quote numbers and so differ in every row; past a limit, rows go without theirs.</summary>
    private ushort Number(RowState state)
    {
        if (!_states.ContainsKey(state) && (_states.Count > MostNotes || _noteCharacters > MostNoteCharacters))
        {
            state = state with { Note = state.Note.Length > 0 ? "the export has this row's note" : "" };
        }

        if (_states.TryAdd(state, (ushort)_states.Count))
        {
            _noteCharacters += state.Note.Length;
        }

        return _states[state];
    }

    private object Run()
    {
        var (source, totals) = (_campaign.Source, digest.Results.Totals);
        return new
        {
            name = _campaign.Name,
            version = digest.Results.ToolVersion,
            file = source.FileName.Split('/', '\\')[^1],
            text = source.Text.Length <= MostSourceCharacters ? source.Text : null,
            overrides = source.Overrides,
            files = source.Files.Take(MostFiles).Select(file => new
            {
                name = file.Key,
                bytes = file.Value.Length,
                sha256 = Convert.ToHexStringLower(SHA256.HashData(file.Value)),
            }),
            seed = FormattableString.Invariant($"{_campaign.Seed}"),
            threshold = _campaign.Threshold,
            confidence = _campaign.Simulation.Confidence,
            points = totals.Points,
            done = totals.Done,
            failed = totals.Failed,
            complete = totals.IsComplete,
        };
    }

    private object Describe(Dimension dimension, long[] indexes, int halvings)
    {
        double[] coordinates = new double[_campaign.Grid.Axes.Length];
        return new
        {
            axes = dimension.Axes,
            count = dimension.Count,
            thinned = halvings > 0,
            indexes,
            values = dimension.Axes.Select(axis => indexes.Select(index =>
            {
                _campaign.Grid.Locate(index * dimension.Stride, coordinates);
                return Shown(axis, coordinates);
            })),
        };
    }

    private object Describe(MethodRecord record) => new
    {
        name = record.Method.Name,
        kind = $"{record.Method.Kind}",
        statuses = Enum.GetValues<Status>().ToDictionary(ResultRow.NameOf, record.Tally.RowsOf),
        judged = record.Tally.Judged,
        outliers = record.Tally.RowsOf(Verdict.Yes),
        undecided = record.Tally.RowsOf(Verdict.Undecided),
        worst = record.Worst.Select(placed => new
        {
            point = placed.Point,
            indexes = digest.Dimensions.Select(dimension => dimension.IndexOf(placed.Point)),
            coordinates = placed.Coordinates.Select((_, axis) => Shown(axis, placed.Coordinates)),
            jobClass = placed.Row.Query.Class,
            metric = placed.Row.MetricName,
            at = placed.Row.AtText,
            value = placed.Row.Value,
            error = placed.Row.RelError,
            reference = placed.Row.Reference,
            outlier = placed.Row.OutlierName,
        }),
    };

    private object Shown(int axis, double[] coordinates) =>
        _campaign.Grid.Axes[axis] is { IsLabelled: true } labelled ? labelled.Labels[(int)coordinates[axis]] : coordinates[axis];
}
