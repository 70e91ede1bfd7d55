using System.Collections.Immutable;
using System.Numerics;

namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// <see cref="JobMeans"/> in vector lanes, for exponential sizes and single Poisson arrivals under dps, gps or priority on any
/// cores. Many cores are never all idle, so each lane warms up and is then one group.
/// </summary>
internal sealed class LaneMeans : JobMeans
{
    /// <summary>With more classes the event loop is as quick.</summary>
    private const int MostClasses = 32;

    private const double WorstRounding = 2e-4, LongestSlice = 4e8;

    private readonly ServerModel _model;
    private readonly bool _isSingle;

    private LaneMeans(RunPlan plan, ImmutableArray<int> indexes, ImmutableArray<Query> queries, SimulationSettings settings)
        : base(plan, indexes, queries)
    {
        (_model, UsesControls) = ((ServerModel)plan.Model, settings.ControlVariates);
        _isSingle = plan.TypicalJobs < 1e4 && RoundingAt(Math.ScaleB(1, -23)) < Math.Min(WorstRounding, settings.Precision / 4)
            && _model.Arriving.Select(k => _model.Classes[k].Weight).Append(_model.BacklogWeight).Max()
                < 1e12 * _model.Arriving.Min(k => _model.Classes[k].Weight);
    }

    public override double Rounding => RoundingAt(Math.ScaleB(1, _isSingle ? -23 : -52));

    public override double SecondsPerJob => (_isSingle ? 1e-9 : 2e-9) * (1 + _model.Arriving.Length);

    protected override double LeastGroupJobs => ShortestSlice / ChainLanes.Count;

    protected override double ShortestSlice => ChainLanes.Count * 4 * WarmUpJobs;

    private double WarmUpJobs => Math.Max(Plan.RelaxationJobs, ChainLanes.BlockSteps);

    /// <summary>Null if the model is not of its kind, or forgets its start too slowly for so many warm-ups.</summary>
    public static LaneMeans? For(
        RunPlan plan, ImmutableArray<int> indexes, ImmutableArray<Query> queries, SimulationSettings settings) =>
        plan.IsPoisson
        && plan.Model is ServerModel { Server: { SharesByCounts: true, Limit: null }, HasSingleArrivals: true } model
        && model.Arriving.Length <= MostClasses && model.Arriving.All(k => model.Classes[k].Size.IsExponential)
        && new LaneMeans(plan, indexes, queries, settings) is { Rounding: < WorstRounding } kernel
        && kernel.ShortestSlice <= Math.Min(LongestSlice, settings.JobLimit / 2)
            ? kernel
            : null;

    protected override void AddTo(Fingerprint fingerprint) => fingerprint.Add(_isSingle ? "single lanes" : "double lanes");

    protected override double[] Run(ref RandomStream random, int slice, long jobs, CancellationToken cancel) =>
        _isSingle ? Run<float>(ref random, jobs, cancel) : Run<double>(ref random, jobs, cancel);

    /// <summary>
    /// As for the <see cref="JumpChain"/>: an event's probability is off by an epsilon, which the load magnifies.
    /// </summary>
    private double RoundingAt(double epsilon)
    {
        double fastest = _model.Rate + _model.Server.Capacity / _model.Arriving.Min(k => _model.Classes[k].Size.Mean);
        double rarest = _model.Arriving.Min(k => _model.Classes[k].Rate) / Math.Min(fastest, 20 * _model.Rate);
        return epsilon * (ChainLanes.BlockSteps / 4 + _model.Server.Capacity / (rarest * _model.Stability.Slack));
    }

    private double[] Run<T>(ref RandomStream random, long jobs, CancellationToken cancel)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        const double JobsPerBlock = ChainLanes.BlockSteps / 2;
        using var lanes = new CoreLanes<T>(_model, ref random);
        double blocks = Math.Ceiling(jobs / JobsPerBlock / ChainLanes.Count);
        for (double block = -Math.Ceiling(WarmUpJobs / JobsPerBlock); block < blocks; block++)
        {
            cancel.ThrowIfCancellationRequested();
            lanes.Advance(isCounted: block >= 0);
        }

        List<double> tally = [jobs, 0];
        for (int lane = 0; lane < ChainLanes.Count; lane++)
        {
            var (time, drift, areas, served) = lanes.SumsOf(lane);
            var classes = _model.Classes;

            // The mean rates of change of the square of the work present, of that work, and of each class's part: all are 0.
            double[] gains = [.. classes.Select((one, k) => one.Load * time - served[k])];
            double square = 2 * drift + classes.Select((one, k) => (one.Load * time + served[k]) * one.Size.Mean).Sum();
            double[] controls = [square * _model.Rate, gains.Sum(), .. _model.Arriving.Skip(1).Select(k => gains[k])];
            tally.AddRange([2 + InnovationControls.Count + 2 * classes.Length, blocks * JobsPerBlock]);
            tally.AddRange(
                Enumerable.Range(0, InnovationControls.Count).Select(i => controls.ElementAtOrDefault(i) * _model.Rate));
            tally.Add(time);
            tally.AddRange(classes.SelectMany((one, k) => new[] { one.Rate * time, areas[k] }));
        }

        return [.. tally];
    }
}
