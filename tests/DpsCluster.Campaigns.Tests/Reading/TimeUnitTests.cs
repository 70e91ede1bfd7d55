using static DpsCluster.Campaigns.Tests.Typed;

namespace DpsCluster.Campaigns.Tests.Reading;

public class TimeUnitTests
{
    [Theory]
    [InlineData("5ns", 5e-9)]
    [InlineData("250 us", 0.00025)]
    [InlineData("250\u00B5s", 0.00025)]
    [InlineData("250\u00A0\u03BCs", 0.00025)]
    [InlineData("0.9ms", 0.0009)]
    [InlineData("0,9 ms", 0.0009)]
    [InlineData("1 500 ms", 1.5)]
    [InlineData("1e3ms", 1)]
    [InlineData("2s", 2)]
    [InlineData("1.1min", 66)]
    [InlineData("1.1 h", 3960)]
    [InlineData("1min + 2 * 500 ms", 61)]
    [InlineData("1/5ms", 200)]
    [InlineData("min(1min, 2h)", 60)]
    public void A_time_is_the_very_number_of_seconds(string written, double seconds) =>
        Assert.Equal(seconds, Parse(WithMean(written)).Dps().Classes[0].Size.Mean);

    [Theory]
    [InlineData("5 sec", "The units are ns, us, ms, s, min and h")]
    [InlineData("5MS", "The units are")]
    [InlineData("5%ms", "'ms' is neither a number nor an axis")]
    [InlineData("1e308h", "neither a number nor a time")]
    [InlineData("1,500ms", "Write 1.5ms or 1500ms.")]
    [InlineData("1min 30s", "'30s' is out of place")]
    public void What_is_not_clearly_a_time_is_refused(string written, string message) =>
        Assert.Contains(message, Refusal(() => Parse(WithMean(written))), StringComparison.Ordinal);

    [Fact]
    public void On_an_axis_or_in_a_point_file_a_time_stays_a_label()
    {
        var swept = Parse($"sweep: {{t: [5ms, 2 * 1s, 3, 1 min]}}\nwhere: t != 1min\n{WithMean("t")}");
        var listed = Load($"points: p.csv\n{WithMean("t")}", ("p.csv", "t\n5ms\n2 s\n"));

        Assert.Equal(["5ms", "2 * 1s", "3", "1 min"], swept.Grid.Axes[0].Labels);
        Assert.Equal([0.005, 2, 3], swept.Points().Select(point => swept.Model.Build(point).Classes[0].Size.Mean));
        Assert.Equal(["5ms", "2 s"], listed.Grid.Axes[0].Labels);
        Assert.Equal(0.005, listed.Dps().Classes[0].Size.Mean);
    }

    [Fact]
    public void An_axis_that_is_named_like_a_time_keeps_its_meaning()
    {
        Assert.Equal(7, Parse($"sweep: {{5ms: [7]}}\n{WithMean("5ms")}").Dps().Classes[0].Size.Mean);
        Assert.Equal(3, Parse($"sweep: {{h: [4]}}\n{WithMean("7 % h")}").Dps().Classes[0].Size.Mean);
    }

    [Fact]
    public void Lists_ranges_metrics_and_searches_take_times()
    {
        static Campaign With(string one, string two, string none) => Parse($$$"""
            sweep: {t: {from: {{{one}}}, to: {{{two}}}, step: {{{one}}}}}
            model:
              classes:
                - {name: a, load: x, size: {law: empirical, values: [{{{one}}}, t]}}
                - {users: 1, think: {{{none}}}, size: {law: exponential, mean: {{{two}}}}}
            metrics: [sojourn_tail: [{{{two}}}], sojourn_given_size: {from: {{{one}}}, to: {{{two}}}, count: 3}]
            search: {over: {x: {from: 0.1, to: 0.9}}, maximize: x, subject_to: p99('a') <= {{{two}}}}
            """);
        var (timed, plain) = (With("100ms", "200 ms", "0s"), With("0.1", "0.2", "0"));

        Assert.Equal([0.1, 0.2], timed.Points().Select(point => point[0]));
        Assert.Equal(plain.Model.Build([0.2, 0.5]).Identify(), timed.Model.Build([0.2, 0.5]).Identify());
        Assert.Equal(plain.Queries.Resolve([], out _), timed.Queries.Resolve([], out _));
        Assert.Equal(1, timed.Search!.Goal.Constraints[0].Excess.Evaluate([0.2, 0.5, 0.4]));
    }

    private static string WithMean(string mean) =>
        $"model: {{classes: [{{load: 0.5, size: {{law: exponential, mean: '{mean}'}}}}]}}";
}
