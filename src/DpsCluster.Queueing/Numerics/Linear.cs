namespace DpsCluster.Queueing;

/// <summary>Interpolation with the same bits on every processor, which <c>double.Lerp</c> lacks: it fuses where it can.</summary>
internal static class Linear
{
    public static double Between(double start, double end, double share) => start + (end - start) * share;
}
