using System.Collections.Immutable;
using System.Globalization;
using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>
/// The columns of a result that follow the point and its axes. An absent number is NaN, and absent text is empty.
/// </summary>
/// <param name="RelError">Infinite where the reference alone is 0; exports leave that empty.</param>
internal readonly record struct ResultRow(
    string Class,
    Query Query,
    Method Method,
    double Value,
    ConfidenceInterval Interval,
    string Reference,
    double RelError,
    Verdict Outlier,
    Status Status,
    string Note)
{
    private static readonly string[] StatusNames = [.. Enum.GetNames<Status>().Select(name => name.ToLowerInvariant())];

    /// <summary>The names of these columns, in order.</summary>
    public static ImmutableArray<string> Columns { get; } =
        ["class", "metric", "at", "method", "value", "ci_low", "ci_high", "reference", "rel_error", "outlier", "status", "note"];

    public string MetricName => MetricInfo.Of(Query.Metric).Name;

    /// <summary>The <c>at</c> column: empty, a number, or counts such as <c>2:5</c>.</summary>
    public string AtText => MetricInfo.Of(Query.Metric).At switch
    {
        AtKind.None => "",
        AtKind.Counts => Query.Counts.IsDefault ? "" : string.Join(':', Query.Counts),
        _ => double.IsFinite(Query.At) ? Query.At.ToString(CultureInfo.InvariantCulture) : "",
    };

    public string OutlierName => Outlier switch
    {
        Verdict.Yes => "yes",
        Verdict.No => "no",
        Verdict.Undecided => "undecided",
        _ => "",
    };

    /// <summary>The relative error that the note admits to, or 0.</summary>
    public double StatedError => new Answer(Status, Value, Note).StatedError;

    public string StatusName => NameOf(Status);

    public static string NameOf(Status status) => StatusNames[(int)status];
}
