using DpsCluster.Queueing;
using static DpsCluster.Campaigns.Tests.Typed;

namespace DpsCluster.Campaigns.Tests.Reading;

public class ModelTests
{
    private const string Two = "size: {law: exponential, mean: 2}";

    [Theory]
    [InlineData($"classes: [{{rate: 0.125, {Two}}}, {{load: 0.375, {Size}}}]")]
    [InlineData($"load: 0.625, classes: [{{share: 1, {Two}}}, {{share: 3, {Size}, batch: {{law: geometric, mean: 4}}}}]")]
    [InlineData($"rate: 0.5, classes: [{{share: 25, {Two}}}, {{share: 75, {Size}}}]")]
    [InlineData($"rate: 0.25, batches: [{{p: 1/2, jobs: [1, 1]}}, {{p: 1/2, jobs: [0, 2]}}], classes: [{{{Two}}}, {{{Size}}}]")]
    [InlineData($"load: 0.625, batches: [{{p: 1, jobs: [1, 3]}}], classes: [{{{Two}}}, {{{Size}}}]")]
    public void Every_way_to_give_arrivals_counts_jobs(string model) =>
        Assert.Equal([0.125, 0.375], Parse($"model: {{{model}}}").Dps().Classes.Select(jobClass => jobClass.Rate));

    [Theory]
    [InlineData("exponential, mean: 2", 2, 8)]
    [InlineData("exponential, rate: 2", 0.5, 0.5)]
    [InlineData("deterministic, mean: 3", 3, 9)]
    [InlineData("erlang, phases: 0.1 * 40, mean: 2", 2, 5)]
    [InlineData("hyperexponential, probabilities: [1/4, 3/4], means: [4, 2]", 2.5, 14)]
    [InlineData("hyperexponential, mean: 2, scv: 4", 2, 20)]
    [InlineData("phase_type, initial: [1, 0], generator: [[-1, 1], [0, -0.5]]", 3, 14)]
    [InlineData("gamma, mean: 2, scv: 0.5", 2, 6)]
    [InlineData("lognormal, mean: 2, scv: 3", 2, 16)]
    [InlineData("uniform, min: 0, max: 3", 1.5, 3)]
    [InlineData("weibull, shape: 0.5, mean: 2", 2, 24)]
    [InlineData("weibull, shape: 0.5, scale: 2", 4, 96)]
    [InlineData("lomax, shape: 3, mean: 2", 2, 16)]
    [InlineData("lomax, shape: 3, scale: 2", 1, 4)]
    [InlineData("pareto, shape: 3, mean: 3", 3, 12)]
    [InlineData("pareto, shape: 3, min: 4", 6, 48)]
    [InlineData("pareto, shape: 3, min: 1, max: 2", 9.0 / 7, 12.0 / 7)]
    [InlineData("empirical, values: [0, 1, 5]", 2, 26.0 / 3)]
    [InlineData("empirical, values: [1, 3], scale: 2", 4, 20)]
    public void A_size_law_takes_its_parameters_by_name(string law, double mean, double secondMoment)
    {
        var size = Parse($"model: {{classes: [{{load: 0.5, size: {{law: {law}}}}}]}}").Dps().Classes[0].Size;
        Assert.Equal(mean, size.Mean, 1e-10);
        Assert.Equal(secondMoment, size.Moment(2), 1e-10);
    }

    [Theory]
    [InlineData("fixed, size: 3", 3, 6)]
    [InlineData("geometric, mean: 3", 3, 12)]
    [InlineData("poisson, mean: 3", 3, 8)]
    [InlineData("uniform, min: 2, max: 3", 2.5, 4)]
    [InlineData("table, sizes: [1, 5], probabilities: [0.75, 0.25]", 2, 5)]
    public void A_batch_law_takes_its_parameters_by_name(string law, double mean, double pairs)
    {
        var batch = Parse(Model, $"model.classes.0.batch={{law: {law}}}").Dps().Classes[0].Batch!;
        Assert.Equal(mean, batch.Mean, 1e-10);
        Assert.Equal(pairs, batch.FactorialMoment(2), 1e-10);
    }

    [Fact]
    public void Options_may_be_tables_numbers_words_and_expressions_over_other_axes()
    {
        var swept = Parse("""
            sweep:
              n: [3]
              pattern: {apart: [{p: 1/2, jobs: [n, 0]}, {p: 1/2, jobs: [0, n]}], together: [{p: 1, jobs: [n, 1]}]}
              favour: {even: 1, strong: 10 * n}
              kind: [exponential, deterministic]
              room: [5, none]
            model: {load: 0.5, limit: room, batches: pattern,
              classes: [{weight: favour/2, size: &s {law: kind, mean: n}}, {size: *s}]}
            """);
        var plain = Parse("""
            model: {load: 0.5, batches: [{p: 1, jobs: [3, 1]}],
              classes: [{weight: 15, size: &s {law: deterministic, mean: 3}}, {size: *s}]}
            """);

        Assert.Equal(16, swept.Models().Distinct().Count());
        Assert.Equal(plain.Models()[0], swept.Models()[^1]);
        Assert.Equal(5, swept.Dps().Limit);
    }

