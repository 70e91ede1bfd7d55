using DpsCluster.Queueing.Exact;

namespace DpsCluster.Queueing.Tests.Chains;

public class AdmissionApproximationTests
{
    private const EagerPolicy Ps = EagerPolicy.ProcessorSharing;

    private static DpsModel MiceAndElephants(int? limit, SizeLaw? mice = null) =>
        new([Loaded(0.3, mice ?? Exp(1)), Loaded(0.4, Lomax.FromMean(2.5, 10))], limit);

    [Theory]
    [InlineData("short_frequent_limit", true, true, nameof(Metric.MeanSojourn), Tolerant)]
    [InlineData("short_frequent_limit", false, false, nameof(Metric.MeanJobs), Tolerant)]
    [InlineData("short_frequent_limit", true, false, nameof(Metric.Blocking), Eager)]
    [InlineData("short_frequent_limit", false, false, nameof(Metric.Blocking), All)]
    [InlineData("lower_bound", true, false, nameof(Metric.MeanSojourn), Tolerant)]
    [InlineData("upper_bound", true, true, nameof(Metric.MeanJobs), Tolerant)]
    public void The_error_is_of_the_order_of_the_eager_size(string method, bool shares, bool isStatic, string name, int jobClass)
    {
        var metric = Enum.Parse<Metric>(name);
        IEnumerable<double> Errors(double size) => EagerTolerantTests
            .Random(12, 5, shares ? Ps : EagerPolicy.CapacityDivision, isStatic, size)
            .Where(model => model.Limit > 1 || metric != Metric.Blocking) // With one place, the limit's blocking is exact.
            .Select(model => (model.Value(method, metric, jobClass) / model.Exact(metric, jobClass) - 1) / size);

        AllNear(Errors(1e-5), Errors(1e-6), 0.01);
    }

    [Fact]
    public void The_limit_gives_the_distributions_of_an_M_M_1_queue()
    {
        var model = new EagerTolerantModel(Ps, 2, 0.7, 1, Loaded(0.4, Exp(1e-4)), Loaded(0.3, Exp(1)));
        foreach (var metric in new[] { Metric.JobsPmf, Metric.JobsTail, Metric.JobsSecondMoment, Metric.SojournTail })
        {
            Near(model.Exact(metric, Tolerant, 1), model.Value("short_frequent_limit", metric, Tolerant, 1), 1e-3);
        }
    }

    [Fact]
    public void The_bounds_enclose_the_mean_sojourn_time_unless_the_note_says_otherwise()
    {
        foreach (var model in EagerTolerantTests.Random(100, 6, Ps, isStatic: true, 0.05))
        {
            double exact = new TolerantLevels(model, CancellationToken.None).MeanSojourn;
            var upper = model.Reply("upper_bound", new(Metric.MeanSojourn, Tolerant));

            Assert.True(model.Value("lower_bound", Metric.MeanSojourn, Tolerant) < exact);
            Assert.Equal(upper.Note is null, upper.Value > exact);
        }

        Assert.All(EagerTolerantTests.Random(50, 7, Ps, isStatic: false, 0.5), model =>
            Assert.True(model.Value("lower_bound", Metric.MeanSojourn, Tolerant) < model.Exact(Metric.MeanSojourn, Tolerant)));
    }

    [Fact]
    public void The_published_upper_bound_fails_when_eager_busy_periods_vary_much()
    {
        var model = new EagerTolerantModel(Ps, 20, 1, 1, Loaded(0.8, Exp(0.5)), Loaded(0.01, Exp(1)));
        Query query = new(Metric.MeanSojourn, Tolerant);
        var upper = model.Reply("upper_bound", query);

        Assert.Contains("fails", upper.Note, StringComparison.Ordinal);
        Assert.True(upper.Value < 0.7 * model.Exact(Metric.MeanSojourn, Tolerant));
        SimulationAgrees(model, query);
    }

    [Fact]
    public void The_sum_of_Borst_lies_below_the_sojourn_tail_and_meets_it_in_light_traffic()
    {
        var models = new RandomModels
        {
            Sizes = SizeKind.Exponential,
            Arrivals = ArrivalKind.Single,
            WeightSpread = 1,
            Classes = (2, 2),
            Load = (0.1, 0.6),
        };
        foreach (var model in models.Take(10, seed: 8))
        {
            double Gap(DpsModel at) =>
                1 - at.Value("lower_bound", Metric.SojournTail, 0, 2) / at.Exact(Metric.SojournTail, 0, 2);

            Assert.InRange(Gap(model), 0, 1);
            Near(Gap(RandomModels.AtLoad(model, 1e-4)) / 10, Gap(RandomModels.AtLoad(model, 1e-5)), 0.05);
        }
    }

