namespace DpsCluster.Queueing.Simulation;

/// <summary>In-place arithmetic on blocks, with the same bits at every vector width.</summary>
internal static class BlockMath
{
    /// <summary>x becomes scale · x + shift.</summary>
    public static void Affine(Span<double> block, double scale, double shift = 0)
    {
        foreach (ref double value in block)
        {
            value = scale * value + shift;
        }
    }

    public static void Exp(Span<double> block)
    {
        foreach (ref double value in block)
        {
            value = Math.Exp(value);
        }
    }

    /// <summary>The natural logarithm of positive, finite values.</summary>
    public static void Log(Span<double> block)
    {
        foreach (ref double value in block)
        {
            value = Math.Log(value);
        }
    }
}
