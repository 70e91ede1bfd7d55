using System.Collections.Immutable;
using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// Mean sojourn times given the size. At randomly chosen arrivals the path is copied, and in the copy a tagged job of just
/// that size arrives instead. The copy meets the same later jobs as the path, so the path's controls serve it too. A group's
/// record holds, for each query, the weighted sum of the tagged jobs' times, the sum of the weights, and their number.
/// </summary>
internal sealed class GivenSize : PathExperiment
{
    private readonly Probe[] _probes;

    /// <summary>The jobs that one probe of every class costs, and the most that one stay spans.</summary>
    private readonly double _roundJobs, _longestStay;

    public GivenSize(RunPlan plan, ImmutableArray<int> indexes, ImmutableArray<Query> queries)
        : base(plan, indexes, queries)
    {
        _probes =
        [
            .. from entry in queries.Index()
               let size = entry.Item.GivenSize(plan.Model)!.Value
               from k in ClassesOf(plan, entry.Item)
               orderby size
               group new Milestone(size, entry.Index, entry.Item.IsOverall) by (k, plan.SharesByCounts(k) ? 0 : size) into probe
               select new Probe(probe.Key.k, [.. probe]),
        ];
        double[] stays = [.. _probes.Select(probe => plan.JobRate * plan.TypicalSojourn(probe.Class, probe.Milestones[^1].Size))];
        _roundJobs = stays.Sum(stay => 4 + plan.Companions + plan.TypicalJobs / 8 + stay);
        _longestStay = stays.Max();
    }

    /// <summary>Copies that start in one group run on into the next, which must be a small part of either.</summary>
    protected override double LeastGroupJobs => Math.Max(base.LeastGroupJobs, 8 * _longestStay);

    protected override double PathShare => 0.5;

    /// <summary>Roughly the jobs that come while the tagged job of a query stays, for its slowest class.</summary>
    public static double JobsDuringStay(RunPlan plan, Query query, double size) =>
        plan.JobRate * ClassesOf(plan, query).Max(k => plan.TypicalSojourn(k, size));

    public override IRunTotal NewTotal() => new Total(this);

    protected override void AddTo(Fingerprint fingerprint)
    {
        fingerprint.Add("given size");
        foreach (var query in Queries)
        {
            query.AddTo(fingerprint);
        }
    }

    protected override PathStatistic NewStatistic(SamplePath path, ref RandomStream random, CancellationToken cancel) =>
        new Statistic(path, this, Plan.NewPath(ref random, path), new Variates(ref random), cancel);

    private static IEnumerable<int> ClassesOf(RunPlan plan, Query query) => query.IsOverall
        ? Enumerable.Range(0, plan.Offered.Classes.Length).Where(k => plan.Offered.Classes[k].Rate > 0)
        : [query.Class];

    /// <summary>A size at which a tagged job's time is read for a query.</summary>
    private readonly record struct Milestone(double Size, int Query, bool IsOverall);

    /// <summary>One tagged job of a class, which is made longer from each milestone to the next.</summary>
    private sealed record Probe(int Class, Milestone[] Milestones);

    /// <summary>
    /// A class that comes in batches is probed at its own jobs, whose batches are thus biased by size as they should be. So is
    /// every class where arrivals are not Poisson. Any other is probed in the place of any batch, since those all see the same.
    /// </summary>
    private sealed class Statistic : PathStatistic
    {
        /// <summary>A tagged job that stays while so many others come is taken to be starved.</summary>
        private const long LongestStay = 1 << 26;

        private readonly DpsModel _traffic;
        private readonly SamplePath _copy;
        private readonly Variates _variates;
        private readonly CancellationToken _cancel;
        private readonly double[] _sums;

        /// <summary>The triggers for probes: the jobs of each class, and last the starts of batches.</summary>
        private readonly Trigger[] _triggers;

        /// <summary>
        /// With closed classes the tape cannot be read ahead, so any job is a trigger, for the probes of its class.
        /// </summary>
        private readonly Trigger _anyJob;

        public Statistic(SamplePath path, GivenSize experiment, SamplePath copy, Variates variates, CancellationToken cancel)
            : base(path)
        {
            var traffic = _traffic = experiment.Plan.Offered;
            (_copy, _variates, _cancel, _sums) = (copy, variates, cancel, new double[3 * experiment.Queries.Length]);
            var probes = experiment._probes.ToLookup(probe => traffic.Classes[probe.Class] is { Rate: > 0 } own
                && (own.Batch is not null || !traffic.JointBatches.IsEmpty || !experiment.Plan.IsPoisson)
                ? probe.Class
                : traffic.Classes.Length);
            double[] perJob = [.. traffic.Classes.Select(jobClass => jobClass.Rate / traffic.Rate), traffic.BatchShare];
            _triggers = [.. perJob.Select((share, i) => new Trigger([.. probes[i]], share, experiment._roundJobs))];
            Array.ForEach(_triggers, trigger => trigger.Restart(ref _variates.Scalar));
            _anyJob = new Trigger(experiment._probes, 1, experiment._roundJobs) { Countdown = path.Arrivals };
        }

        public override void Dispose()
        {
            _copy.Dispose();
            base.Dispose();
        }

