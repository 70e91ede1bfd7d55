using static DpsCluster.Campaigns.Tests.Typed;

namespace DpsCluster.Campaigns.Tests.Reading;

/// <summary>Input that can be read otherwise than it was meant.</summary>
public class MisreadingTests
{
    private const string Weighted = $"sweep: {{w: [1]}}\nmodel: {{classes: [{{name: a, load: 0.5, weight: w, {Size}}}]}}";

    [Theory]
    [InlineData("sweep.w=1,4", "'1,4' is read as the one number 1.4. For a list, write [1, 4].")]
    [InlineData("sweep.w=[100 400]", "'100 400' is read as the one number 100400. For a list, write [100, 400].")]
    [InlineData("sweep.w=100,200,300", "number 100200300. For a list, write [100, 200, 300].")]
    [InlineData("sweep.w=[1, 3 -2]", "number 1. For a list, write [3, -2].")]
    [InlineData("sweep.w=1,4ms", "number 0.0014. For a list, write [1, 4ms].")]
    [InlineData("metrics={sojourn_tail: [100 400]}", "number 100400.")]
    [InlineData("metrics.sojourn_tail=1,5", "number 1.5.")]
    [InlineData("model.classes.a.size={law: empirical, values: [64 576]}", "number 64576.")]
    [InlineData("sweep.ww=[0.7]", "nothing uses the axis 'ww', so it changes no result. Did you mean 'w'?")]
    [InlineData("sweep.ll=[0.7]", "--set sweep.ll=[0.7]: nothing uses the axis 'll', so it changes no result. Write")]
    [InlineData("model.classes.a.weight=2", "c.yaml:1:9: nothing uses the axis 'w'")]
    [InlineData("search={over: {x: {from: 1, to: 2}}, minimize: mean_jobs('a')}", "nothing uses the axis 'x'")]
    public void A_likely_slip_gets_a_warning(string option, string warning) =>
        Assert.Contains(warning, Assert.Single(Parse(Weighted, option).Warnings), StringComparison.Ordinal);

    [Theory]
    [InlineData("sweep.w=[1,4]")]
    [InlineData("sweep.w=[1 000, 3 - 2, 5 ms, '1,5']")]
    [InlineData("sweep.w=0,05")]
    [InlineData("model.classes.a.load=0,5")]
    [InlineData("sweep.k=[on, off]", "where=k == 'on'")]
    [InlineData("sweep.k=[1, 2]", "sweep.w={twice: 2 * k}")]
    [InlineData("sweep.k=[1, 2]", "metrics={sojourn_tail: k}")]
    [InlineData("sweep.k=[dps, gps]", "model.discipline=k")]
    [InlineData("sweep.caption=[even]", "zip=[w, caption]")]
    public void What_is_clear_gets_none(params string[] options) => Assert.Empty(Parse(Weighted, options).Warnings);

    [Fact]
    public void An_unused_column_of_numbers_gets_a_warning_and_one_of_captions_does_not()
    {
        var campaign = Load($"points: p.csv\n{Weighted.Split('\n')[1]}", ("p.csv", "case,w,rho\nfirst,1,0.7\n"));
        Assert.Contains("nothing uses the column 'rho'", Assert.Single(campaign.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_unit_that_is_also_an_axis_gets_a_warning() => Assert.Contains(
        "'2h' is read as a time, though h is also an axis. For a product, write 2 * h",
        Assert.Single(Parse(Weighted, "sweep.h=[1]", "model.classes.a.weight=w + h + 2h").Warnings),
        StringComparison.Ordinal);

    [Theory]
    [InlineData("model.classes.a.cpu_shares=100", "Did you mean 'weight'? With 'discipline: gps'")]
    [InlineData("model.classes.a.shares=100", "Did you mean 'weight'? With 'discipline: gps'")]
    [InlineData("model.classes.a.shaer=100", "Did you mean 'share'?")]
    [InlineData("model.cpu_shares=100", "Did you mean 'weight', which belongs in a class?")]
    [InlineData("model.cores=4", "Did you mean 'servers'?")]
    [InlineData("cores=4", "Did you mean 'servers', which belongs in 'model'?")]
    [InlineData("model.classes.a.servers=4", "It belongs in 'model'.")]
    [InlineData("precision=0.1", "It belongs in 'simulation'.")]
    [InlineData("metrics=[latency]", "Did you mean 'mean_sojourn'?")]
    [InlineData("metrics=[percentile]", "Did you mean 'sojourn_quantile'? p50, p99")]
    [InlineData("metrics=[energy]", "unknown metric 'energy'. The choices are mean_jobs, ")]
    [InlineData("model.colour=red", "in a dps model. The choices are type, ")]
    [InlineData("model.classes.a.load=rho", "'rho' is neither a number nor an axis. The only choice is 'w'.")]
    public void A_suggestion_is_what_was_meant_or_there_is_none(string option, string remedy) =>
        Assert.Contains(remedy, Refusal(() => Parse(Weighted, option)), StringComparison.Ordinal);

    [Fact]
    public void A_size_that_no_job_has_gets_its_value_and_a_note()
    {
        var rows = InlineRun.Rows(new InlineRun().Run("""
            model: {classes: [{load: 0.7, size: {law: empirical, values: [1000, 24000], scale: 1e-6}}]}
            metrics: [sojourn_given_size: [100000, 0.024, 0.01, 0.001, 1e-6]]
            """)).Select(placed => placed.Row).ToList();
        string[] notes =
            ["no job is this large: the largest size is 0.024", "", "", "", "no job is this small: the smallest size is 0.001"];

        Assert.Equal(100000 / 0.3, rows[0].Value, 1e-3);
        Assert.All(rows, row => Assert.Equal(Queueing.Status.Ok, row.Status));
        Assert.Equal(notes.SelectMany(note => new[] { note, note }), rows.Select(row => row.Note.Split(';')[0]));
    }

    [Theory]
    [InlineData("seed=1 seed=2 seed=1", "name=x", "seed=1 seed=2 seed=1 name=x")]
    [InlineData("seed=1 seed=2", "seed=1", "seed=1 seed=2 seed=1")]
    [InlineData("seed=1 name=x", "name=x", "seed=1 name=x")]
    [InlineData("seed= seed=2", "seed=", "seed= seed=2 seed=")]
    [InlineData("sweep.w[0]= sweep.w[0]=5", "sweep.w[0]= seed=3", "sweep.w[0]= sweep.w[0]=5 seed=3")]
    [InlineData("model.classes.a= seed=2", "model.classes.a=", "model.classes.a= seed=2")]
    public void Further_overrides_follow_the_stored_ones(string stored, string more, string all) =>
        Assert.Equal(all.Split(' '), Overrides.Extend(stored.Split(' '), more.Split(' ')));
}
