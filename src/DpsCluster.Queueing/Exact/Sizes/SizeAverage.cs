namespace DpsCluster.Queueing.Exact;

/// <summary>The mean of a function of a job's size, for any law: a sum over its atoms and an integral over its density.</summary>
internal static class SizeAverage
{
    private static readonly double[] Tails =
        [1 - 1e-14, 1 - 1e-9, 1 - 1e-5, 0.99, 0.8, 0.5, 0.2, 0.01, 1e-5, 1e-9, 1e-14, 1e-22, 1e-35, 1e-60, 1e-100];

    /// <summary>Sizes above 0, ascending, between which no law jumps, has a corner or hides a narrow peak.</summary>
    public static double[] Edges(IEnumerable<SizeLaw> laws) =>
        [.. laws.Distinct().SelectMany(Landmarks).Where(size => size > 0 && double.IsFinite(size)).Distinct().Order()];

    /// <summary>E[f(B); B &gt; 0].</summary>
    /// <param name="edges">The <see cref="Edges"/> of this law, and of any others on which f depends.</param>
    public static ValueWithError Of(SizeLaw law, Func<double, ValueWithError> function, double[] edges, CancellationToken cancel)
    {
        ValueWithError sum = default;
        double atoms = law.Mass(0);
        foreach (double size in law.Breakpoints)
        {
            cancel.ThrowIfCancellationRequested();
            if (size > 0 && law.Mass(size) is > 0 and var mass)
            {
                (sum, atoms) = (sum + mass * function(size), atoms + mass);
            }
        }

        if (atoms > 1 - 1e-9 && !edges.Zip(edges.Skip(1), Quadrature.Middle).Any(size => law.Density(size) > 0))
        {
            return sum;
        }

        ValueWithError Weighted(double size) => law.Density(size) is > 0 and var density ? density * function(size) : default;
        return sum + Quadrature.Of(Weighted, edges, cancel)
            + Beyond(Weighted, edges[0], 16) + Beyond(Weighted, edges[^1], 1 / 16.0);
    }

    private static IEnumerable<double> Landmarks(SizeLaw law)
    {
        double floor = 1e-100 * law.Mean;
        double[] quantiles = [.. Tails.Select(law.TailQuantile).Where(size => size > floor), law.Mean];
        double least = quantiles.Min();
        return
        [
            .. law.Breakpoints, .. quantiles, floor, 2 * quantiles.Max(),
            .. Enumerable.Range(0, 8).Select(i => Math.Max(floor, least * Math.Exp(-(1 << i)))),
        ];
    }

    /// <summary>
    /// Past the last edge the integrand is taken for a power of the size. Two estimates of that power give the error.
    /// </summary>
    /// <param name="inward">A factor that leads from the edge into the range.</param>
    private static ValueWithError Beyond(Func<double, ValueWithError> integrand, double edge, double inward)
    {
        double At(double size) => size * integrand(size).Value;
        double last = At(edge), step = Math.Abs(Math.Log(inward));
        if (last < 1e-250)
        {
            return default;
        }

        double near = Math.Log(At(edge * inward) / last) / step;
        double far = Math.Log(At(edge * Math.Pow(inward, 8)) / last) / (8 * step);
        return near > 0
            ? new(last / near, last / near * (far > 0 ? Math.Min(1, 10 * Math.Abs(near - far) / near / Math.Min(near, 1)) : 1))
            : new(0, 1e6 * last);
    }
}
