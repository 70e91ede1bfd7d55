using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// The slowdown of a tiny job would be the clocks' rounding over its size, so where slowdowns are measured such jobs are made
/// just large enough to be timed. A tiny job that is served at once has the same slowdown whatever its size.
/// </summary>
internal sealed class LeastSizes(RunPlan plan)
{
    private readonly (double Least, bool MayBeEmpty)[] _classes =
        [.. plan.Model.Classes.Select(one => (Math.Max(1e-7 * one.Size.Mean, 1e3 * plan.ClockRounding), one.Size.Tail(0) < 1))];

    /// <summary>A 0 from a law that has no atom there is an underflow.</summary>
    [MethodImpl(Compile.Inline)]
    public double Raise(nint jobClass, double size) =>
        size == 0 && _classes[jobClass].MayBeEmpty ? 0 : double.MaxNative(size, _classes[jobClass].Least);

    /// <summary>Why raising the sizes may have changed a query's value, or null.</summary>
    public string? Flaw(Query query, double value) =>
        plan.Model.Classes.Index().Any(entry => entry.Item.Rate > 0 && Matters(entry.Index, query, value))
            ? "some jobs are too small, beside the others, for their slowdown to be measured"
            : null;

    private bool Matters(int k, Query query, double value)
    {
        var law = plan.Model.Classes[k].Size;
        double least = _classes[k].Least, raised = 1 - law.Tail(least) / law.Tail(0);
        bool showsWait = query.Metric == Metric.MeanSlowdown
            ? raised > 1e-12
            : raised > 1e-3 * (1 - query.At) && value * least > 1e-3 * law.Mean;
        return raised * least > 1e-6 * law.Mean || ((query.IsOverall || query.Class == k) && plan.CanWait(k) && showsWait);
    }
}
