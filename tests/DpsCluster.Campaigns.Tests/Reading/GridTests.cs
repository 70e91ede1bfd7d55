using System.Globalization;
using DpsCluster.Tests;
using static DpsCluster.Campaigns.Tests.Typed;

namespace DpsCluster.Campaigns.Tests.Reading;

public class GridTests
{
    [Theory]
    [InlineData("{from: 0, to: 0.3, step: 0.1}", new[] { 0, 0.1, 0.2, 0.3 })]
    [InlineData("{from: 0.1, to: 0.95, step: 0.3}", new[] { 0.1, 0.4, 0.7 })]
    [InlineData("{from: 0.3, to: -0.15, step: -0.15}", new[] { 0.3, 0.15, 0, -0.15 })]
    [InlineData("{from: 0, to: 1, step: 1/3}", new[] { 0, 1.0 / 3, 2.0 / 3, 1 })]
    [InlineData("{from: 0.1, to: 0.7, count: 4}", new[] { 0.1, 0.3, 0.5, 0.7 })]
    [InlineData("{from: 0, to: 1, count: 4}", new[] { 0, 1.0 / 3, 2.0 / 3, 1 })]
    [InlineData("{from: 1e-30, to: 4e-30, step: 1e-30}", new[] { 1e-30, 2e-30, 3e-30, 4e-30 })]
    [InlineData("{from: 1e30, to: 3.5e30, step: 1e30}", new[] { 1e30, 2e30, 3e30 })]
    [InlineData("{from: 0.999997, to: 0.999999, step: 1e-6}", new[] { 0.999997, 0.999998, 0.999999 })]
    [InlineData("{from: 2, to: 2, step: 1}", new[] { 2.0 })]
    [InlineData("{from: 2, to: 5, count: 1}", new[] { 2.0 })]
    [InlineData("{from: 0.25, to: 4, count: 5, scale: log}", new[] { 0.25, 0.5, 1, 2, 4 })]
    [InlineData("{from: 1e9, to: 1e-9, count: 7, scale: log}", new[] { 1e9, 1e6, 1e3, 1, 1e-3, 1e-6, 1e-9 })]
    [InlineData("{from: 3, to: 243, count: 5, scale: log}", new[] { 3.0, 9, 27, 81, 243 })]
    [InlineData("{from: 2^-60, to: 1, count: 3, scale: log}", new[] { 1.0 / (1L << 60), 1.0 / (1 << 30), 1 })]
    [InlineData("[1e-3, 1/4, '2', 1_000, 5%, sqrt(4)]", new[] { 0.001, 0.25, 2, 1000, 0.05, 2 })]
    [InlineData("[1,2]", new[] { 1.0, 2 })]
    [InlineData("[1,2,-3]", new[] { 1.0, 2, -3 })]
    [InlineData("[1,2,3, 4,5,6]", new[] { 1.0, 2, 3, 4, 5, 6 })]
    [InlineData("[0.5,1, 2]", new[] { 0.5, 1, 2 })]
    [InlineData("0.5", new[] { 0.5 })]
    public void An_axis_has_exactly_these_values(string axis, double[] values) => Assert.Equal(values, Values(axis));

    [Fact]
    public void A_stepped_range_equals_the_list_of_its_decimals()
    {
        var random = new Random(1);
        for (int round = 0; round < 300; round++)
        {
            decimal unit = new(1, 0, 0, false, (byte)random.Next(10)), from = random.Next(-999, 999) * unit;
            decimal step = random.Next(1, 99) * unit * (random.Next(2) * 2 - 1);
            int count = random.Next(2, 40);
            double[] listed = [.. Enumerable.Range(0, count)
                .Select(
                    i => double.Parse((from + i * step).ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture))];
            decimal to = from + (count - 1) * step;

            Assert.Equal(listed, Values(FormattableString.Invariant($"{{from: {from}, to: {to}, step: {step}}}")));
            Assert.Equal(listed, Values(FormattableString.Invariant($"{{from: {from}, to: {to + step * 0.9m}, step: {step}}}")));
            Assert.Equal(listed, Values(FormattableString.Invariant($"{{from: {from}, to: {to}, count: {count}}}")));
        }
    }

    [Fact]
    public void A_finer_or_longer_log_range_keeps_the_values_it_shares()
    {
        var coarse = Values("{from: 0.1, to: 10, count: 21, scale: log}").ToHashSet();
        Assert.Subset(Values("{from: 0.1, to: 10, count: 41, scale: log}").ToHashSet(), coarse);
        Assert.Subset(Values("{from: 1000, to: 0.01, count: 51, scale: log}").ToHashSet(), coarse);
    }

