using DpsCluster.Queueing.Exact;

namespace DpsCluster.Queueing.Tests.Chains;

public class EagerTolerantTests
{
    private const EagerPolicy Ps = EagerPolicy.ProcessorSharing, Cd = EagerPolicy.CapacityDivision;

    /// <summary>Seeded stable models with phase-type sizes, the tolerant ones of mean near 1.</summary>
    internal static IEnumerable<EagerTolerantModel> Random(
        int count, int seed, EagerPolicy policy, bool isStatic, double eagerSize)
    {
        var random = new Random(seed);
        var laws = new RandomModels { Classes = (2, 2), MostPhases = 2, SizeSpread = 1 };
        for (int i = 0; i < count; i++)
        {
            double admit = 0.2 + 0.8 * random.NextDouble(), idle = random.NextDouble(), load = 0.2 + 0.4 * random.NextDouble();
            var eager = Loaded(load, i % 2 == 0 ? Exp(eagerSize) : RandomModels.Dense(random, 2, eagerSize));
            var tolerant = Loaded((1 - load) * (0.2 + 0.6 * random.NextDouble()), laws.Next(random).Classes[0].Size);
            yield return new EagerTolerantModel(policy, random.Next(1, 5), admit, isStatic ? admit : idle, eager, tolerant);
        }
    }

