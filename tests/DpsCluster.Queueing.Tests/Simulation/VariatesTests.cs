using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;

namespace DpsCluster.Queueing.Tests.Simulation;

public class VariatesTests
{
    private const double Ulp = 2.3e-16;

    [Fact]
    public void Log_is_right_to_the_last_places_over_the_whole_range()
    {
        var random = new Random(1);
        double[] values =
        [
            double.Epsilon, 1e-310, 1e-300, 1, Math.BitDecrement(1), Math.BitIncrement(1), Math.Sqrt(0.5), double.MaxValue,
            .. Enumerable.Range(0, 20_001).Select(i => Math.Exp((random.NextDouble() - 0.5) * (i % 2 == 0 ? 2 : 1400))),
        ];
        double[] logs = [.. values];
        BlockMath.Log(logs);
        Assert.All(values.Zip(logs), pair => Assert.Equal(Math.Log(pair.First), pair.Second, 3 * Ulp * Math.Abs(pair.Second)));
    }

    [Fact]
    public void Exp_is_right_to_the_last_places_and_saturates()
    {
        var random = new Random(1);
        double[] values =
            [0, 709.7, -744, .. Enumerable.Range(0, 20_000).Select(i => (random.NextDouble() - 0.5) * (i % 2 == 0 ? 2 : 1400))];
        double[] powers = [.. values], extremes = [double.NegativeInfinity, -1e9, 710, 1e300];
        BlockMath.Exp(powers);
        BlockMath.Exp(extremes);
        Assert.All(
            values.Zip(powers), pair => Assert.Equal(Math.Exp(pair.First), pair.Second, 2 * Ulp * pair.Second + double.Epsilon));
        Assert.Equal([0, 0, double.PositiveInfinity, double.PositiveInfinity], extremes);
    }

    [Fact]
    public void Sine_and_cosine_are_right_all_the_way_round()
    {
        for (int step = -500; step <= 500; step++)
        {
            LaneMath<Lanes<double>>.SinCos(step / 1000.0, out var sine, out var cosine);
            Assert.Equal(double.SinPi(step / 500.0), Unsafe.As<Lanes<double>, double>(ref sine), 8 * Ulp);
            Assert.Equal(double.CosPi(step / 500.0), Unsafe.As<Lanes<double>, double>(ref cosine), 8 * Ulp);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(37)]
    [InlineData(512)]
    public void Blocks_of_any_length_follow_their_laws_and_are_uncorrelated(int length)
    {
        var seeds = new RandomStream(1);
        var variates = new Variates(ref seeds);
        Check(variates.Uniform, u => u);
        Check(variates.Exponential, x => 1 - Math.Exp(-x));
        Check(variates.Normal, z => Normal.CDF(0, 1, z));

        void Check(Action<Span<double>> draw, Func<double, double> cdf)
        {
            var sample = new double[100_000 / length * length];
            for (int start = 0; start < sample.Length; start += length)
            {
                draw(sample.AsSpan(start, length));
            }

            // Kolmogorov's statistic passes 2.3 once in 20,000 samples.
            double root = Math.Sqrt(sample.Length);
            double[] ranks = [.. sample.Select(cdf)];
            Assert.InRange(root * ranks.Order().Select((rank, i) => Math.Abs(rank - (i + 0.5) / ranks.Length)).Max(), 0, 2.3);
            foreach (int lag in new[] { 1, 8, 16, 256 })
            {
                Assert.InRange(12 * root * ranks.Zip(ranks.Skip(lag), (a, b) => (a - 0.5) * (b - 0.5)).Average(), -4.5, 4.5);
            }
        }
    }
}
