using DpsCluster.Reports.Html;

namespace DpsCluster.Reports.Tests;

public sealed class ThinningTests
{
    [Theory]
    [InlineData("no axes", "")]
    [InlineData("one axis", "load w:9")]
    [InlineData("grid", "load:4, w:3")]
    [InlineData("zipped", "load w:3")]
    [InlineData("sampled", "load w:60")]
    [InlineData("searched", "load:4")]
    public void Dimensions_are_the_axes_that_move_together(string sweep, string expected)
    {
        var grid = Sweeps.Compute(sweep).Campaign.Grid;
        var dimensions = Dimension.Of(grid).Where(dimension => dimension.Count > 1);

        Assert.Equal(expected, string.Join(", ",
            dimensions.Select(found => $"{string.Join(' ', found.Axes.Select(axis => grid.Axes[axis].Name))}:{found.Count}")));
    }

    [Theory]
    [InlineData(50_000)]
    [InlineData(200, 300)]
    [InlineData(3, 20_000)]
    [InlineData(7, 7, 7, 7, 7)]
    [InlineData(2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2)]
    public void What_is_kept_is_a_whole_grid_through_the_worst_point(params int[] counts)
    {
        const int Budget = 1_000;
        long points = counts.Aggregate(1L, (product, count) => product * count), worst = points * 5 / 7;
        var thinning = Thin(counts, Budget, worst, _ => true);

        Assert.InRange(thinning.Kept.Count, Budget / 4, Budget);
        Assert.Equal(counts.Select((_, i) => thinning.Indexes(i).Length).Aggregate((a, b) => a * b), thinning.Kept.Count);
        Assert.Contains(thinning.Kept, kept => kept.Point == worst);
        Assert.All(counts.Index().Where(count => count.Item > 2), count =>
            Assert.Equal((0, count.Item - 1), (thinning.Indexes(count.Index)[0], thinning.Indexes(count.Index)[^1])));
    }

    [Fact]
    public void Points_that_a_filter_dropped_cost_nothing() =>
        Assert.Equal(299, Thin([300, 300], 1_000, worst: 1, point => point % 300 == point / 300 + 1).Kept.Count);

    [Fact]
    public void A_sketch_has_the_counts_and_worst_rows_of_a_full_pass_and_a_whole_grid_of_its_values()
    {
        var results = Computed.Of($$$"""
            sweep: {load: {from: 0.1, to: 1.05, count: 200}, w: {from: 0.1, to: 10, count: 50, scale: log}}
            {{{Computed.Model}}}
            methods: [exact, interpolation, heavy_traffic, light_traffic_1]
            """);
        Digest full = new(results, quick: false, default), sketch = new(results, quick: true, default);

        Assert.True(sketch.IsSketch);
        Assert.Equal(Counts(full), Counts(sketch));
        Assert.All(full.Methods.Zip(sketch.Methods).Skip(1), methods =>
        {
            var listed = methods.Item2.Worst.Select(Key).ToList();
            Assert.NotEmpty(listed);
            Assert.Equal(methods.Item1.Worst.Take(listed.Count).Select(Key), listed);
        });
        var numbers = full.Charted.Kept.ToDictionary(kept => kept.Point, kept => kept.Item.Numbers);
        Assert.InRange(sketch.Charted.Kept.Count, 1_000, numbers.Count / 2);
        Assert.Equal(sketch.Charted.Indexes(0).Length * sketch.Charted.Indexes(1).Length, sketch.Charted.Kept.Count);
        Assert.All(sketch.Charted.Kept, kept => Assert.Equal(numbers[kept.Point], kept.Item.Numbers));

        static string Counts(Digest digest) => string.Join('\n', digest.Methods.Select(method => method.Tally.ToSummary()));

        static (long, double) Key(Campaigns.PlacedRow placed) => (placed.Point, placed.Row.RelError);
    }

    [Fact]
    public void A_thinned_sample_still_covers_its_ranges_evenly()
    {
        var results = Computed.Of(
            $"sweep: {{load: {{from: 0.1, to: 0.9}}, w: {{from: 1, to: 5}}}}\nsample: {{points: 150000}}\n{Computed.Model}");
        var kept = new Digest(results, quick: false, default).Charted.Kept;
        double[] at = new double[2];
        var squares = kept.CountBy(point =>
        {
            results.Campaign.Grid.Locate(point.Point, at);
            return ((int)((at[0] - 0.1) / 0.2), (int)(at[1] - 1));
        }).ToList();

        Assert.InRange(kept.Count, 10_000, 40_000);
        Assert.Equal(16, squares.Count);
        Assert.All(squares, square => Assert.InRange(16.0 * square.Value / kept.Count, 0.95, 1.05));
    }

    [Fact]
    public void Long_labels_and_a_note_in_every_row_do_not_swell_the_page()
    {
        string labels = string.Join(", ", Enumerable.Range(0, 6_000).Select(i => $"'{new string('<', 190)}{i}': 1"));
        byte[] html =
            Computed.Of($"sweep: {{w: {{{labels}}}, load: {{from: 1, to: 2, count: 20}}}}\n{Computed.Model}").As(".html");

        Assert.InRange(html.Length, 5_000_000, 10_000_000);
    }

    [Fact]
    public void A_metric_asked_at_very_many_values_is_thinned_too()
    {
        var results = Computed.Of(
            $"sweep: {{load: [1.5], w: [1]}}\n{Computed.Model}\n"
            + "metrics: [mean_jobs, sojourn_given_size: {from: 1, to: 30000, step: 1}]");
        var questions = new Questions(results.Campaign);

        Assert.Equal(8, questions.Step);
        Assert.Equal(1 + 30_000 / 8, questions.Kept.Count);
    }

    private static Thinning<long> Thin(int[] counts, int budget, long worst, Func<long, bool> exists)
    {
        Dimension[] dimensions =
            [.. counts.Select((count, i) => new Dimension(counts[(i + 1)..].Aggregate(1L, (a, b) => a * b), count, [], true))];
        var thinning = new Thinning<long>(dimensions, budget, pointCost: 1, _ => 0, [worst]);
        for (long point = 0; point < dimensions[0].Stride * counts[0]; point++)
        {
            if (exists(point) && thinning.Wants(point))
            {
                thinning.Add(point, point);
            }
        }

        return thinning;
    }
}
