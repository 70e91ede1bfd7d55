using DpsCluster.Campaigns;
using DpsCluster.Queueing;
using static System.FormattableString;

namespace DpsCluster.Cli;

/// <summary>What a campaign's model was taken to be at one point, so that a slip in units or shares shows before a run.</summary>
internal static class ModelDescription
{
    private const int MostClasses = 12;

    public static IEnumerable<(string Heading, string Text)> Lines(Campaign campaign, double[] coordinates)
    {
        var model = campaign.Model.Build(coordinates);
        var (log, server) = (model as LogModel, model as ServerModel);
        int cores = (log?.Server ?? server?.Server)?.Cores ?? 1;
        if (!campaign.Grid.Axes.IsEmpty)
        {
            yield return ("at", string.Join(", ", campaign.Grid.Axes.Select((axis, i) =>
                $"{axis.Name} = {(axis.IsLabelled ? axis.Labels[(int)coordinates[i]] : Invariant($"{coordinates[i]:G6}"))}")));
        }

        if (log is not null)
        {
            string stretched = log.Stretch == 1 ? "" : Invariant($" (stretched from {log.Log.Span:G6})");
            long skipped = ((LogTemplate)campaign.Model).SkippedRows(coordinates);
            yield return ("log", Invariant($"{Terminal.Count(log.Log.Times.Length, "job")}, span {log.Span:G6}{stretched}, ")
                + Invariant($"load {log.OfferedLoad:G4}, {Terminal.Count(skipped, "row")} skipped"));
        }

        foreach (var (k, one) in model.Classes.Index().Take(MostClasses))
        {
            var (rate, size) = log is null ? (one.Rate, one.Size.Mean)
                : (log.Log.Jobs[k] / log.Span, log.Log.Work[k] / Math.Max(1, log.Log.Jobs[k]));
            yield return ($"class {campaign.Model.ClassNames[k]}", server?.Populations[k] is { } closed
                ? Invariant($"{Terminal.Count(closed.Users, "user")}, mean think {closed.MeanThink:G4}, mean size {size:G4}")
                : (log is null ? "" : $"{Terminal.Count(log.Log.Jobs[k], "job")}, ")
                    + Invariant($"rate {rate:G4}, mean size {size:G4}, load {rate * size / cores:G4}"));
        }

        if (model.Classes.Length > MostClasses)
        {
            yield return ("classes", $"{model.Classes.Length - MostClasses} more");
        }
    }
}
