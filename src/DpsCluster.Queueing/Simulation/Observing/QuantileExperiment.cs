using System.Collections.Immutable;

namespace DpsCluster.Queueing.Simulation.Observing;

/// <summary>
/// Quantiles of the sojourn time. Each slice leaves a <see cref="RankCurve"/> for each, and the variance of the share
/// of sojourns beyond it, measured about the quantile of the slice's first part.
/// </summary>
internal sealed class QuantileExperiment(Regime regime, ImmutableArray<int> indexes, ImmutableArray<Query> queries)
    : PathExperiment(regime, indexes, queries)
{
    /// <summary>
    /// The interval is believed once the probability beyond the quantile, on its thinner side, is known this well.
    /// </summary>
    private const double LoosestTail = 0.35;

    public override double SecondsPerJob => 1.2e-7;

    public override double[] Merge(double[] total, ReadOnlySpan<double> slice)
    {
        List<double> merged = [.. base.Merge(total, slice).AsSpan(0, AppendixStart)];
        ReadOnlySpan<double> before = total.AsSpan(AppendixStart), added = slice[AppendixStart..];
        while (!added.IsEmpty)
        {
            merged.AddRange(RankCurve.Read(ref before).Plus(RankCurve.Read(ref added)).Write());
        }

        return [.. merged];
    }

    private protected override Observer NewObserver(QueuePath path, Draws draws, long jobs, CancellationToken cancel) =>
        new QuantileObserver(Queries, path, jobs / 5);

    private protected override void EstimateRatios(ReadOnlySpan<double> total, double confidence, Span<Estimate> estimates)
    {
        var curves = total[AppendixStart..];
        for (int i = 0; i < estimates.Length; i++)
        {
            var curve = RankCurve.Read(ref curves);
            var sums = total[SumsOf(i)..];
            double probability = Queries[i].At, compared = RatioSums.Denominator(sums);
            if (curve.Count == 0)
            {
                estimates[i] = RatioSummary.Missing;
                continue;
            }

            (double halfWidth, bool isSound) = compared > 0 ? RatioSums.Summarize(sums, confidence).Interval(1) : (1, false);
            halfWidth *= compared > 0 ? Math.Sqrt(compared / curve.Count) : 1;
            double thinner = Math.Min(probability, 1 - probability);
            isSound &= halfWidth <= LoosestTail * thinner && thinner * curve.Count >= 50;
            (double value, double low, double high) = curve.Quantile(probability, halfWidth);
            estimates[i] = RatioSummary.Believed(isSound, value, low, high);
        }
    }

    /// <summary>Its first so many jobs fix the thresholds with which the later ones are compared.</summary>
    private sealed class QuantileObserver : Observer
    {
        private readonly ImmutableArray<Query> _queries;
        private readonly int[][] _queriesOfClass;
        private readonly LogHistogram[] _histograms;
        private readonly double[] _thresholds;
        private readonly long[] _beyond, _compared;
        private long _pilotJobs;

        public QuantileObserver(ImmutableArray<Query> queries, QueuePath path, long pilotJobs)
            : base(path)
        {
            (_queries, _pilotJobs) = (queries, pilotJobs);
            var ofClass = Enumerable.Range(0, queries.Length).ToLookup(i => queries[i].Class);
            _queriesOfClass = [.. path.Counts.Select((_, k) => ofClass[k].ToArray())];
            _histograms = [.. path.Counts.Select(_ => new LogHistogram())];
            _thresholds = [.. queries.Select(_ => double.NaN)];
            (_beyond, _compared) = (new long[queries.Length], new long[queries.Length]);
        }

        public override void Open()
        {
            Array.Clear(_beyond);
            Array.Clear(_compared);
            if (Jobs >= _pilotJobs)
            {
                _pilotJobs = long.MaxValue;
                ForEachQuery((i, cells, ranks) =>
                    _thresholds[i] = cells.Length == 0
                        ? double.NaN
                        : LogHistogram.Edge(cells[RankCurve.Find(ranks, _queries[i].At)]));
            }
        }

        public override void Left(int jobClass, double sojourn)
        {
            sojourn *= 1 - Rounding;
            _histograms[jobClass].Add(sojourn);
            foreach (int i in _queriesOfClass[jobClass])
            {
                _beyond[i] += sojourn > _thresholds[i] ? 1 : 0;
                _compared[i]++;
            }
        }

        public override (double Numerator, double Denominator) Read(int query) =>
            double.IsNaN(_thresholds[query]) ? (0, 0) : (_beyond[query], _compared[query]);

        public override IEnumerable<double> Appendix()
        {
            var curves = new RankCurve[_queries.Length];
            ForEachQuery((i, cells, ranks) => curves[i] = RankCurve.Around(_queries[i].At, cells, ranks));
            return curves.SelectMany(curve => curve.Write());
        }

        private void ForEachQuery(Action<int, int[], long[]> act)
        {
            for (int k = 0; k < _histograms.Length; k++)
            {
                (int[] cells, long[] ranks) = _histograms[k].Cumulate();
                Array.ForEach(_queriesOfClass[k], i => act(i, cells, ranks));
            }
        }
    }
}
