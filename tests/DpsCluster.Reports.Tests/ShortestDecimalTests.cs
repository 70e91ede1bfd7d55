using System.Globalization;
using System.Text;

namespace DpsCluster.Reports.Tests;

public sealed class ShortestDecimalTests
{
    private const int Draws = 1_000_000;

    private readonly Random _random = new(1);

    [Fact]
    public void Numbers_of_every_size_are_written_as_dotnet_writes_them() =>
        AssertSame(Draw(() => Math.ScaleB(_random.NextDouble() - 0.5, _random.Next(-45, 60))));

    [Fact]
    public void So_are_short_decimals_and_their_neighbours() => AssertSame(WithNeighbours(Draw(() => double.Parse(
        $"{_random.NextInt64(1L << _random.Next(1, 57))}e{_random.Next(-28, 16)}", CultureInfo.InvariantCulture))));

    [Fact]
    public void So_are_binary_fractions_which_may_lie_midway_between_two_decimals() =>
        AssertSame(Draw(() => Math.ScaleB(_random.NextInt64(1L << _random.Next(1, 54)), -_random.Next(60))));

    [Fact]
    public void So_are_the_edges() => AssertSame(WithNeighbours(
    [
        0, double.MaxValue, double.NaN, double.PositiveInfinity,
        .. Enumerable.Range(-30, 60).Select(power => double.Parse($"1e{power}", CultureInfo.InvariantCulture)),
    ]));

    [Fact]
    public void Powers_of_two_read_back_even_where_dotnets_own_text_does_not()
    {
        var powers = Enumerable.Range(-1074, 2098).Select(power => Math.ScaleB(1, power));
        double[] numbers = [.. WithNeighbours(powers.SelectMany(power => new[] { power, -power }))];
        Assert.All(numbers, number => Assert.Equal(number, double.Parse(Written(number), CultureInfo.InvariantCulture)));
        Assert.Equal("2.9802322387695312E-08", Written(Math.ScaleB(1, -25)));
        AssertSame(numbers);

        static string Written(double number)
        {
            byte[] text = new byte[ShortestDecimal.MostBytes];
            return Encoding.UTF8.GetString(text, 0, ShortestDecimal.Write(number, text));
        }
    }

    private static IEnumerable<double> Draw(Func<double> one) => Enumerable.Range(0, Draws).Select(_ => one());

    private static IEnumerable<double> WithNeighbours(IEnumerable<double> numbers) =>
        numbers.SelectMany(number => new[] { Math.BitDecrement(number), number, Math.BitIncrement(number) });

    /// <summary>Where .NET's text reads back as another number, ours must read back as the right one.</summary>
    private static void AssertSame(IEnumerable<double> numbers)
    {
        byte[] ours = new byte[ShortestDecimal.MostBytes], theirs = new byte[ShortestDecimal.MostBytes];
        Assert.DoesNotContain(numbers, number =>
        {
            Assert.True(number.TryFormat(theirs, out int length, provider: CultureInfo.InvariantCulture));
            ReadOnlySpan<byte> usual = theirs.AsSpan(0, length), written = ours.AsSpan(0, ShortestDecimal.Write(number, ours));
            return !usual.SequenceEqual(written) && (ReadsBack(usual) || !ReadsBack(written));

            bool ReadsBack(ReadOnlySpan<byte> text) => double.Parse(text, CultureInfo.InvariantCulture).Equals(number);
        });
    }
}