    [Fact]
    public void The_sum_of_Borst_is_its_formula()
    {
        // The residual of this Lomax law has the tail (1 + y / 15)^−1.5.
        double sum = Enumerable.Range(0, 200)
            .Sum(n => 0.3 * Math.Exp(-50.0 / (n + 1)) * Math.Pow(0.4 * Math.Pow(1 + 50.0 / (n + 1) / 15, -1.5), n));

        Near(sum, MiceAndElephants(null).Value("lower_bound", Metric.SojournTail, 0, 50), 1e-13);
    }

    [Theory]
    [InlineData(0, 40, 400)]
    [InlineData(1, 100, 3000)]
    [Trait("Speed", "Slow")]
    public void With_a_limit_simulated_tails_close_on_the_asymptote(int jobClass, double near, double far)
    {
        var model = MiceAndElephants(2);
        Query[] queries = [new(Metric.SojournTail, jobClass, near), new(Metric.SojournTail, jobClass, far)];
        double[] gaps = [.. Simulation.Paths.PathRuns.Simulate(model, queries, 0.01)
            .Select((estimate, i) => Math.Abs(estimate.Value / model.Reply("tail_asymptotic", queries[i]).Value - 1))];

        Assert.True(gaps[1] < 0.06 && gaps[1] < gaps[0] / 2, $"{gaps[0]}, then {gaps[1]}");
    }

    [Theory]
    [InlineData(1)]
    [InlineData(0.5)]
    public void Theorem_4_1_is_the_Laplace_form_of_its_integral(double shape)
    {
        // (1 − ρ) x^r / (ln x)^(1−r) ∫ exp(−(x ln x)^r f(y)) dy / y², with f(y) = μ y^η + (1 − r)(ν − 1) / y.
        double time = shape == 1 ? 1e4 : 1e6, r = shape / (1 + shape), log = Math.Log(time);
        double integral = Enumerable.Range(-3000, 6000).Select(i => Math.Exp(i / 500.0))
            .Sum(y => Math.Exp(-Math.Pow(time * log, r) * (Math.Pow(y / 2, shape) + (1 - r) * 1.5 / y)) / y / 500);

        Near(
            0.3 * Math.Pow(time, r) / Math.Pow(log, 1 - r) * integral,
            MiceAndElephants(null, Weibull.FromScale(shape, 2)).Value("tail_asymptotic", Metric.SojournTail, 0, time),
            0.02);
    }

    [Fact]
    public void Outside_their_assumptions_they_give_the_reason()
    {
        Query tail = new(Metric.SojournTail, 0, 10), mean = new(Metric.MeanSojourn, Tolerant);
        EagerTolerantModel Mixed(EagerPolicy policy, double idle, double eagerSize = 0.1) =>
            new(policy, 3, 0.5, idle, Loaded(0.5, Exp(eagerSize)), Loaded(0.5, Exp(1)));

        IsRefused(MiceAndElephants(3, Lomax.FromMean(3, 1)).Reply("tail_asymptotic", tail), "just one");
        IsRefused(MiceAndElephants(3, Deterministic.FromMean(1)).Reply("tail_asymptotic", tail), "light class");
        IsRefused(MiceAndElephants(null, Erlang.FromMean(2, 1)).Reply("tail_asymptotic", tail), "exponential or weibull");
        IsRefused(MiceAndElephants(null).Reply("tail_asymptotic", tail with { At = 1 }), "above 1");
        IsRefused(MiceAndElephants(3).Reply("lower_bound", tail), "no limit");
        IsRefused(Mixed(EagerPolicy.CapacityDivision, 0.5).Reply("lower_bound", mean), "policy ps");
        IsRefused(Mixed(Ps, 1).Reply("upper_bound", mean), "admit_idle");
        IsRefused(Mixed(Ps, 0.5, eagerSize: 5).Reply("upper_bound", mean), "unstable");
        IsRefused(MiceAndElephants(3).Reply("short_frequent_limit", mean), "eager_tolerant");
    }
}
