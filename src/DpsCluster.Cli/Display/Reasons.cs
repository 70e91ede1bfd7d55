using System.Text.RegularExpressions;
using DpsCluster.Campaigns;
using DpsCluster.Queueing;

namespace DpsCluster.Cli;

/// <summary>Why rows are not ok and what to do about it, and the caveats on those that are.</summary>
internal static partial class Reasons
{
    private const int MostReasons = 4, LongestNote = 400;

    /// <param name="rows">The rows to take reasons from: at least one for each status of each method.</param>
    public static List<Line> Lines(Notation notation, MethodTally[] tallies, IEnumerable<PlacedRow> rows, int width)
    {
        var campaign = notation.Campaign;
        List<Line> lines = [];
        foreach (var status in rows.Where(HasRemark).GroupBy(placed => placed.Row.Status).OrderBy(same => same.Key == Status.Ok))
        {
            var reasons = status.GroupBy(placed => Number().Replace(placed.Row.Note, "0")).ToList();
            string count = Terminal.Count(tallies.Sum(tally => tally.RowsOf(status.Key)), "row");
            string mark = status.Key == Status.Imprecise ? $" (marked {Figure.ImpreciseMark})" : "";
            lines.Add(new Line(status.Key == Status.Ok ? "notes:" : $"{count} {ResultRow.NameOf(status.Key)}{mark}:"));
            lines.AddRange(reasons.Take(MostReasons).SelectMany(same => Line.Wrap(Describe(notation, [.. same]), width, "  ")));
            if (reasons.Count > MostReasons)
            {
                lines.AddRange(Line.Wrap("and more, in the note column of the results", width, "  "));
            }

            if (Remedy(campaign, tallies, status.Key, status.Select(placed => placed.Row)) is { } remedy)
            {
                lines.AddRange(Line.Wrap($"remedy: {remedy}", width, "  "));
            }
        }

        return lines;
    }

    /// <summary>A note that only gives an ok value's digits is left out, since no more are shown.</summary>
    private static bool HasRemark(PlacedRow placed) => placed.Row.Status != Status.Ok
        || (placed.Row.Note != "" && (placed.Row.StatedError == 0 || placed.Row.Note.Contains(';', StringComparison.Ordinal)));

    /// <summary>The first of some notes that differ only in their numbers, with its methods and its point.</summary>
    private static string Describe(Notation notation, PlacedRow[] same)
    {
        var (first, note) = (same[0], same[0].Row.Note);
        string[] methods = [.. same.Select(placed => placed.Row.Method.Name).Distinct()];
        bool isNamed = methods.Length == notation.Campaign.Methods.Length
            || (methods is [var only] && note.StartsWith($"{only} ", StringComparison.Ordinal));
        bool varies = same.Any(placed => placed.Row.Note != note);
        bool isLocal = varies || first.Row.Status is not (Status.Ok or Status.Unsupported);
        string place = isLocal ? notation.Place(first.Coordinates) : "";
        string others = varies || same.Any(placed => placed.Point != first.Point) ? ", for example" : "";
        string subject = $"{(isNamed ? "" : string.Join(", ", methods))} {(place == "" ? "" : $"at {place}{others}")}".Trim();
        return (subject == "" ? "" : $"{subject}: ") + Line.Clip(note, LongestNote);
    }

    private static string? Remedy(Campaign campaign, MethodTally[] tallies, Status status, IEnumerable<ResultRow> rows)
    {
        bool isLog = campaign.Model is LogTemplate;
        var general = isLog ? Methods.Exact : Methods.Simulation;
        string? add = campaign.Methods.Contains(general) ? null : $"add {general.Name} to 'methods'";
        var spared = campaign.Methods.Where((method, i) => (method == Methods.Exact || method == Methods.Simulation)
            && tallies[i].RowsOf(Status.Unsupported) + tallies[i].RowsOf(status) == 0).FirstOrDefault();
        string? read = spared is null ? null : $"use the values of {spared.Name}";
        bool isSearchInDoubt = campaign.Search is not null && Array.TrueForAll(tallies, tally => tally.RowsOf(status) > 0);
        return status switch
        {
            Status.Unsupported when rows.All(row => row.Note.Contains("infinite", StringComparison.Ordinal)) =>
                read ?? "ask for a metric that is finite here, such as a quantile",
            Status.Unsupported => read ?? add ?? "use another method's values where it has them, or ask for another metric",
            Status.Imprecise when isSearchInDoubt => rows.Any(row => row.Method == Methods.Simulation)
                ? "simulate for longer, or change the ranges in 'search.over'"
                : "change the ranges in 'search.over', or add a constraint that keeps clear of that point",
            Status.Imprecise when rows.Any(row => row.Method == Methods.Simulation) => campaign.Simulation.Jobs is null
                ? "raise 'simulation.max_jobs', or accept a wider interval with 'simulation.precision'"
                : "raise 'simulation.jobs'",
            Status.Imprecise => read ?? add,
            Status.Unstable => read ?? "lower the load, or cap the jobs present with 'limit'",
            Status.Invalid => "change the values of the axes, or leave those points out with 'where'",
            Status.Infeasible => "relax a constraint, or widen the ranges in 'search.over'",
            Status.Failed => "run it again, which retries them",
            _ => null,
        };
    }

    [GeneratedRegex(@"-?[0-9][0-9.,]*([eE][-+]?[0-9]+)?")]
    private static partial Regex Number();
}
