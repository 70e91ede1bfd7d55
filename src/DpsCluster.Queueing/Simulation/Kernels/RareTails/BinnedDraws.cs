namespace DpsCluster.Queueing.Simulation;

/// <summary>Draws sizes from their true law within a given bin.</summary>
internal sealed class BinnedDraws(DpsModel model, SizeBins bins, Draws draws)
{
    /// <summary>A bin at least this likely is served from ordinary draws, since inverting some laws is slow.</summary>
    private const double CommonBin = 1e-3;
    private const int SpareSizes = 32;

    /// <summary>By class and bin, sizes that were drawn while looking for another bin.</summary>
    private readonly double[]?[] _spare = new double[model.Classes.Length][];
    private readonly int[]?[] _spareCounts = new int[model.Classes.Length][];

    public double Arriving(int bin)
    {
        int k = bins.Arriving.DrawClass(bin, draws);
        double beyond = bins.Tails[k][bin + 1], mass = bins.Tails[k][bin] - beyond;
        if (mass < CommonBin)
        {
            return model.Classes[k].Size.TailQuantile(beyond + mass * draws.Uniform());
        }

        double[] spare = _spare[k] ??= new double[bins.Means.Length * SpareSizes];
        int[] counts = _spareCounts[k] ??= new int[bins.Means.Length];
        while (counts[bin] == 0)
        {
            double size = draws.Size(k);
            int home = bins.BinOf(size);
            if (size > 0 && counts[home] < SpareSizes)
            {
                spare[home * SpareSizes + counts[home]++] = size;
            }
        }

        return spare[bin * SpareSizes + --counts[bin]];
    }

    /// <summary>The work left of a job found present, by rejection from its density P(B &gt; r).</summary>
    public double Present(int bin)
    {
        int k = bins.Present.DrawClass(bin, draws);
        var law = model.Classes[k].Size;
        double low = bins.Edges[bin], high = Math.Min(bins.Edges[bin + 1], law.Largest);
        while (true)
        {
            double left = Linear.Between(low, high, draws.Uniform()), level = bins.Tails[k][bin] * draws.Uniform();
            if (level <= bins.Tails[k][bin + 1] || level <= law.Tail(left))
            {
                return left;
            }
        }
    }
}
