namespace DpsCluster.Queueing.Exact;

/// <summary>E[S(B) / B | B &gt; 0], from the mean sojourn time S given the size.</summary>
internal static class SlowdownAverage
{
    /// <summary>A law of so few values is averaged value by value.</summary>
    private const int FewAtoms = 64;

    /// <summary>For a solver that gives no error but its status. An imprecise time is taken to have one good digit.</summary>
    public static Answer OfAnswers(SizeLaw law, Func<double, Answer> sojourn, CancellationToken cancel)
    {
        Answer? refusal = null;
        ValueWithError Time(double size)
        {
            var time = refusal ?? sojourn(size);
            refusal = time.HasValue ? null : time;
            return time.HasValue ? new(time.Value, time.Status == Status.Ok ? 0 : 0.1 * time.Value) : default;
        }

        var answer = Of(law, Time, cancel);
        return refusal ?? answer;
    }

    /// <param name="sojourn">At 0 it gives the wait before a job's first service.</param>
    public static Answer Of(SizeLaw law, Func<double, ValueWithError> sojourn, CancellationToken cancel)
    {
        var wait = sojourn(0) is { Value: > 0 } some ? some : default;
        if (wait.Value > 0 && law.IndexAtZero <= 1)
        {
            return KnownValues.InfiniteSlowdown;
        }

        // Without the wait the slowdown is bounded, and so fit to interpolate.
        ValueWithError Served(double size)
        {
            cancel.ThrowIfCancellationRequested();
            var (time, error) = sojourn(size);
            return new((time - wait.Value) / size, error / size);
        }

        double[] edges = SizeAverage.Edges([law]);
        Func<double, ValueWithError> served = Served;
        if (law.Breakpoints.Length > FewAtoms || law.Breakpoints.ToArray().Sum(law.Mass) < 1 - 1e-12)
        {
            var curve = new SizeCurve(law, Served);
            (served, edges) = (curve.At, [.. edges.Union(curve.Edges).Order()]);
        }

        var total = SizeAverage.Of(law, size => served(size) + 1 / size * wait, edges, cancel);
        return (1 / law.Tail(0) * total).ToFiniteAnswer("the average over sizes");
    }
}