    [Theory]
    [InlineData(1e-9)]
    [InlineData(0.3)]
    [InlineData(1e3)]
    public void The_chain_agrees_with_the_formula_for_interruptions(double eagerSize)
    {
        foreach (var model in Random(20, 1, Ps, isStatic: true, eagerSize))
        {
            var levels = new TolerantLevels(model, CancellationToken.None);
            var (delay, time) = levels.Eager.Service(levels.AtHead, model.Admit, CancellationToken.None);

            Near(model.Exact(Metric.MeanSojourn, Tolerant), levels.MeanSojourn, 1e-9);
            Near(model.Exact(Metric.SojournGivenSize, Tolerant, 2), levels.MeanWait + delay + time.At(2).Value, 1e-9);
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_chain_has_the_insensitive_eager_law_as_its_marginal(bool shares)
    {
        foreach (var model in Random(20, 2, shares ? Ps : Cd, isStatic: true, 0.2))
        {
            var nearly = new EagerTolerantModel(
                model.Policy, model.Limit, model.Admit, model.Admit - 1e-13, model.Eager, model.Tolerant);

            Near(model.StaticBlocking(model.Admit), model.Exact(Metric.Blocking, Eager), 1e-12);
            Near(model.StaticBlocking(model.Admit), nearly.Exact(Metric.Blocking, Eager), 1e-10);
            Near(model.Exact(Metric.MeanSojourn, Eager), nearly.Exact(Metric.MeanSojourn, Eager), 1e-10);
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_tolerant_distributions_have_the_moments_that_the_chain_gives_directly(bool shares)
    {
        foreach (var model in Random(4, 3, shares ? Ps : Cd, isStatic: false, 0.5))
        {
            // The sums run on into underflow, where alone an answer may be imprecise.
            IEnumerable<double> Over(Metric metric, IEnumerable<double> ats) => new EagerTolerantSolver()
                .Answers(model, [.. ats.Select(at => new Query(metric, Tolerant, at))])
                .Select(answer => answer.Status == Status.Ok || answer.Value < 1e-290 ? answer.Value : double.NaN);
            double mean = model.Exact(Metric.MeanSojourn, Tolerant);
            double[] counts = [.. Enumerable.Range(0, 600).Select(n => (double)n)];
            double[] times = [.. Enumerable.Range(-100, 118).Select(i => Math.Exp(i / 4.0))];
            double Integral(double unit, Metric metric, Func<double, double> weight) =>
                Over(metric, times.Select(t => t * unit)).Zip(times, (value, t) => value * weight(t * unit) * t * unit / 4).Sum();

            Near(model.Tolerant.Rate * mean, Over(Metric.JobsTail, counts).Sum(), 1e-9);
            Near(
                model.Exact(Metric.JobsSecondMoment, Tolerant),
                Over(Metric.JobsPmf, counts).Select((p, n) => p * n * n).Sum(),
                1e-9);
            Near(mean, Integral(mean, Metric.SojournTail, _ => 1), 1e-7);
            Near(mean, Integral(3, Metric.SojournGivenSize, model.Tolerant.Size.Density), 1e-7);
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Simulation_agrees_under_a_dynamic_policy(bool shares)
    {
        foreach (var model in Random(3, 4, shares ? Ps : Cd, isStatic: false, 0.5))
        {
            SimulationAgrees(
                model,
                new(Metric.MeanSojourn, All),
                new(Metric.MeanJobs, All),
                new(Metric.Blocking, All),
                Query.JointPmf([0, 1]),
                new(Metric.SojournGivenSize, Tolerant, 0.5),
                new(Metric.SojournTail, Tolerant, 2));
        }
    }

    [Fact]
    public void Simulation_agrees_with_the_results_for_any_law()
    {
        var uniform = Uniform.FromBounds(0, 2);
        SimulationAgrees(
            new EagerTolerantModel(Ps, 3, 0.8, 0.8, Loaded(0.5, Erlang.FromMean(2, 0.5)), Loaded(0.3, uniform)),
            new(Metric.MeanSojourn, Tolerant),
            new(Metric.SojournGivenSize, All, 0.3),
            new(Metric.SojournTail, Eager, 1));
        var divided = new EagerTolerantModel(Cd, 3, 0.8, 0.8, Loaded(0.5, uniform), Loaded(0.3, uniform));
        SimulationAgrees(divided, new(Metric.Blocking, Eager), new(Metric.JobsPmf, Eager, 2), new(Metric.MeanSojourn, Eager));
        Near(1 / 3.0, divided.Exact(Metric.SojournTail, Eager, 4), 1e-15);
    }

    [Theory]
    [InlineData(1e-9)]
    [InlineData(0.999999)]
    public void With_no_eager_job_admitted_it_is_the_M_M_1_queue(double load)
    {
        var model = new EagerTolerantModel(Cd, 3, 0, 0, Loaded(0.5, Exp(0.1)), Loaded(load, Exp(1)));

        Near(Math.Pow(load, 4), model.Exact(Metric.JobsTail, Tolerant, 3), 1e-8);
        Near(Math.Exp(-70 * (1 - load)), model.Exact(Metric.SojournTail, Tolerant, 70), 1e-8);
        IsRefused(model.Reply("exact", new(Metric.MeanSojourn, Eager)), "no eager job");
    }

    [Theory]
    [InlineData(Eager)]
    [InlineData(Tolerant)]
    public void A_class_with_no_arrivals_is_the_limit_of_a_rare_one(int absent)
    {
        Query[] queries = [new(Metric.MeanSojourn, Eager), new(Metric.MeanSojourn, Tolerant), new(Metric.Blocking, Eager)];
        double[] Solve(double load) => new EagerTolerantSolver().Values(
            new EagerTolerantModel(
                Ps, 3, 0.4, 0.9, Loaded(absent == Eager ? load : 0.4, Exp(0.2)), Loaded(absent == Eager ? 0.4 : load, Exp(1))),
            queries);

        AllNear(Solve(1e-12), Solve(0), 1e-9);
    }

    [Theory]
    [InlineData(300)]
    [InlineData(9999)]
    public void A_wait_too_long_for_a_double_has_no_value(int limit)
    {
        var model = new EagerTolerantModel(Ps, limit, 1, 1, Loaded(30, Exp(1)), Loaded(0, Exp(1)));

        Assert.Equal(Status.Unsupported, model.Reply("exact", new(Metric.MeanSojourn, Tolerant)).Status);
    }

    [Fact]
    public void Beyond_the_chain_only_the_insensitive_results_remain()
    {
        EagerTolerantModel Model(int limit, SizeLaw size) => new(Cd, limit, 1, 1, Loaded(0.5, size), Loaded(0.2, Exp(1)));

        IsRefused(Model(1000, Exp(1)).Reply("exact", new(Metric.MeanSojourn, Tolerant)), "400 states");
        IsRefused(Model(3, Deterministic.FromMean(1)).Reply("exact", new(Metric.MeanSojourn, Tolerant)), "phase-type");
        Near(500, Model(1000, Deterministic.FromMean(1)).Exact(Metric.MeanJobs, Eager), 1e-12);
    }
}