        [MethodImpl(Compile.Hot)]
        public override Halt Advance(GroupEnd end)
        {
            if (Path.Feed is { } feed)
            {
                return AdvanceClosed(feed, end);
            }

            var (block, batches, startsBatch) = (Path.Block, _triggers[^1], Path.StartsBatch);
            for (int next = Path.Next; next < block.Length; startsBatch = block.Gaps[next++] > 0)
            {
                var own = _triggers[block.Classes[next]];
                own.Countdown--;
                batches.Countdown -= startsBatch ? 1 : 0;
                if (own.Countdown == 0 || batches.Countdown == 0)
                {
                    bool hasEnded = Path.Run(next, end) == Halt.GroupEnded;
                    Take(own, hasEnded, replacesBatch: false);
                    Take(batches, hasEnded, replacesBatch: true);
                    if (hasEnded)
                    {
                        return Halt.GroupEnded;
                    }
                }
            }

            return Path.Run(block.Length, end);
        }

        public override void EndGroup(List<double> tally)
        {
            tally.AddRange(_sums);
            Array.Clear(_sums);
        }

        /// <summary>Here the countdown is the number of the job at which to stop.</summary>
        private Halt AdvanceClosed(ClosedFeed feed, GroupEnd end)
        {
            for (long place; (place = _anyJob.Countdown - Path.Arrivals + Path.Next) < Path.Block.Length;)
            {
                if (Path.Run((int)place, end) == Halt.GroupEnded)
                {
                    return Halt.GroupEnded;
                }

                Array.ForEach(_triggers[feed.NextClass].Probes, probe => Run(probe, 1, replacesBatch: false));
                _anyJob.Restart(ref _variates.Scalar);
                _anyJob.Countdown += Path.Arrivals;
            }

            return Path.Run(Path.Block.Length, end);
        }

        /// <summary>The countdowns have no memory, so one that ran out beyond the group's end simply starts again.</summary>
        private void Take(Trigger trigger, bool isBeyondGroup, bool replacesBatch)
        {
            if (trigger.Countdown == 0)
            {
                trigger.Restart(ref _variates.Scalar);
                foreach (var probe in isBeyondGroup ? [] : trigger.Probes)
                {
                    Run(probe, _traffic.Classes[probe.Class].Rate / _traffic.Rate / trigger.PerJob, replacesBatch);
                }
            }
        }

        /// <param name="classWeight">The jobs of its class that the probe stands for, which class <c>all</c> goes by.</param>
        [MethodImpl(Compile.Hot)]
        private void Run(Probe probe, double classWeight, bool replacesBatch)
        {
            _copy.CopyFrom(Path);
            do
            {
                _copy.SkipJob();
            }
            while (replacesBatch && !_copy.StartsBatch);

            double weight = HasGivenUp ? 0 : Enter(probe, replacesBatch), sojourn = 0, start = _copy.Arrivals;
            for (int i = 0; i < probe.Milestones.Length && weight > 0; i++)
            {
                var (size, query, isOverall) = probe.Milestones[i];
                if (i == 0 || size > probe.Milestones[i - 1].Size)
                {
                    if (i > 0)
                    {
                        _copy.Place(probe.Class, size - probe.Milestones[i - 1].Size, isTagged: true);
                    }

                    while (_copy.Run(_copy.Block.Length, GroupEnd.Never) != Halt.TaggedJobLeft)
                    {
                        _cancel.ThrowIfCancellationRequested();
                        _copy.TurnBlock();
                        if (HasGivenUp = _copy.Arrivals - start > LongestStay)
                        {
                            return;
                        }
                    }

                    sojourn += _copy.Log.Departures[^1].Sojourn;
                }

                double counted = isOverall ? weight * classWeight : weight;
                _sums[3 * query] += counted * sojourn;
                _sums[3 * query + 1] += counted;
                _sums[3 * query + 2]++;
            }
        }

        /// <summary>Offers the tagged job, and returns its weight: 0 if it is refused.</summary>
        private double Enter(Probe probe, bool replacesBatch)
        {
            // A class with no arrivals has no batch on the tape to join, so it brings one, weighted by its size.
            var jobClass = _traffic.Classes[probe.Class];
            var law = replacesBatch ? jobClass.Batch : null;
            int jobs = law?.Draw(ref _variates.Scalar) ?? 1, place = jobs > 1 ? (int)(jobs * _variates.Scalar.NextUniform()) : 0;
            Span<double> size = stackalloc double[1];
            bool isAdmitted = false;
            for (int i = 0; i < jobs; i++)
            {
                if (i == place)
                {
                    isAdmitted = _copy.Offer(probe.Class, probe.Milestones[0].Size, isTagged: true);
                    continue;
                }

                jobClass.Size.Draw(_variates, size);
                _copy.Offer(probe.Class, size[0]);
            }

            return isAdmitted ? jobs / (law?.Mean ?? 1) : 0;
        }
    }

    /// <summary>A kind of arrival, each of which starts probes with the same probability.</summary>
    private sealed class Trigger(Probe[] probes, double share, double roundJobs)
    {
        private readonly double _probability = Math.Min(1, 1 / (share * roundJobs));

        /// <summary>The arrivals of this kind until the next that is taken.</summary>
        public long Countdown;

        public Probe[] Probes => probes;

        /// <summary>The triggers that are taken, per job of the path.</summary>
        public double PerJob => share * _probability;

        public void Restart(ref RandomStream random) => Countdown = probes.Length == 0 ? long.MaxValue
            : 1 + (long)(Math.Log(random.NextUniform()) / Math.Log(1 - _probability));
    }

    private sealed class Total(GivenSize experiment) : PathTotal(experiment)
    {
        protected override Estimate Measure(int index, Query query, double confidence) =>
            Mean(query, Column(3 * index), Column(3 * index + 1), Vectors.Sum(Column(3 * index + 2)), confidence);
    }
}
