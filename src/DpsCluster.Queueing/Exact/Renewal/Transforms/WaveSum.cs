using System.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace DpsCluster.Queueing.Exact;

/// <summary>
/// Σ mass · e^(−iω · size) for many sizes at many equally spaced frequencies, to 1e-12 of the mass: each atom is spread over a
/// periodic grid as a Gaussian, and the grid's Fourier transform is divided by the Gaussian's.
/// </summary>
internal static class WaveSum
{
    private const int HalfWidth = 13;

    /// <summary>The β of e^(−β d²) that balances truncation and aliasing on a grid twice as long as the result.</summary>
    private const double Sharpness = 0.75 * Math.PI / HalfWidth;

    private static readonly double[] Bell =
        [.. Enumerable.Range(1 - HalfWidth, 2 * HalfWidth).Select(d => Math.Exp(-Sharpness * d * d))];

    public static void Fill(
        ReadOnlySpan<double> sizes, ReadOnlySpan<double> masses, in Frequencies frequencies, Span<Complex> sums)
    {
        int length = (int)BitOperations.RoundUpToPowerOf2((uint)(2 * sums.Length)), middle = sums.Length / 2;
        var grid = new Complex[length];
        for (int atom = 0; atom < sizes.Length; atom++)
        {
            double size = sizes[atom], cycles = frequencies.Step * size / Math.Tau;
            double position = (cycles - Math.Floor(cycles)) * length, offset = position - Math.Floor(position);
            Complex wave = Frequencies.Cis(-frequencies[middle] * size) * frequencies.Turn(size);

            // e^(−β (d − offset)²) is e^(−β d²) times a geometric sequence in d.
            double height = masses[atom] * Math.Exp(-Sharpness * offset * (offset + 2 * (HalfWidth - 1)));
            double growth = Math.Exp(2 * Sharpness * offset);
            int cell = (int)position + 1 - HalfWidth;
            foreach (double bell in Bell)
            {
                grid[cell++ & (length - 1)] += wave * (height * bell);
                height *= growth;
            }
        }

        Fourier.Forward(grid, FourierOptions.NoScaling);
        for (int node = 0; node < sums.Length; node++)
        {
            double angle = Math.PI * (node - middle) / length;
            double overGaussian = Math.Sqrt(Sharpness / Math.PI) * Math.Exp(angle * angle / Sharpness);
            sums[node] = grid[(node - middle) & (length - 1)] * overGaussian;
        }
    }
}
