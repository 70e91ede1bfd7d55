using System.Collections.Immutable;
using MathNet.Numerics.Distributions;
using static System.FormattableString;

namespace DpsCluster.Queueing.Simulation.Means;

/// <summary>
/// Estimates every class's mean sojourn time from regeneration cycles; mean counts follow by Little's law. The tally is the
/// same whichever means are asked and whether or not the controls are used.
/// </summary>
internal sealed class MeanExperiment : Experiment
{
    /// <summary>Fewer independent groups than this give too rough a variance.</summary>
    private const int LeastGroups = 100;

    private readonly DpsModel _model;
    private readonly ImmutableArray<Query> _queries;
    private readonly bool _controlVariates;
    private readonly IMeanSimulator _simulator;
    private readonly RunDemands _demands;

    /// <param name="simulator">Null for the quickest that is exact enough.</param>
    public MeanExperiment(
        DpsModel model, ImmutableArray<int> indexes, ImmutableArray<Query> queries, bool controlVariates,
        IMeanSimulator? simulator = null)
        : base(model, indexes)
    {
        (_model, _queries, _controlVariates) = (model, queries, controlVariates);
        _demands = new RunDemands(model);
        _simulator = simulator ?? Quickest(model);
    }

    public override double SecondsPerJob => _simulator.SecondsPerJob;

    /// <summary>At least half a millisecond, and no slices spent on lengths that are too short to stop at.</summary>
    protected override long FirstSliceJobs =>
        (long)Math.Ceiling(Math.Clamp(_demands.CanSettle ? _demands.ToSettle : 0, 5e-4 / SecondsPerJob, 0.1 / SecondsPerJob));

    public override void Estimate(ReadOnlySpan<double> total, double confidence, Span<Estimate> estimates)
    {
        double jobs = total[MeanTally.AskedJobs], groups = total[MeanTally.Groups], unit = _model.Load / _model.Rate;
        ControlledRatio plain = new(total, 0), controlled = new(total, _controlVariates ? _demands.UsableControls(jobs) : 0);

        // Student's quantile to first order in 1 / freedom, which is ample for a run that can be sound.
        double z = -Normal.InvCDF(0, 1, (1 - confidence) / 2), quantile = z * (1 + (z * z + 1) / (4 * Math.Max(1, groups - 1)));
        var shareOfArea = new double[_model.Classes.Length];
        double allArea = MeanTally.OfClass(total, Query.AllClasses)[MeanTally.Area];
        for (int k = 0; k < shareOfArea.Length; k++)
        {
            shareOfArea[k] = MeanTally.OfClass(total, k)[MeanTally.Area] / allArea;
        }

        for (int i = 0; i < _queries.Length; i++)
        {
            int k = _queries[i].Class;
            var (status, note) = Judge(total, k);
            var (value, error) = status == IntervalStatus.Valid ? controlled.Of(k) : plain.Of(k);
            double unseen = status == IntervalStatus.Valid ? _demands.Unseen(k, jobs, shareOfArea) : 0;
            double widening = status == IntervalStatus.Valid ? _demands.Widening(k, jobs) : 1;
            double halfWidth = double.Hypot(widening * quantile * error, value * (z / 2 * unseen + _simulator.Rounding));
            estimates[i] = ToMetric(_queries[i], value * unit, halfWidth * unit) with { Status = status, Note = note };
        }
    }

    protected override double[] Run(ref RandomStream random, long jobs, CancellationToken cancel)
    {
        var sums = new double[MeanTally.Length(_model.Classes.Length)];
        sums[MeanTally.AskedJobs] = jobs;
        _simulator.Run(ref random, jobs, _demands.Overrun(jobs), new MeanTally(sums), cancel);
        return sums;
    }

    protected override void AddTo(Fingerprint fingerprint) => fingerprint.Add("means");

    private static IMeanSimulator Quickest(DpsModel model)
    {
        var general = new VirtualTimeSimulator(model);
        return JumpChain.For(model) is { } chain && chain.SecondsPerJob < general.SecondsPerJob ? chain : general;
    }

    private (IntervalStatus, string?) Judge(ReadOnlySpan<double> total, int classIndex)
    {
        double jobs = total[MeanTally.AskedJobs], toSample = _demands.ToSample(classIndex);
        if (MeanTally.OfClass(total, classIndex)[MeanTally.Jobs] == 0)
        {
            return (IntervalStatus.TooShort, "no job of this class arrived in the run");
        }

        if (!_demands.HasFiniteVariance)
        {
            return (IntervalStatus.NoValidInterval, "a size law has infinite variance, so a simulated mean has no valid interval");
        }

        if (total[MeanTally.CutSlices] > 0)
        {
            return (IntervalStatus.NoValidInterval, "a busy period was too long to finish, so the value is biased and has no valid interval");
        }

        if (jobs < _demands.ToSettle || jobs < toSample)
        {
            string cause =
                _demands.ToSettle >= toSample ? "at this load and variability" : "for a fair sample of rare or large jobs";
            double needed = Math.Max(_demands.ToSettle, toSample);
            string length = needed < 1e18 ? Invariant($"about {needed:0.0e0}") : "more than 1e18";
            return (IntervalStatus.TooShort, $"a valid interval needs {length} jobs {cause}");
        }

        return total[MeanTally.Groups] < LeastGroups
            ? (IntervalStatus.TooShort, "the run has too few independent cycles for a valid interval")
            : (IntervalStatus.Valid, null);
    }

    private Estimate ToMetric(Query query, double sojourn, double halfWidth)
    {
        double low = Math.Max(0, sojourn - halfWidth), high = sojourn + halfWidth;
        double rate = query.IsOverall ? _model.Rate : _model.Classes[query.Class].Rate;
        double size = query.IsOverall ? _model.Load / _model.Rate : _model.Classes[query.Class].Size.Mean;
        return query.Metric switch
        {
            Metric.MeanJobs => new(rate * sojourn, rate * low, rate * high, default),

            // No job is served faster than alone, which bounds the throughput where the sojourn's interval reaches 0.
            Metric.FlowThroughput => new(size / sojourn, size / high, size / (low > 0 ? low : Math.Min(size, sojourn)), default),
            _ => new(sojourn, low, high, default),
        };
    }
}
