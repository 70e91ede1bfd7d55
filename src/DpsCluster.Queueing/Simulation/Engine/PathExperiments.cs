using System.Collections.Immutable;
using static System.FormattableString;

namespace DpsCluster.Queueing.Simulation;

/// <summary>Shares queries out among the statistics of the event loop and the rare-tail sampler.</summary>
internal static class PathExperiments
{
    /// <summary>The most jobs that may come during the stay of one tagged job.</summary>
    private const double LongestProbe = 1e7;

    private enum Kind
    {
        JobMeans,
        Counts,
        SojournLaw,
        GivenSize,
        MeanSlowdown,
        SlowdownLaw,
    }

    public static List<Experiment> Plan(
        QueueModel model, ReadOnlySpan<Query> queries, IEnumerable<int> indexes, SimulationSettings settings,
        Span<Answer> answers)
    {
        var (plan, usesControls) = (RunPlan.Of(model), settings.ControlVariates);
        List<Experiment> experiments = [];
        List<(Kind Kind, int Length, int Index, Query Query)> simulated = [];
        foreach (int i in indexes)
        {
            var query = queries[i];
            double stayJobs = query.GivenSize(model) is { } size ? GivenSize.JobsDuringStay(plan, query, size) : 0;
            if (FixedValues.Of(plan, query) is { } answer)
            {
                answers[i] = answer;
            }
            else if (plan.Obstacle is { } obstacle)
            {
                answers[i] = Answer.Unsupported(obstacle);
            }
            else if (RareTailExperiment.For(plan, i, query) is { } rare)
            {
                experiments.Add(rare);
            }
            else if (stayJobs > LongestProbe)
            {
                answers[i] = Answer.Unsupported(
                    Invariant($"about {stayJobs:G2} jobs come during one stay of this size: too many to simulate"));
            }
            else if (!query.IsOverall && model.Classes[query.Class].Rate == 0
                && !(plan.IsPoisson && KindOf(query) is Kind.Counts or Kind.GivenSize))
            {
                answers[i] = KnownValues.NoArrivals;
            }
            else
            {
                // A short stay needs many probes and a long one few, so only those of like length share a run.
                simulated.Add((KindOf(query), (int)Math.Log(1 + stayJobs / (8 + plan.TypicalJobs), 8), i, query));
            }
        }

        // In a fixed order, so that the order in which a campaign lists its metrics changes no key.
        var sorted = simulated.OrderBy(one => (one.Kind, one.Length, one.Query.Metric, one.Query.Class, one.Query.At))
            .ThenBy(one => string.Join(':', one.Query.Counts.AsSpan().ToArray()), StringComparer.Ordinal);
        foreach (var group in sorted.GroupBy(one => (one.Kind, one.Length)))
        {
            ImmutableArray<int> at = [.. group.Select(one => one.Index)];
            ImmutableArray<Query> asked = [.. group.Select(one => one.Query)];
            experiments.Add(group.Key.Kind switch
            {
                Kind.JobMeans when LaneMeans.For(plan, at, asked, settings) is { } kernel => kernel,
                Kind.JobMeans or Kind.MeanSlowdown => new JobMeans(plan, at, asked) { UsesControls = usesControls },
                Kind.Counts => new Counts(plan, at, asked) { UsesControls = usesControls },
                Kind.SojournLaw or Kind.SlowdownLaw => new SojournLaw(plan, at, asked) { UsesControls = usesControls },
                _ => new GivenSize(plan, at, asked) { UsesControls = usesControls },
            });
        }

        return experiments;
    }

    private static Kind KindOf(Query query) => query.Metric switch
    {
        Metric.MeanJobs or Metric.MeanSojourn or Metric.FlowThroughput or Metric.Throughput => Kind.JobMeans,
        Metric.MeanSlowdown => Kind.MeanSlowdown,
        Metric.SlowdownQuantile => Kind.SlowdownLaw,
        Metric.SojournTail or Metric.SojournQuantile => Kind.SojournLaw,
        Metric.SojournGivenSize or Metric.SojournGivenSizeQuantile => Kind.GivenSize,
        _ => Kind.Counts,
    };
}
