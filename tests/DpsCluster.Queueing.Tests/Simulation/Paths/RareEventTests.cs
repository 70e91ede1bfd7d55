using DpsCluster.Queueing.Simulation;
using static DpsCluster.Queueing.Metric;
using static DpsCluster.Queueing.Tests.Simulation.Paths.PathRuns;

namespace DpsCluster.Queueing.Tests.Simulation.Paths;

/// <summary>Models whose answer rests on an event so rare that a run can be both sure of itself and wrong.</summary>
public class RareEventTests
{
    private static readonly SimulationSettings Settings = new() { Precision = 0.05, MaxJobs = 3_000_000 };

    private static readonly Dictionary<string, (QueueModel Model, Query Query, double Truth)> Cases = new()
    {
        ["batch, given the size"] = (RareBatch(0.5, 1e-6), new(SojournGivenSize, 0, 1), 3.178),
        ["job, given the size"] = (BesideRareJob(20, 1e-6, 2000), new(SojournGivenSize, 0, 1), 3.658),
        ["job, second moment"] = (BesideRareJob(100, 1e-7, 5000), new(JobsSecondMoment, 0), 5.823),
        ["job, tolerant mean"] = (BehindEager(RareJob(1e-6, 1000)), new(MeanSojourn, Tolerant), 3.219),

        // With no eager job it is the M/G/1 queue of Pollaczek and Khinchine.
        ["trace, first come"] = (BehindEager(Outlier, eagerLoad: 0), new(MeanSojourn, Tolerant), FirstCome(Outlier, 0.3)),
    };

    public static TheoryData<string> Kinds => [.. Cases.Keys];

    private static SizeLaw Outlier => Empirical.FromValues([1000, .. Enumerable.Repeat(1.0, 999_999)]);

    [Theory]
    [MemberData(nameof(Kinds))]
    [Trait("Speed", "Slow")]
    public void A_row_is_right_or_imprecise(string kind)
    {
        var (model, query, truth) = Cases[kind];
        RightOrImprecise(model, query, truth);
    }

    [Fact]
    public void So_is_a_mean_under_a_limit()
    {
        // With equal weights the product form holds for any law, and an elephant's class has its share of the count.
        var model = new DpsModel([Loaded(0.3, Exp(1)), Loaded(0.3, RareJob(1e-6, 300_000))], limit: 20);
        RightOrImprecise(model, new(MeanJobs, 0), ProductFormMean(0.6, 20) / 2);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void So_is_the_blocking_of_a_rare_batch()
    {
        // A batch of 1,000 loses 990 jobs or more, and single jobs are seldom refused.
        var model = new DpsModel(RareBatch(0.3, 1e-6).Classes, limit: 10);
        Answer[] exact = [default];
        Methods.ExactFormula.Evaluate(model, [new(Blocking, 0)], exact, CancellationToken.None);
        Assert.InRange(exact[0].Value, 0.989e-3, 1.1e-3);
        RightOrImprecise(model, new(Blocking, 0), exact[0].Value);
    }

    [Fact]
    public void A_quantile_that_falls_among_rare_batches_is_never_that_of_single_jobs()
    {
        // One job in 500 comes in a batch of 1,000, and half of those stay for over 500.
        for (int seed = 1; seed <= 4; seed++)
        {
            var (answer, _, high) = Run(RareBatch(0.3, 2e-6), new(SojournQuantile, 0, 0.999), seed);
            Assert.True(answer.Status == Status.Imprecise || high > 500, $"seed {seed}: {answer}");
        }
    }

    [Fact]
    public void A_quantile_on_a_step_says_so()
    {
        var model = new DpsModel([Loaded(1e-6, Empirical.FromValues([1, 100]))], limit: 1);
        var (answer, low, high) = Run(model, new(SojournQuantile, 0, 0.5), seed: 1);
        Assert.Equal(Status.Imprecise, answer.Status);
        Assert.Contains("at a step", answer.Note, StringComparison.Ordinal);
        Assert.Equal((1, 100), (Math.Round(low, 5), Math.Round(high, 4)));
    }

    [Fact]
    public void A_precision_beyond_single_lanes_gets_double_ones()
    {
        var model = new DpsModel([Loaded(0.098, Exp(1)), Loaded(0.882, Exp(1))]);
        var settings = new SimulationSettings { Precision = 1e-4 };
        var (answer, _, _) = SimulationMethod.Run(model, [new(MeanSojourn, All)], settings, 1, CancellationToken.None)[0];
        Assert.Equal(Status.Ok, answer.Status);
        Assert.Equal(50, answer.Value, 50 * 2e-4);
    }

    private static void RightOrImprecise(QueueModel model, Query query, double truth)
    {
        for (int seed = 1; seed <= 4; seed++)
        {
            var (answer, low, high) = Run(model, query, seed);
            Assert.True(
                answer.Status == Status.Imprecise || Math.Abs(answer.Value - truth) <= high - low,
                $"seed {seed}: expected {truth}, got {answer} in [{low}, {high}]");
        }
    }

    private static (Answer, double Low, double High) Run(QueueModel model, Query query, int seed) =>
        SimulationMethod.Run(model, [query], Settings, seed, CancellationToken.None)[0];

    private static Hyperexponential RareJob(double probability, double mean) =>
        Hyperexponential.FromMeans([1 - probability, probability], [1, mean]);

    private static DpsModel RareBatch(double load, double probability) =>
        new([Loaded(load, Exp(1), batch: new TableBatch([1, 1000], [1 - probability, probability]))]);

    private static DpsModel BesideRareJob(double weight, double probability, double mean) =>
        new([Loaded(0.3, Exp(1)), Loaded(0.3, RareJob(probability, mean), weight)]);

    private static EagerTolerantModel BehindEager(SizeLaw size, double eagerLoad = 0.2) =>
        new(EagerPolicy.ProcessorSharing, 3, 1, 1, Loaded(eagerLoad, Exp(1)), Loaded(0.3, size));

    private static double FirstCome(SizeLaw law, double load) => law.Mean + load * law.Moment(2) / law.Mean / (2 * (1 - load));
}
