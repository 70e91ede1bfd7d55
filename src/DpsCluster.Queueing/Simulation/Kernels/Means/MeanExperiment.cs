using System.Collections.Immutable;

namespace DpsCluster.Queueing.Simulation;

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
    private readonly MinimumRunLength _length;
    private readonly MeanCorrections _corrections;

    /// <summary>Whether the precision asked needs double lanes where the model alone would do with single ones.</summary>
    private readonly bool _isWidened;

    /// <param name="simulator">Null for the quickest that is exact enough.</param>
    public MeanExperiment(
        DpsModel model, ImmutableArray<int> indexes, ImmutableArray<Query> queries, SimulationSettings settings,
        IMeanSimulator? simulator = null)
        : base(model, ExperimentRevisions.Means, indexes)
    {
        (_model, _queries, _controlVariates) = (model, queries, settings.ControlVariates);
        _length = new MinimumRunLength(model, new Diffusion(model.Load, MeanControls.WorkVarianceRate(model), 1 - model.Load));
        _corrections = new MeanCorrections(model, _length);
        _simulator = simulator ?? Quickest(model);

        // Double lanes cost twice as much, and so does a rounding error that takes up half the squared half-width.
        if (_simulator is JumpChain { IsSingle: true } chain && chain.Rounding * Math.Sqrt(2) > settings.Target)
        {
            (_simulator, _isWidened) = (chain.InDoubleLanes(), true);
        }
    }

    public override double SecondsPerJob => _simulator.SecondsPerJob;

    public override bool EndsTogether => true;

    /// <summary>At least half a millisecond, and no slices spent on lengths that are too short to stop at.</summary>
    protected override long FirstSliceJobs => (long)Math.Ceiling(
        Math.Clamp(_length.CanSettle ? _length.ToSettle : 0, 5e-4 / SecondsPerJob, SliceSeconds / SecondsPerJob));

    /// <summary>The experiment for some queries, if any needs one. A class with no arrivals gets its answers at once.</summary>
    public static MeanExperiment? Plan(
        DpsModel model, ReadOnlySpan<Query> queries, IEnumerable<int> indexes, SimulationSettings settings, Span<Answer> answers)
    {
        List<int> simulated = [];
        List<Query> asked = [];
        foreach (int index in indexes)
        {
            var query = queries[index];
            if (query.IsOverall || model.Classes[query.Class].Rate > 0)
            {
                simulated.Add(index);
                asked.Add(query);
            }
            else
            {
                answers[index] = query.Metric == Metric.MeanJobs
                    ? Answer.Ok(0)
                    : KnownValues.NoArrivals;
            }
        }

        return simulated.Count == 0 ? null : new MeanExperiment(model, [.. simulated], [.. asked], settings);
    }

    public override IRunTotal NewTotal() => new Total(this);

    protected override double[] Run(ref RandomStream random, int slice, long jobs, CancellationToken cancel)
    {
        var sums = new double[MeanTally.Length(_model.Classes.Length)];
        sums[MeanTally.AskedJobs] = jobs;
        _simulator.Run(ref random, jobs, _length.Overrun(jobs), new MeanTally(sums), cancel);
        return sums;
    }

    protected override void AddTo(Fingerprint fingerprint)
    {
        if (_isWidened)
        {
            fingerprint.Add("double lanes");
        }
    }

    private static IMeanSimulator Quickest(DpsModel model)
    {
        var general = new VirtualTimeSimulator(model);
        return JumpChain.For(model) is { } chain && chain.SecondsPerJob < general.SecondsPerJob ? chain : general;
    }

    private Estimate[] Estimates(double[] total, double confidence)
    {
        double jobs = total[MeanTally.AskedJobs], groups = total[MeanTally.Groups], unit = _model.Load / _model.Rate;
        var plain = MeanTally.Estimator(total, 0);
        var controlled = MeanTally.Estimator(total, _controlVariates ? _corrections.UsableControls(jobs) : 0);
        double z = RatioSummary.NormalQuantile(confidence), quantile = RatioSummary.StudentQuantile(z, Math.Max(1, groups - 1));
        double allArea = MeanTally.OfClass(total, Query.AllClasses)[MeanTally.Area];
        double[] shareOfArea = [.. _model.Classes.Select((_, k) => MeanTally.OfClass(total, k)[MeanTally.Area] / allArea)];
        return [.. _queries.Select(query =>
        {
            var (status, note) = Validity(total, query);
            bool isValid = status == IntervalStatus.Valid;
            var (value, error) = MeanTally.MeanSojourn(total, query.Class, isValid ? controlled : plain);
            double unseen = isValid ? _corrections.Unseen(query.Class, jobs, shareOfArea) : 0;
            double widening = isValid ? _corrections.Widening(query.Class, jobs) : 1;
            double halfWidth = double.Hypot(widening * quantile * error, value * (z / 2 * unseen + _simulator.Rounding));
            return ToMetric(query, value * unit, halfWidth * unit) with
            {
                Status = status,
                Note = note,
                LeastJobs = status == IntervalStatus.TooShort ? _length.For(query) : 0,
                Obstacle = halfWidth < 1.1 * value * _simulator.Rounding
                    ? FormattableString.Invariant($"rounding limits the precision to {_simulator.Rounding:G2}; ask for less")
                    : null,
            };
        })];
    }

    private (IntervalStatus, string?) Validity(ReadOnlySpan<double> total, Query query)
    {
        if (MeanTally.OfClass(total, query.Class)[MeanTally.Jobs] == 0)
        {
            return (IntervalStatus.TooShort, "no job of this class arrived in the run");
        }

        string? flaw = _model.Classes.Any(jobClass => jobClass.Rate > 0 && jobClass.Size.TailIndex <= 2)
            ? "a size law has infinite variance, so a simulated mean has no valid interval"
            : total[MeanTally.CutSlices] > 0
            ? "a busy period was too long to finish, so the value is biased and has no valid interval"
            : null;
        string? shortfall = _length.Shortfall(query, total[MeanTally.AskedJobs])
            ?? (total[MeanTally.Groups] < LeastGroups ? "the run has too few independent cycles for a valid interval" : null);
        return flaw is not null ? (IntervalStatus.NoValidInterval, flaw)
            : (shortfall is null ? IntervalStatus.Valid : IntervalStatus.TooShort, shortfall);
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

    private sealed class Total(MeanExperiment experiment) : IRunTotal
    {
        private readonly double[] _sums = new double[MeanTally.Length(experiment._model.Classes.Length)];
        private Estimate[]? _estimates;

        public void Add(ReadOnlySpan<double> tally)
        {
            Vectors.AddScaled(_sums, 1, tally);
            _estimates = null;
        }

        public Estimate Estimate(int query, double confidence) => (_estimates ??= experiment.Estimates(_sums, confidence))[query];
    }
}