    [Fact]
    public void A_law_that_depends_on_no_axis_is_built_once()
    {
        var campaign = Parse(Model, "sweep.w=[1, 2]", "model.classes.0.weight=w");
        Assert.Same(campaign.Dps(0).Classes[0].Size, campaign.Dps(1).Classes[0].Size);
    }

    [Fact]
    public void A_bad_value_or_option_spoils_only_its_own_points()
    {
        var campaign = Load("""
            sweep: {w: [0, 1], law: {heavy: {law: lomax, shape: 0.8, mean: 1}, light: {law: exponential, mean: 1}}}
            model: {classes: [{name: web, load: 0.5, weight: w, size: law}]}
            """);

        Assert.StartsWith("class web: weight is 0", Assert.Throws<ModelException>(() => campaign.Dps(1)).Message);
        Assert.StartsWith("class web: shape is 0.8", Assert.Throws<ModelException>(() => campaign.Dps(2)).Message);
        Assert.Equal(0.5, campaign.Dps(3).Load);
    }

    [Fact]
    public void An_eager_tolerant_model_can_sweep_its_policy()
    {
        var campaign = Parse($$"""
            sweep: {policy: [cd, ps]}
            model: {type: eager_tolerant, policy: policy, limit: 8, admit: 0.5,
              eager: {load: 0.5, {{Two}} }, tolerant: {rate: 0.1, {{Size}} } }
            """);
        var model = (EagerTolerantModel)campaign.Model.Build(campaign.At(0));

        Assert.Equal(["eager", "tolerant"], campaign.Model.ClassNames);
        Assert.Equal(
            (EagerPolicy.CapacityDivision, 8, 0.5, 0.5, 0.25, 0.1),
            (model.Policy, model.Limit, model.Admit, model.AdmitIdle, model.Eager.Rate, model.Tolerant.Rate));
        Assert.Equal(EagerPolicy.ProcessorSharing, ((EagerTolerantModel)campaign.Model.Build(campaign.At(1))).Policy);
    }

    [Fact]
    public void Queries_come_by_metric_then_at_then_class_and_once_each()
    {
        var campaign = Parse($$"""
            sweep: {n: [2, -1]}
            model: {classes: [&c {load: 0.2, {{Size}} }, *c]}
            metrics: [mean_jobs, jobs_tail: [1, n + 0.5 * n], mean_jobs, joint_pmf: [[n, 5]], jobs_pmf: {from: 7, to: 7, step: 1}]
            """);
        Query[] expected =
        [
            new(Metric.MeanJobs, 0), new(Metric.MeanJobs, 1), new(Metric.MeanJobs, Query.AllClasses),
            new(Metric.JobsTail, 0, 1), new(Metric.JobsTail, 1, 1), new(Metric.JobsTail, 0, 3), new(Metric.JobsTail, 1, 3),
            Query.JointPmf([2, 5]), new(Metric.JobsPmf, 0, 7), new(Metric.JobsPmf, 1, 7),
        ];

        Assert.Equal(expected, campaign.Queries.Resolve(campaign.At(0), out string? fault));
        Assert.Null(fault);
        Assert.Equal(expected.Length, campaign.Queries.Resolve(campaign.At(1), out fault).Length);
        Assert.StartsWith("jobs_tail is asked at -1.5", fault);
    }

    [Fact]
    public void Settings_have_their_defaults_and_counts_have_64_bits()
    {
        var plain = Parse(Model);
        var set = Parse($$"""
            name: Größe / 2
            seed: 9007199254740993
            methods: [simulation, exact, simulation]
            simulation: {precision: 1e-3, confidence: 0.9, max_jobs: 4e9, jobs: 4000000.0, control_variates: false}
            outliers: {threshold: 0.1}
            {{Model}}
            """);

        Assert.Equal(("c", 1, 0.05, new SimulationSettings()), (plain.Name, plain.Seed, plain.Threshold, plain.Simulation));
        Assert.Equal([Methods.Exact], plain.Methods);
        Assert.Equal(("Größe / 2", 9007199254740993, 0.1), (set.Name, set.Seed, set.Threshold));
        Assert.Equal(
            new() { Precision = 0.001, Confidence = 0.9, MaxJobs = 4_000_000_000, Jobs = 4_000_000, ControlVariates = false },
            set.Simulation);
        Assert.Equal([Methods.Simulation, Methods.Exact], set.Methods);
    }

    [Fact]
    public void Overrides_reach_classes_by_name_or_index_and_leave_aliases_alone()
    {
        var campaign = Parse(
            "model: {limit: 3, classes: [{name: web, load: 0.2, size: &s {law: exponential, mean: 1}}, "
            + "{name: api, load: 0.2, size: *s}]}",
            "model.classes.api.weight=3", "model.classes.0.size.mean=1/4", "model.classes[1].load=0.5", "model.limit=",
            "Simulation.max-jobs=9");

        Assert.Equal([(1, 0.25, 0.2), (3, 1, 0.5)], campaign.Dps().Classes.Select(c => (c.Weight, c.Size.Mean, c.Load)));
        Assert.Equal((null, 9), (campaign.Dps().Limit, campaign.Simulation.MaxJobs));
    }
}
