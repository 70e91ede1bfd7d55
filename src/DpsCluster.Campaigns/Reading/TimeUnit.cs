using System.Text.RegularExpressions;

namespace DpsCluster.Campaigns;

/// <summary>Finds whether a campaign says that its times are seconds. Otherwise only its author knows their unit.</summary>
internal static partial class TimeUnit
{
    /// <summary>The keys whose values are names, or are about a table's cells.</summary>
    private static readonly string[] NoTimes = ["name", "file", "pattern", "class", "column", "where", "time", "gap"];

    /// <summary>It does by a number with a unit, or by a log's sizes such as <c>cpu_ms / 1000</c>.</summary>
    public static bool IsSeconds(Campaign campaign) =>
        HasTime(CampaignReader.ReadRoot(campaign.Source).Node, [])
        || campaign.Grid.Axes.Any(axis => axis.IsLabelled
            && axis.Labels.All(label => Numerals.TryReadTime(label, DecimalMarks.Either, out _)));

    /// <param name="seen">Aliases share nodes, and each is looked at once.</param>
    private static bool HasTime(Node node, HashSet<Node> seen) => seen.Add(node) && node switch
    {
        ListNode list => list.Items.Any(item => HasTime(item, seen)),
        MapNode map => map.Entries.Any(entry =>
            !NoTimes.Contains(Spelling.Normalise(entry.Key.Text)) && HasTime(entry.Value, seen)),
        ScalarNode { Text: { Length: <= InputLimits.ExpressionLength } text } => ColumnInSeconds().IsMatch(text)
            || NumberAndWord().Matches(text).Any(time => Numerals.TryConvert(1, time.Groups["word"].ValueSpan, out _)),
        _ => false,
    };

    [GeneratedRegex(@"(?<![\w.'""-])[0-9.]+([eE][-+]?[0-9]+)? *(?<word>\p{L}+)\b")]
    private static partial Regex NumberAndWord();

    [GeneratedRegex(@"^[\w.]+_(ms */ *(1000|1e3)|us */ *(1000000|1e6)|ns */ *(1000000000|1e9))$")]
    private static partial Regex ColumnInSeconds();
}
