using DpsCluster.Queueing.Simulation;
using static DpsCluster.Queueing.Tests.Simulation.Means.MeanRuns;

namespace DpsCluster.Queueing.Tests.Simulation.Means;

public class AgreementTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_jump_chain_agrees_with_exact_on_random_phase_type_models(bool controls)
    {
        var models = new RandomModels { Load = (0.05, 0.8) }.Take(40, seed: 1).Where(ChainLayout.Covers).ToList();
        Assert.True(models.Count > 25);
        Assert.All(models, model => Agree(Truth(model), Experiment(model, controls, JumpChain.For(model)!).Run(0.02)));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    [Trait("Speed", "Slow")]
    public void Virtual_time_agrees_with_exact_on_random_models_of_any_law(bool controls) =>
        Assert.All(
            new RandomModels { Sizes = SizeKind.General, Load = (0.05, 0.8), Classes = (1, 3) }.Take(20, seed: 2),
            model => Agree(Truth(model), Experiment(model, controls, new VirtualTimeSimulator(model)).Run(0.02)));

    [Fact]
    public void Every_control_has_mean_zero_in_both_simulators()
    {
        foreach (var model in new RandomModels { Load = (0.3, 0.7) }.Take(12, seed: 3))
        {
            foreach (var simulator in new IMeanSimulator?[] { JumpChain.For(model), new VirtualTimeSimulator(model) })
            {
                double[] tally = Experiment(model, simulator: simulator).RunSlice(1, 0, 500_000, CancellationToken.None);
                for (int i = 0; i < MeanControls.Count; i++)
                {
                    double deviation = Math.Sqrt(tally[MeanTally.ControlProducts + i * (i + 3) / 2]);
                    Assert.InRange(tally[MeanTally.ControlSums + i], -5 * deviation, 5 * deviation);
                }
            }
        }
    }

    [Theory]
    [InlineData(1e-9, 1)]
    [InlineData(1e-4, 1)]
    [InlineData(0.02, 1)]
    [InlineData(0.7, 1e-9)]
    [InlineData(0.7, 1e9)]
    public void Any_load_and_time_scale_will_do(double load, double scale)
    {
        var model = TwoClasses(load, mean => Exponential.FromMean(mean * scale));
        model = RandomModels.AtLoad(model, load);
        Agree(Truth(model), Experiment(model, simulator: JumpChain.For(model)!).Run(0.01));
        Agree(Truth(model), Experiment(model, simulator: new VirtualTimeSimulator(model)).Run(0.01));
    }

    [Theory]
    [InlineData(1e6, 1)]
    [InlineData(1e18, 1)]
    [InlineData(1e-6, 1e-9)]
    [InlineData(1e6, 1e-9)]
    [InlineData(1e40, 1e-12)]
    public void Weights_and_sizes_may_be_far_apart(double weight, double size)
    {
        DpsModel model = new([new(0.6, Exponential.FromMean(1)), new(0.3, Exponential.FromMean(size), weight)]);
        Agree(Truth(model), Experiment(model, simulator: JumpChain.For(model)!).Run(0.01, 1e7));
        Agree(Truth(model), Experiment(model, simulator: new VirtualTimeSimulator(model)).Run(0.01, 1e7));
    }

    [Fact]
    public void Queues_longer_than_the_sorted_front_keep_their_order()
    {
        DpsModel model =
            new([Loaded(0.2, Erlang.FromMean(2, 1), 1, new FixedBatch(700)), Loaded(0.2, Exponential.FromMean(3), 1e7)]);
        Agree(Truth(model), Experiment(model, simulator: new VirtualTimeSimulator(model)).Run(0.05));
    }

    [Fact]
    public void A_batch_beyond_single_precision_is_counted_exactly()
    {
        DpsModel model = new([Loaded(0.01, Exponential.FromMean(1), 1, new FixedBatch(20_000))]);
        Assert.False(JumpChain.For(model)!.IsSingle);
        Agree([20_001 / (2 * 0.99)], Experiment(model).Run(0.1));
    }

    [Theory]
    [InlineData(12)]
    [InlineData(300)]
    public void Many_classes_share_a_server_equally_under_equal_weights(int classes)
    {
        DpsModel model =
            new([.. Enumerable.Range(1, classes).Select(k => Loaded(0.6 / classes, Exponential.FromMean(1 + k % 3)))]);
        Agree(model.Classes.Select(jobClass => jobClass.Size.Mean / 0.4), Experiment(model).Run(0.05));
    }

    [Fact]
    public void A_job_of_size_zero_leaves_at_once()
    {
        DpsModel model = new([Loaded(0.6, Empirical.FromValues([0, 0, 0, 1, 4]))]);
        Agree([1 / 0.4], Experiment(model).Run(0.005));
    }

    [Fact]
    public void Counts_and_throughput_follow_from_the_same_tally()
    {
        var model = TwoClasses(0.8);
        Query[] queries = [new(Metric.MeanJobs, 0), new(Metric.MeanJobs, All), new(Metric.FlowThroughput, 1)];
        var experiment = Assert.Single(SimulationMethod.Plan(model, queries, new() { ControlVariates = false }, new Answer[3]));
        Assert.Equal(Experiment(model).Key, experiment.Key);
        Agree(queries.Select(query => model.Value("exact", query)), experiment.Run(0.01));
    }

    [Fact]
    public void A_class_with_no_arrivals_has_no_jobs_and_no_sojourn_time()
    {
        DpsModel model = new([new(0, Lomax.FromMean(1.5, 1), 1e300), Loaded(0.5, Deterministic.FromMean(1))]);
        var answers = new Answer[3];
        Query[] queries = [new(Metric.MeanJobs, 0), new(Metric.MeanSojourn, 0), new(Metric.MeanSojourn, 1)];
        var experiment = Assert.Single(SimulationMethod.Plan(model, queries, new SimulationSettings(), answers));
        Assert.Equal(Answer.Ok(0), answers[0]);
        Assert.Contains("no arrivals", answers[1].Note, StringComparison.Ordinal);
        Assert.Equal(2, Assert.Single(experiment.QueryIndexes));
        Agree([2], experiment.Run(0.01));
    }
}
