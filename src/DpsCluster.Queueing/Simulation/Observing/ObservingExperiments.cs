using System.Collections.Immutable;
using DpsCluster.Queueing.Simulation.Observing;
using static System.FormattableString;

namespace DpsCluster.Queueing.Simulation;

/// <summary>Chooses the simulators for distributions, conditional times, admission limits and eager jobs.</summary>
internal static class ObservingExperiments
{
    /// <summary>The most jobs that may come during the stay of one tagged job.</summary>
    private const double LongestProbe = 1e7;

    public static List<Experiment> Plan(
        QueueModel model, ReadOnlySpan<Query> queries, IReadOnlyList<int> indexes, Span<Answer> answers)
    {
        var regime = Regime.Of(model);
        List<Experiment> experiments = [];
        List<(int Index, Query Query)> averages = [], quantiles = [];

        // A short probe needs many trials and a long one few, so only those of like length share a run.
        SortedDictionary<int, List<(int, Query)>> probes = [];
        foreach (int i in indexes)
        {
            var query = queries[i];
            if (FixedValues.Of(regime, query) is { } answer)
            {
                answers[i] = answer;
            }
            else if (RareTailExperiment.For(regime, i, query) is { } rare)
            {
                experiments.Add(rare);
            }
            else if (query.GivenSize(model) is { } size)
            {
                double jobs = ProbeExperiment.JobsDuringStay(regime, query, size);
                int length = (int)Math.Log(1 + jobs / (8 + regime.TypicalJobs), 8);
                if (jobs > LongestProbe)
                {
                    answers[i] = Answer.Unsupported(
                        Invariant($"about {jobs:G2} jobs come during one stay of this size: too many to simulate"));
                }
                else if (!probes.TryAdd(length, [(i, query)]))
                {
                    probes[length].Add((i, query));
                }
            }
            else if (query.Metric is Metric.MeanSojourn or Metric.FlowThroughput or Metric.SojournTail or Metric.SojournQuantile
                && !query.IsOverall && model.Classes[query.Class].Rate == 0)
            {
                answers[i] = Answer.Unsupported("the class has no arrivals whose sojourn times could be measured");
            }
            else
            {
                (query.Metric == Metric.SojournQuantile ? quantiles : averages).Add((i, query));
            }
        }

        Add(averages, (at, asked) => new AveragesExperiment(regime, at, asked));
        Add(quantiles, (at, asked) => new QuantileExperiment(regime, at, asked));
        foreach (var group in probes.Values)
        {
            Add(group, (at, asked) => new ProbeExperiment(regime, at, asked));
        }

        return experiments;

        void Add(List<(int Index, Query Query)> group, Func<ImmutableArray<int>, ImmutableArray<Query>, Experiment> create)
        {
            // In a fixed order, so that the order in which a campaign lists its metrics changes no key.
            var sorted = group.OrderBy(entry => (entry.Query.Metric, entry.Query.Class, entry.Query.At))
                .ThenBy(entry => string.Join(':', entry.Query.Counts.AsSpan().ToArray()), StringComparer.Ordinal)
                .ToList();
            if (sorted.Count > 0)
            {
                experiments.Add(create([.. sorted.Select(entry => entry.Index)], [.. sorted.Select(entry => entry.Query)]));
            }
        }
    }
}
