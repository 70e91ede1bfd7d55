using System.Collections.Immutable;
using System.Globalization;
using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// Quantiles and tails of the sojourn time, or quantiles of the slowdown. A group's record is a list of
/// <see cref="RankSample"/>s, each its class, its jobs, its length and its values. It is the same whatever is asked, so one run
/// serves every quantile and every tail.
/// </summary>
internal sealed class SojournLaw(RunPlan plan, ImmutableArray<int> indexes, ImmutableArray<Query> queries)
    : PathExperiment(plan, indexes, queries)
{
    /// <summary>A quantile's interval is valid once the probability on its thinner side is known this well.</summary>
    private const double LoosestTail = 0.35;

    /// <summary>It also needs so many jobs on that side.</summary>
    private const double FewestBeyond = 50;

    private bool OfSlowdown => Queries[0].Metric.IsSlowdown();

    public override IRunTotal NewTotal() => new Total(this);

    protected override void AddTo(Fingerprint fingerprint) => fingerprint.Add(OfSlowdown ? "slowdown law" : "sojourn law");

    protected override PathStatistic NewStatistic(SamplePath path, ref RandomStream random, CancellationToken cancel) =>
        new Statistic(
            path, Plan, new RankSample(new RandomStream(new UInt128(random.NextBits(), random.NextBits()))), OfSlowdown);

    private sealed class Statistic(SamplePath path, RunPlan plan, RankSample sample, bool ofSlowdown) : PathStatistic(path)
    {
        private const int MostBuffered = 1 << 17, FewestStrata = 24, MostStrata = 256;

        private readonly ClassBuffers _buffers = new(plan.Model.Classes.Length);
        private readonly List<double> _record = [];

        public override void EndGroup(List<double> tally)
        {
            Flush(least: 1);
            tally.AddRange(_record);
            _record.Clear();
        }

        public override void Dispose()
        {
            _buffers.Dispose();
            base.Dispose();
        }

        protected override void Observe(EventLog log)
        {
            _buffers.Add(ofSlowdown ? log.AsSlowdowns() : log.Departures);
            Flush(least: MostBuffered);
        }

        /// <summary>
        /// Records the classes that have so many values. K strata of n values add about 2n/K² times the variance of
        /// independent values. A queue's are correlated, the more so the longer it is, so fewer strata do there.
        /// </summary>
        private void Flush(int least)
        {
            for (int k = 0; k < plan.Model.Classes.Length; k++)
            {
                if (_buffers.Count(k) < least)
                {
                    continue;
                }

                var values = _buffers.Take(k);
                double wanted = Math.Sqrt(2 * values.Length / (1 + Math.Min(plan.TypicalJobs, 16) / 2));
                int strata = Math.Min(values.Length, (int)Math.Clamp(wanted, FewestStrata, MostStrata));
                _record.AddRange([k, values.Length, strata]);
                if (strata == values.Length)
                {
                    _record.AddRange(values);
                }
                else
                {
                    sample.Draw(values, strata, _record);
                }
            }
        }
    }

    /// <summary>The table has a column for each class's jobs, and one for each query: a tail's jobs beyond its time.</summary>
    private sealed class Total(SojournLaw experiment) : PathTotal(experiment)
    {
        private readonly ImmutableArray<Query> _queries = experiment.Queries;
        private readonly PooledSample[] _samples = [.. experiment.Plan.Model.Classes.Select(_ => new PooledSample())];

        private readonly ILookup<int, int> _tailsOfClass = Enumerable.Range(0, experiment.Queries.Length)
            .Where(i => experiment.Queries[i].Metric == Metric.SojournTail).ToLookup(i => experiment.Queries[i].Class);

        [MethodImpl(Compile.Hot)]
        protected override double[] ColumnsOf(ReadOnlySpan<double> record, int group)
        {
            double[] columns = new double[_samples.Length + _queries.Length];
            for (; !record.IsEmpty; record = record[(3 + (int)record[2])..])
            {
                (int k, double jobs, int strata) = ((int)record[0], record[1], (int)record[2]);
                int[] tails = [.. _tailsOfClass[k]];
                columns[k] += jobs;
                for (int stratum = 0; stratum < strata; stratum++)
                {
                    double value = record[3 + stratum], weight = RankSample.Weight(stratum, strata, jobs);
                    _samples[k].Add(value, weight, group);
                    foreach (int i in tails)
                    {
                        columns[_samples.Length + i] += value > _queries[i].At + SlackAt(_queries[i].At) ? weight : 0;
                    }
                }
            }

            return columns;
        }

        protected override void SliceAdded(int[]? places) => Array.ForEach(_samples, sample => sample.EndSlice(places));

        protected override Estimate Measure(int index, Query query, double confidence)
        {
            double[] jobs = Column(query.Class);
            double observed = Vectors.Sum(jobs);
            if (observed == 0)
            {
                return RatioSummary.Missing;
            }

            var sample = _samples[query.Class];
            sample.Weigh(Estimator.Weights, jobs);
            if (query.Metric == Metric.SojournTail)
            {
                return Probability(query, Column(_samples.Length + index), jobs, observed, confidence, sample.Tail);
            }

            // Woodruff's interval: the quantiles at the ends of the probability's own. An atom's two sides have their own.
            double unit = experiment.OfSlowdown ? Plan.Model.Classes[query.Class].Size.Mean : 1;
            double tail = 1 - query.At, value = sample.Inverse(tail), thinner = Math.Min(query.At, tail);
            var (above, isValid, noise) = HalfWidthAt(value + Slack(value));
            var (below, isValidBelow, _) = HalfWidthAt(Math.BitDecrement(value - Slack(value)));

            // The variance was measured at the estimate, and differs at the truth by about the tail's own relative error.
            double widening = 1 + Math.Min(LoosestTail, Math.Max(above, below) / thinner);
            double low = sample.Inverse(tail + widening * below), high = sample.Inverse(tail - widening * above);
            isValid &= isValidBelow && thinner * observed >= FewestBeyond
                && (Math.Max(above, below) <= LoosestTail * thinner || high - low <= Slack(high));
            bool isAtStep = high - low > Math.Max(1e-6 * high, Slack(high)) && sample.WidestGap(low, high) > 0.75 * (high - low);
            return new Estimate(
                Rounded(value),
                Math.Max(0, low - 10 * Slack(low)),
                high + 10 * Slack(high),
                isValid ? IntervalStatus.Valid : IntervalStatus.TooShort)
            {
                Noise = noise / thinner * Math.Log(sample.Inverse(tail - thinner / 2) / sample.Inverse(tail + thinner / 2)),
                IsAtStep = isAtStep,
                Obstacle = isAtStep
                    ? "the quantile lies at a step of its law, between ci_low and ci_high; ask at another probability"
                    : null,
            };

            (double HalfWidth, bool IsValid, double Noise) HalfWidthAt(double time)
            {
                var ratio = Estimator.FromGroups(sample.Beyond(time, Groups), jobs);
                var asked = new Query(Metric.SojournTail, query.Class, Math.Max(time * unit, double.Epsilon));
                var (halfWidth, holds) = ProbabilityInterval(asked, ratio, observed, confidence, at => sample.Tail(at / unit));
                return (halfWidth, holds, ratio.Noise(confidence));
            }

            double Slack(double time) => SlackAt(time * unit) / unit;
        }

        /// <summary>Times closer than this are the same but for rounding. A job of size 0 leaves at once, exactly.</summary>
        private double SlackAt(double time) => time == 0 ? 0 : time * SamplePath.Rounding + Plan.ClockRounding;

        /// <summary>Without the digits that are the clocks' rounding, so that an atom reads as it was written.</summary>
        private static double Rounded(double value) =>
            double.Parse(value.ToString("E8", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
    }
}
