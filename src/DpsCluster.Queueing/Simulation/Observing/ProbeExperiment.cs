using System.Collections.Immutable;

namespace DpsCluster.Queueing.Simulation.Observing;

/// <summary>
/// Mean sojourn times given the size. At Poisson moments, which see what arrivals see, the path is copied and a tagged
/// job enters the copy with its batch. The copy runs until that job has had each size asked, and is thrown away.
/// </summary>
internal sealed class ProbeExperiment(Regime regime, ImmutableArray<int> indexes, ImmutableArray<Query> queries)
    : PathExperiment(regime, indexes, queries)
{
    /// <summary>Roughly the jobs that come while the tagged job of a query stays, for its slowest class.</summary>
    public static double JobsDuringStay(Regime regime, Query query, double size) =>
        regime.JobRate * ClassesOf(regime.Model, query).Max(k => regime.TypicalSojourn(k, size));

    private protected override Observer NewObserver(QueuePath path, Draws draws, long jobs, CancellationToken cancel) =>
        new Prober(Regime, Queries, path, draws, cancel);

    private static IEnumerable<int> ClassesOf(QueueModel model, Query query) =>
        query.IsOverall ? Enumerable.Range(0, model.Classes.Length).Where(k => model.Classes[k].Rate > 0) : [query.Class];

    /// <summary>A size at which a tagged job's time is read, and the weight of that time in a query.</summary>
    private readonly record struct Milestone(double Size, int Query, double Weight);

    private sealed class Prober : Observer
    {
        private readonly (int Class, Milestone[] Milestones)[] _probes;
        private readonly (double Numerator, double Denominator)[] _sums;
        private readonly QueuePath _branch;
        private readonly Draws _draws;
        private readonly CancellationToken _cancel;
        private readonly double _meanGap;
        private double _untilProbe;

        public Prober(Regime regime, ImmutableArray<Query> queries, QueuePath path, Draws draws, CancellationToken cancel)
            : base(path)
        {
            var model = regime.Model;
            (_draws, _cancel, _branch, _sums) = (draws, cancel, regime.NewPath(draws), new (double, double)[queries.Length]);
            _probes =
            [
                .. from entry in queries.Index()
                   let size = entry.Item.GivenSize(model)!.Value
                   from k in ClassesOf(model, entry.Item)
                   orderby size
                   let share = entry.Item.IsOverall ? model.Classes[k].Rate / model.Rate : 1
                   group new Milestone(size, entry.Index, share) by k into probe
                   select (probe.Key, probe.ToArray()),
            ];

            // The probes take about as long as the path between them. Their clock stops while the queue is shut.
            double jobs = _probes.Sum(probe => 2 + regime.Companions + regime.TypicalJobs / 8
                + regime.JobRate * regime.TypicalSojourn(probe.Class, probe.Milestones[^1].Size));
            _meanGap = jobs / (model is DpsModel || regime.JobRate == 0 ? model.Rate : regime.JobRate);
            _untilProbe = _meanGap * draws.Exponential();
        }

        public override long Jobs => Path.Jobs + _branch.Jobs;

        public override void Open() => Array.Clear(_sums);

        public override double Step(double most)
        {
            if (Path.IsShut)
            {
                return Path.Step(most);
            }

            double time = Path.Step(Math.Min(most, _untilProbe));
            if ((_untilProbe -= time) <= 0)
            {
                foreach ((int jobClass, var milestones) in _probes)
                {
                    Probe(jobClass, milestones);
                }

                _untilProbe = _meanGap * _draws.Exponential();
            }

            return time;
        }

        public override (double Numerator, double Denominator) Read(int query) => _sums[query];

        private void Probe(int jobClass, Milestone[] milestones)
        {
            double weight = _branch.Branch(Path, jobClass), sojourn = 0;
            for (int next = 0; next < milestones.Length && weight > 0;)
            {
                _cancel.ThrowIfCancellationRequested();
                (double size, int query, double share) = milestones[next];
                double needed = _branch.UntilServed(size), time = _branch.Step(needed);
                sojourn += time;
                if (time == needed)
                {
                    _sums[query].Numerator += share * weight * sojourn;
                    _sums[query].Denominator += share * weight;
                    next++;
                }
            }
        }
    }
}
