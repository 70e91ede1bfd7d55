namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// The other jobs that a tagged job meets, sorted by size into bins of eight to a doubling. Importance sampling changes
/// the probabilities of the bins and nothing within them, so that its likelihood ratio is exact for every size law.
/// </summary>
internal sealed class SizeBins
{
    private const int DroppedBits = 49;

    private readonly long _firstCell;

    /// <param name="longest">Sizes beyond this are all alike: they outlast the tagged job.</param>
    public SizeBins(DpsModel model, double longest)
    {
        var classes = model.Classes;
        double smallest = classes.Where(jobClass => jobClass.Rate > 0).Min(jobClass => jobClass.Size.Mean);
        _firstCell = CellOf(Math.Clamp(smallest / 8, longest * 1e-9, longest / 64));
        var edges = Enumerable.Range(0, (int)(CellOf(longest) - _firstCell) + 1)
            .Select(cell => BitConverter.Int64BitsToDouble((_firstCell + cell) << DroppedBits));
        Edges = [0, .. edges, double.PositiveInfinity];
        Tails = [.. classes.Select(jobClass => AtEdges(jobClass.Size.Tail))];
        double[][] excesses = [.. classes.Select(jobClass => AtEdges(jobClass.Size.Excess))];
        (Arriving, Present) = (new BinMasses(model, Tails), new BinMasses(model, excesses));

        // E[B; B > x] = x P(B > x) + E[(B − x)⁺] gives each bin's mean size.
        double WorkBeyond(int i) =>
            classes.Select((jobClass, k) => jobClass.Rate * (Edges[i] * Tails[k][i] + excesses[k][i])).Sum();
        double MeanSize(int i) => Math.Clamp((WorkBeyond(i) - WorkBeyond(i + 1)) / Arriving.Masses[i], Edges[i], Edges[i + 1]);
        Middles = [.. Edges.Zip(Edges.Skip(1), (low, high) => (low + high) / 2)];
        Means = [.. Middles.Select((middle, i) => i < Middles.Length - 1 && Arriving.Masses[i] > 0 ? MeanSize(i) : middle)];
    }

    /// <summary>Bin i holds the sizes above edge i, up to edge i + 1. Jobs of size 0 delay nobody and are left out.</summary>
    public double[] Edges { get; }

    public double[] Means { get; }

    public double[] Middles { get; }

    /// <summary>P(B_k &gt; edge i), by class and edge.</summary>
    public double[][] Tails { get; }

    /// <summary>Jobs per unit time.</summary>
    public BinMasses Arriving { get; }

    /// <summary>The load, by the work left of a job that is found present: it has the density Σ λ_k P(B_k &gt; r).</summary>
    public BinMasses Present { get; }

    /// <summary>The bin of a size above 0.</summary>
    public int BinOf(double size) => (int)Math.Clamp(CellOf(size) - _firstCell, 0, Middles.Length - 1);

    private static long CellOf(double size) => (BitConverter.DoubleToInt64Bits(size) + (1L << DroppedBits) - 1) >> DroppedBits;

    private double[] AtEdges(Func<double, double> beyond) =>
        Array.ConvertAll(Edges, edge => double.IsFinite(edge) ? beyond(edge) : 0);

    /// <summary>The mass of each bin, and how the classes share it.</summary>
    internal sealed class BinMasses
    {
        private readonly AliasTable?[] _classes;

        public BinMasses(DpsModel model, double[][] beyond)
        {
            double[][] shares =
            [
                .. Enumerable.Range(0, beyond[0].Length - 1).Select(i =>
                    model.Classes.Select((given, k) => given.Rate * Math.Max(0, beyond[k][i] - beyond[k][i + 1])).ToArray()),
            ];
            Masses = Array.ConvertAll(shares, share => share.Sum() is var mass && mass > 1e-300 ? mass : 0);
            _classes = [.. shares.Select((share, i) => Masses[i] > 0 && share.Length > 1 ? new AliasTable(share) : null)];
        }

        public double[] Masses { get; }

        public int DrawClass(int bin, Draws draws) => _classes[bin]?.Pick(draws.Uniform()) ?? 0;
    }
}