    [Fact]
    public void The_last_axis_is_fastest_and_a_zip_stands_where_its_first_axis_does() => Assert.Equal(
        [[1, 5, 10], [1, 6, 10], [2, 5, 20], [2, 6, 20]],
        Parse($"sweep: {{a: [1, 2], b: [5, 6], c: [10, 20]}}\nzip: [[c, a]]\n{Model}").Points());

    [Theory]
    [InlineData("a + 0.2 <= 0.3 and burst == 'no'", new long[] { 0 })]
    [InlineData("burst != no", new long[] { 1, 3, 5 })]
    [InlineData("not (0.1 < a < 0.3) && 'yes' = burst", new long[] { 1, 5 })]
    [InlineData("[a > 0.1, burst > 1 or a == 0.3]", new long[] { 3, 4, 5 })]
    public void Where_drops_points_and_keeps_their_numbers(string where, long[] kept)
    {
        var grid = Parse($"sweep: {{a: [0.1, 0.2, 0.3], burst: {{no: 1, yes: 4}}}}\nwhere: {where}\n{Model}").Grid;
        Assert.Equal(kept, Enumerable.Range(0, 6).Select(point => (long)point).Where(point => grid.Locate(point, new double[2])));
    }

    [Fact]
    public void Two_axes_of_laws_compare_by_label() => Assert.Equal(
        [[0, 1], [1, 0]],
        Parse($"sweep: {{a: {{x: {{law: e}}, y: {{law: d}}}}, b: {{y: {{law: d}}, x: {{law: e}}}}}}\nwhere: a == b\n{Model}")
            .Points());

    [Fact]
    public void A_sample_fills_its_ranges_evenly_and_a_larger_one_starts_with_it()
    {
        const string Text =
            $"sweep: {{a: {{from: 0, to: 1}}, b: {{from: 0.01, to: 100, scale: log}}, k: {{from: 1, to: 4, step: 1}}}}\n{Model}";
        double[][] points = Parse(Text, "sample.points=1000").Points();

        Assert.Equal(points[..100], Parse(Text, "sample.points=100").Points());
        var cells = points.CountBy(point => ((int)(point[0] * 4), Math.Floor(Math.Log10(point[1])), point[2])).ToList();
        Assert.Equal(64, cells.Count);
        Assert.All(cells, cell => Assert.InRange(cell.Value, 11, 20));
    }

    [Fact]
    public void Locating_a_point_allocates_nothing()
    {
        var grid = Parse(
            Model, "sweep={a: {from: 0, to: 1, count: 1000}, b: {from: 1e-30, to: 9, count: 1e6, scale: log}}",
            "where=a < b").Grid;
        double[] coordinates = new double[2];
        Assert.Equal(0, Allocation.Of(() =>
        {
            for (long point = 0; point < grid.Count; point += 999_983)
            {
                grid.Locate(point, coordinates);
            }
        }));
    }

    [Theory]
    [InlineData("a", "a == b and b == c", null)]
    [InlineData("a + b - c - 1998", "a > 0", null)]
    [InlineData("-a", "a > 0", "points tried across the grid is dropped or invalid")]
    [InlineData("a", "a + b + c > 3000", "'where' drops each of 2,000,000 points tried")]
    public void A_billion_points_are_loaded_only_if_one_is_valid(string weight, string where, string? refusal)
    {
        string text = $"sweep: {{a: &r {{from: 1, to: 1000, step: 1}}, b: *r, c: *r}}\nwhere: {where}\n"
            + $"model: {{classes: [{{load: 0.5, weight: {weight}, {Size}}}]}}";
        if (refusal is null)
        {
            Assert.Equal(1_000_000_000, Load(text).Grid.Count);
        }
        else
        {
            Assert.Contains(refusal, Refusal(() => Load(text)));
        }
    }

    [Fact]
    public void A_lone_valid_point_of_a_small_grid_is_found() => Assert.All(Enumerable.Range(1, 30), valid => Assert.Single(
        Load($"sweep: {{a: {{from: 1, to: 30, step: 1}}}}\nwhere: a == {valid}\n{Model}").Points()));

    private static double[] Values(string axis) => [.. Parse($"sweep:\n  x: {axis}\n{Model}").Points().Select(point => point[0])];
}
