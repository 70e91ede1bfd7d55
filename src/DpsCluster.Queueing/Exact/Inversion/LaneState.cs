using System.Numerics;

namespace DpsCluster.Queueing.Exact;

/// <summary>Complex variables, each in many lanes: a row of real parts, then one of imaginary parts.</summary>
internal sealed class LaneState(int variables, int lanes)
{
    /// <summary>Rows are padded to whole vectors of the greatest width.</summary>
    public int Stride { get; } = (lanes + 7) / 8 * 8;

    public int Lanes => lanes;

    public double[] Values { get; } = new double[2 * variables * ((lanes + 7) / 8 * 8)];

    public Complex this[int variable, int lane]
    {
        get => new(Values[2 * variable * Stride + lane], Values[(2 * variable + 1) * Stride + lane]);
        set => (Values[2 * variable * Stride + lane], Values[(2 * variable + 1) * Stride + lane]) = (value.Real, value.Imaginary);
    }
}
