using System.Numerics;

namespace DpsCluster.Queueing.Exact;

/// <summary>Equally spaced frequencies of one band, all between 0 and twice its edge.</summary>
/// <param name="Horizon">The size from which <see cref="Turn"/> sets in.</param>
/// <param name="Direction">1 or −1: which way it turns.</param>
internal readonly record struct Frequencies(double First, double Step, double Edge, double Horizon, int Direction)
{
    public double this[int node] => First + node * Step;

    /// <summary>e^(i · angle).</summary>
    public static Complex Cis(double angle)
    {
        (double sin, double cos) = Math.SinCos(angle);
        return new(cos, sin);
    }

    /// <summary>value / (iω).</summary>
    public static Complex Integrated(Complex value, double frequency) =>
        new(value.Imaginary / frequency, -value.Real / frequency);

    /// <summary>The frequencies to ask of a law so as to get the transform of its sizes times a factor.</summary>
    public Frequencies Scaled(double factor) => new(First * factor, Step * factor, Edge * factor, Horizon / factor, Direction);

    /// <summary>
    /// The factor on the wave of a jump or corner at a size: 1 up to the horizon, and smoothly to ±i at twice that. The mean
    /// over both directions has no term with one distant wave, and keeps the products of a wave and its neighbour's conjugate.
    /// </summary>
    public Complex Turn(double size) =>
        size <= Horizon ? Complex.One
        : size >= 2 * Horizon ? new(0, Direction)
        : Cis(Direction * Math.PI / 2 * Special.NormalTail(16 * (1.5 - size / Horizon)));

    /// <summary>e^(−iω · size) at a node, turned, and the factor from each node to the next.</summary>
    public (Complex Wave, Complex Advance) WaveOf(double size) => (Cis(-First * size) * Turn(size), Cis(-Step * size));
}
