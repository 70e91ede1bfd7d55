using DpsCluster.Queueing.Simulation;
using static DpsCluster.Queueing.Metric;
using static DpsCluster.Queueing.Tests.Simulation.Paths.PathRuns;

namespace DpsCluster.Queueing.Tests.Simulation.Paths;

public class EstimationTests
{
    [Fact]
    public void One_more_quantile_or_tail_neither_reruns_nor_changes_the_others()
    {
        var model = new DpsModel(TwoWeights().Classes);
        Query[] few = [new(SojournQuantile, 0, 0.9), new(SojournTail, 1, 3)];
        Query[] more = [.. few, new(SojournQuantile, 1, 0.999), new(SojournTail, 0, 40)];
        Assert.Equal(Plan(model, few).Experiments.Single().Key, Plan(model, more).Experiments.Single().Key);
        Assert.Equal(Simulate(model, few, 0.05), Simulate(model, more, 0.05)[..2]);
    }

    [Theory]
    [InlineData((int)SojournQuantile, 0.99)]
    [InlineData((int)SojournTail, 30)]
    [InlineData((int)SojournGivenSize, 1)]
    public void Controls_narrow_an_interval_at_high_load(int metric, double at)
    {
        var model = new DpsModel([Loaded(0.5, Exp(2)), Loaded(0.4, Exp(1), weight: 3)]);
        Assert.InRange(Width(controls: true) / Width(controls: false), 0, 0.7);

        double Width(bool controls)
        {
            var settings = new SimulationSettings { Jobs = 2_000_000, ControlVariates = controls };
            var (_, low, high) =
                SimulationMethod.Run(model, [new((Metric)metric, 0, at)], settings, 1, CancellationToken.None)[0];
            return high - low;
        }
    }

    [Fact]
    public void Every_control_has_mean_zero()
    {
        QueueModel[] models =
            [.. new RandomModels { Sizes = SizeKind.General, Load = (0.2, 0.8) }.Take(6, seed: 3), LimitedBatches(
                1.3, 12), Shared()];
        foreach (var model in models)
        {
            var experiment = Plan(model, new Query(MeanJobs, All)).Experiments.Single();
            double[] sums = new double[InnovationControls.Count], squares = new double[InnovationControls.Count];
            for (var rest = experiment.RunSlice(1, 0, 500_000, CancellationToken.None).AsSpan(2); !rest.IsEmpty;)
            {
                for (int i = 0; i < sums.Length; i++)
                {
                    (sums[i], squares[i]) = (sums[i] + rest[2 + i], squares[i] + rest[2 + i] * rest[2 + i]);
                }

                rest = rest[(1 + (int)rest[0])..];
            }

            Assert.All(sums.Zip(squares), control => Assert.InRange(Math.Abs(control.First), 0, 4 * Math.Sqrt(control.Second)));
        }
    }

    [Fact]
    public void The_estimator_finds_a_ratio_that_its_control_hides()
    {
        var random = new Random(1);
        double[] control = [.. Enumerable.Range(0, 400).Select(_ => random.NextDouble() - 0.5)];
        double[] n = [.. control.Select(_ => 1 + random.NextDouble())];
        double[] y = [.. n.Select((count, g) => 3 * count + 10 * control[g] + 0.01 * (random.NextDouble() - 0.5))];
        var ratio = new RatioEstimator([control], 400).FromGroups(y, n);

        // What is left is uniform noise of width 0.01, over 400 groups of mean 1.5.
        double error = 0.01 / Math.Sqrt(12 * 400) / 1.5;
        Assert.Equal(error, ratio.Error, 0.15 * error);
        Assert.Equal(3, ratio.Value, 4 * error);
        Assert.Equal(y.Sum() / n.Sum(), new RatioEstimator([], 400).FromGroups(y, n).Value, 1e-12);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(3)]
    [InlineData(7)]
    public void A_rank_sample_counts_the_values_beyond_any_threshold_without_bias(double threshold)
    {
        var random = new Random(1);
        double[] values = [0, 0, .. Enumerable.Range(0, 5000).Select(i => i % 10 == 0 ? 3 : -Math.Log(random.NextDouble()))];
        var sample = new RankSample(new RandomStream(1));
        double[] counts = new double[2000];
        foreach (ref double count in counts.AsSpan())
        {
            List<double> drawn = [];
            sample.Draw(values, 24, drawn);
            count = drawn.Select((value, stratum) => value > threshold ? RankSample.Weight(stratum, 24, values.Length) : 0).Sum();
        }

        double mean = counts.Average(), error = Math.Sqrt(counts.Sum(count => (count - mean) * (count - mean))) / counts.Length;
        Assert.Equal(values.Count(value => value > threshold), mean, 4 * error);
    }

    [Fact]
    public void An_atom_stays_whole_beside_jobs_ten_million_times_as_long()
    {
        // The short jobs are so few that each shares the server with one long job or with none.
        var model = new DpsModel([new(1e-6, Deterministic.FromMean(0.1)), Loaded(1, Deterministic.FromMean(1e7))], limit: 2);
        var beyond =
            Simulate(model, [new(Metric.SojournTail, 0, 0.2), new(Metric.SojournTail, 0, 0.19)], 0.05, maxJobs: 1_000_000);

        Assert.InRange(beyond[0].High, 0, 1e-2);
        Assert.InRange(0.5, 2 * beyond[1].Low - beyond[1].Value, 2 * beyond[1].High - beyond[1].Value);
    }

    [Fact]
    public void A_quantile_on_a_step_is_imprecise_in_a_run_of_fixed_length_too()
    {
        var model = new DpsModel([Loaded(0.5, Empirical.FromValues([1, 9]))], limit: 1);
        var settings = new SimulationSettings { Jobs = 200_000 };
        var rows = Enumerable.Range(1, 5).Select(seed =>
            SimulationMethod.Run(model, [new(Metric.SojournQuantile, 0, 0.5)], settings, seed, CancellationToken.None)[0]);

        Assert.All(rows.Where(row => row.High - row.Low > 1), row => Assert.Contains("at a step", row.Answer.Note));
        Assert.Contains(rows, row => row.Answer.Status == Status.Imprecise);
    }

    [Fact]
    public void A_class_with_no_arrivals_keeps_its_batches_or_has_no_answer()
    {
        static DpsModel At(double rate) => new([Loaded(0.5, Exp(1)), new(rate, Exp(1), 2, new FixedBatch(4))], limit: 3);
        Query[] queries = [new(Metric.Blocking, 1), new(Metric.MeanSojourn, 1), new(Metric.SojournTail, 1, 3)];
        Answer[] none = new Answer[3], few = new Answer[3];
        Methods.ExactFormula.Evaluate(At(0), queries, none, CancellationToken.None);
        Methods.ExactFormula.Evaluate(At(1e-10), queries, few, CancellationToken.None);

        Assert.Equal(few[0].Value, none[0].Value, 1e-8);
        Assert.All([.. none[1..], .. Plan(At(0), queries).Answers], answer => Assert.Equal(Status.Unsupported, answer.Status));
    }
}
