using System.Numerics;
using DpsCluster.Queueing.Exact;
using static DpsCluster.Queueing.Exact.TailTransform;

namespace DpsCluster.Queueing.Tests.Exact.Renewal;

public class TailTransformTests
{
    [Theory]
    [InlineData(0.01)]
    [InlineData(2.5)]
    [InlineData(1e4)]
    public void A_gamma_law_matches_its_closed_form(double shape) => Compare(Of(Gamma.FromMeanAndScv(1, 1 / shape)), frequency =>
    {
        // 1 − (1 + iω / shape)^−shape, without cancellation.
        double y = frequency / shape, decay = -shape / 2 * Special.Log1P(y * y), angle = shape * Math.Atan(y);
        return OneMinusWave(angle) - Special.ExpM1(decay) * Frequencies.Cis(-angle);
    });

    [Fact]
    public void A_uniform_law_matches_its_closed_form() => Compare(Of(Uniform.FromBounds(0.5, 1.5)), frequency =>
    {
        double half = frequency / 2, lost = half < 0.01 ? half * half / 6 * (1 - half * half / 20) : 1 - Math.Sin(half) / half;
        return OneMinusWave(frequency) + lost * Frequencies.Cis(-frequency);
    });

    [Fact]
    public void Many_atoms_match_their_plain_sum()
    {
        var random = new HardModels(1);
        double[] sizes = [.. Enumerable.Range(0, 200).Select(_ => random.LogUniform(1e-3, 10)).Order()];
        Compare(new AtomTransform(sizes, Array.ConvertAll(sizes, _ => 1.0 / sizes.Length)), frequency =>
            sizes.Aggregate(Complex.Zero, (sum, size) => sum + OneMinusWave(frequency * size)) / sizes.Length);
    }

    /// <summary>The trace has a heavy tail, a value that repeats, zeros and a narrow peak.</summary>
    [Fact]
    public void Compressing_a_trace_keeps_its_limited_mean_everywhere()
    {
        var random = new HardModels(2);
        var trace = Empirical.FromValues(Enumerable.Range(0, 100_000).Select(_ => random.OneOf(
            0, 1.5, random.LogUniform(0.7, 0.70001), 1 / (random.LogUniform(1, 2) - 1), random.LogUniform(1e-4, 1))));
        (double[] sizes, double[] masses, bool changed) = TraceCompression.Compress(trace.Parts.Sample.Values);
        Assert.True(changed);
        Assert.InRange(sizes.Length, 1, trace.Breakpoints.Length / 4);

        // The difference is linear between the values and the atoms.
        (int next, double below, double above) = (0, 0, masses.Sum());
        foreach (double size in sizes.Concat(trace.Breakpoints.ToArray()).Order())
        {
            for (; next < sizes.Length && sizes[next] <= size; next++)
            {
                (below, above) = (below + masses[next] * sizes[next], above - masses[next]);
            }

            Near(trace.LimitedMoment(1, size), below + size * above, TraceCompression.Tolerance);
        }
    }

    private static Complex OneMinusWave(double angle) => new(2 * Math.Pow(Math.Sin(angle / 2), 2), Math.Sin(angle));

    /// <param name="complement">1 − E[e^(−iωB)].</param>
    private static void Compare(TailTransform transform, Func<double, Complex> complement)
    {
        for (int band = -20; band <= 15; band++)
        {
            Frequencies frequencies = new BandRule(band, 0, 0).Frequencies(double.PositiveInfinity, 1);
            var values = new Complex[75];
            transform.Fill(frequencies, values, CancellationToken.None);
            for (int node = 5; node < values.Length; node++)
            {
                Complex expected = Frequencies.Integrated(complement(frequencies[node]), frequencies[node]);
                Assert.InRange((values[node] - expected).Magnitude, 0, 1e-12);
            }
        }
    }
}
