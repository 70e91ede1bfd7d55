namespace DpsCluster.Queueing.Exact;

/// <summary>
/// A block of nodes of the midpoint rule on one band of frequencies. Band n has the edge 4ⁿ, and a window that rises smoothly
/// at a quarter of the edge and falls at the edge, so that the windows of all bands add up to 1.
/// </summary>
/// <param name="Level">Each level has some 1.45 times the nodes of the last. No two have steps in a simple ratio.</param>
internal readonly record struct BandRule(int Band, int Level, int Block)
{
    public const int Levels = 24;

    /// <summary>Bands run from −Outermost to Outermost, which leaves doubles some room on either side.</summary>
    public const int Outermost = 460;

    private const int BlockLength = 8192;

    private static readonly double[]?[] Windows = new double[Levels][];

    /// <summary>The window at each node of the block.</summary>
    public ReadOnlySpan<double> Window =>
        WindowOf(Level).AsSpan(Block * BlockLength, Math.Min(BlockLength, Nodes(Level) - Block * BlockLength));

    public static double Edge(int band) => Math.ScaleB(1, 2 * band);

    public static int Blocks(int level) => (Nodes(level) + BlockLength - 1) / BlockLength;

    /// <param name="radians">The horizon, as the phase that a size there has at the band's edge.</param>
    public Frequencies Frequencies(double radians, int direction)
    {
        double edge = Edge(Band), step = edge * RelativeStep(Level);
        return new((Block * BlockLength + 0.5) * step, step, edge, radians / edge, direction);
    }

    private static double RelativeStep(int level) => Math.Exp(-0.37 * level) / 40;

    private static int Nodes(int level) => (int)(1.9 / RelativeStep(level));

    private static double[] WindowOf(int level) => Windows[level] ??=
        [.. Enumerable.Range(0, Nodes(level)).Select(node => WindowAt((node + 0.5) * RelativeStep(level)))];

    private static double WindowAt(double overEdge) =>
        Special.NormalTail(8.3 * (overEdge - 1)) - Special.NormalTail(8.3 * (4 * overEdge - 1));
}
