using DpsCluster.Queueing.Exact;
using DpsCluster.Queueing.Tests.Simulation.Paths;

namespace DpsCluster.Queueing.Tests.Chains;

public class TruncationTests
{
    [Fact]
    public void The_missing_probability_is_exact_so_every_rung_is_idle_for_one_minus_the_load()
    {
        foreach (var model in new RandomModels { Classes = (1, 2), MostPhases = 2, Load = (0.1, 0.95) }.Take(30, seed: 6))
        {
            var ladder = new TruncationLadder(model, CancellationToken.None);
            for (int rung = 0; rung < 3 && ladder.Rung is not { Space.Count: > 300 }; rung++)
            {
                Near(1 - model.Load, ladder.Climb().Probabilities[0], 1e-10);
            }
        }
    }

    [Fact]
    public void The_error_bound_of_every_rung_holds_the_true_value()
    {
        var model = PathRuns.JointBatches(0.7);
        Query[] queries = [new(Metric.JobsTail, 1, 9), new(Metric.SojournTail, 1, 20), new(Metric.SojournQuantile, 0, 0.9)];
        double[] truths = Chain.Values(model.WithLimit(140), queries);
        var ladder = new TruncationLadder(model, CancellationToken.None);
        int bounds = 0;
        while (ladder.Climb() is { Missing: > 1e-7 } rung)
        {
            foreach (var (answer, truth) in queries.Select(rung.Ask).Zip(truths).Where(_ => rung.Missing < 0.01))
            {
                double stated = double.Parse(answer.Note!.Split(' ')[^1], System.Globalization.CultureInfo.InvariantCulture);
                Assert.InRange(truth - answer.Value, 0, 1.05 * stated);
                bounds++;
            }
        }

        Assert.True(bounds >= 3);
    }

    [Theory]
    [InlineData(0.5, 150)]
    [InlineData(1e-9, 3)]
    [InlineData(0.9, 10)]
    [Trait("Speed", "Slow")]
    public void A_far_tail_of_the_count_keeps_its_digits(double load, int count)
    {
        var model = new DpsModel([Loaded(load / 2, Exp(1e-3)), Loaded(load / 2, Exp(1))]);
        Query query = new(Metric.JobsTail, 0, count);

        AllNear(Product.Values(model, query), Chain.Values(model, query), 1e-8);
    }

    [Fact]
    public void The_ladder_follows_a_rare_huge_job_that_holds_up_many_small_ones()
    {
        var model = new DpsModel([Loaded(1e-4, Hyperexponential.FromMeanAndScv(1, 20), 30), Loaded(0.1, Exp(0.2))]);

        AllNear(
            new MomentSolver().Values(model, new Query(Metric.MeanJobs, 1)),
            [Chain.Values(model.WithLimit(100_000), new Query(Metric.MeanJobs, 1))[0]],
            1e-8);
    }

    [Fact]
    public void Geometric_batches_give_the_known_count()
    {
        // In the M/M/1 queue with geometric batches of mean m, P(N > n) = ρ (1 − (1 − ρ) / m)ⁿ.
        var model = new DpsModel([Loaded(0.8, Exp(1), 1, new GeometricBatch(4))]);

        Near(0.8 * Math.Pow(0.95, 500), model.Exact(Metric.JobsTail, 0, 500), 1e-8);
    }

    [Fact]
    public void A_count_out_of_reach_is_imprecise_with_its_bound()
    {
        var answer = PathRuns.JointBatches(0.5).Reply("exact", new(Metric.JobsTail, 0, 1e6));

        Assert.Equal((Status.Imprecise, 0), (answer.Status, answer.Value));
        Assert.Contains("within", answer.Note, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1e-3, 1, 1)]
    [InlineData(1, 1e6, 0.9)]
    [InlineData(1, 2, 30)]
    [InlineData(1e3, 1e-2, 1e-4)]
    public void Iteration_agrees_with_elimination_in_every_state(double size, double weight, double load)
    {
        var model = new DpsModel(
            [Loaded(load / 2, Erlang.FromMean(2, size), weight, new FixedBatch(2)), Loaded(load / 2, Exp(1))], limit: 20);
        var phases = PhaseLayout.Of(model);
        var space = StateSpace.UpTo(phases, 20, CancellationToken.None);
        var chain = QueueChain.Of(model, space, new ArrivalTable(model, phases, 0), 20, sum => sum, CancellationToken.None).Chain;

        double[] iterated = Stationary.Iterate(chain, space, new double[space.Count], CancellationToken.None)!;

        double total = iterated.Sum();
        AllNear(new Elimination(chain).Solve(CancellationToken.None), iterated.Select(p => p / total), 1e-9);
    }

    [Fact]
    public void Iteration_settles_when_some_states_are_cut_off()
    {
        // With the second phase barred, no job reaches the third or the fourth.
        var model = new DpsModel([Loaded(0.9, Erlang.FromMean(4, 1))]);
        var phases = PhaseLayout.Of(model);
        var space = StateSpace.Grow(phases, 25, (counts, _, _) => counts[1] == 0, CancellationToken.None);
        var chain = QueueChain.Of(model, space, new ArrivalTable(model, phases, 0), 99, sum => sum, CancellationToken.None).Chain;

        double[] iterated = Stationary.Iterate(chain, space, new double[space.Count], CancellationToken.None)!;

        Assert.Equal(26, iterated.Count(p => p > 1e-250));
    }

    [Theory]
    [InlineData(1e-3)]
    [InlineData(1e3)]
    public void Probabilities_may_span_more_than_a_double(double load)
    {
        var model = new DpsModel([Loaded(load, Exp(1))], limit: 5000);
        Query[] queries = [new(Metric.MeanJobs, 0), new(Metric.MeanSojourn, 0), new(Metric.JobsPmf, 0, load < 1 ? 50 : 4950)];

        AllNear(Product.Values(model, queries), Chain.Values(model, queries), 1e-10);
    }
}
