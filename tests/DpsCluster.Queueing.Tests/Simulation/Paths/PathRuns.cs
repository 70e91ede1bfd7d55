using DpsCluster.Queueing.Simulation;

namespace DpsCluster.Queueing.Tests.Simulation.Paths;

/// <summary>Runs the event loop and the rare-tail sampler under the real stopping rule.</summary>
internal static class PathRuns
{
    public static (List<Experiment> Experiments, Answer[] Answers) Plan(QueueModel model, params Query[] queries)
    {
        var answers = new Answer[queries.Length];
        return (PathExperiments.Plan(model, queries, Enumerable.Range(0, queries.Length), new SimulationSettings(), answers),
            answers);
    }

    /// <summary>An estimate for each query; one that the model fixes has no width.</summary>
    public static Estimate[] Simulate(
        QueueModel model, Query[] queries, double precision, long seed = 1, long maxJobs = 100_000_000)
    {
        var (experiments, answers) = Plan(model, queries);
        var estimates = Array.ConvertAll(
            answers,
            answer => new Estimate(
                answer.Value, answer.Value, answer.Value, answer.HasValue ? IntervalStatus.Valid : IntervalStatus.TooShort));
        foreach (var experiment in experiments)
        {
            var run = new SimulationRun(experiment, 0.95, maxJobs).RunUntil(precision, seed, CancellationToken.None);
            foreach (var (i, query) in experiment.QueryIndexes.Index())
            {
                estimates[query] = run.Estimates[i];
            }
        }

        return estimates;
    }

    /// <summary>
    /// Each estimate must reach the precision and lie within two half-widths, four standard errors, of the truth.
    /// </summary>
    public static void Agrees(QueueModel model, double precision, params (Query Query, double Truth)[] expected)
    {
        var estimates = Simulate(model, [.. expected.Select(entry => entry.Query)], precision);
        foreach (var ((query, truth), estimate) in expected.Zip(estimates))
        {
            Assert.True(
                estimate.Status == IntervalStatus.Valid && estimate.Meets(precision)
                    && Math.Abs(estimate.Value - truth) <= estimate.High - estimate.Low + 1e-12 * truth,
                $"{query}: expected {truth}, got {estimate}");
        }
    }

    /// <summary>The share of seeds whose interval holds the truth. Every run must end sound.</summary>
    public static double Coverage(QueueModel model, Query query, double truth, double precision, int seeds) =>
        Enumerable.Range(0, seeds).Average(seed =>
        {
            var estimate = Simulate(model, [query], precision, seed)[0];
            Assert.True(estimate.Status == IntervalStatus.Valid && estimate.Meets(precision), $"seed {seed}: {estimate}");
            return estimate.Low <= truth && truth <= estimate.High ? 1.0 : 0.0;
        });

    /// <summary>P(N = n) with equal weights and single arrivals, for every size law (Borst et al., equation 2).</summary>
    public static double ProductForm(double load, int limit, int count) =>
        Math.Pow(load, count) * (1 - load) / (1 - Math.Pow(load, limit + 1));

    public static double ProductFormMean(double load, int limit) =>
        Enumerable.Range(0, limit + 1).Sum(n => n * ProductForm(load, limit, n));

    /// <summary>P(S &gt; time) in the M/M/1-PS queue with sizes of mean 1, by uniformizing the count of other jobs.</summary>
    public static double MM1Tail(double load, int limit, double time)
    {
        double[] found = [.. Enumerable.Range(0, limit).Select(n => Math.Pow(load, n))], stays = [.. found.Select(_ => 1.0)];
        double events = (1 + load) * time, logWeight = -events, tail = 0;
        for (int step = 1; step < events + 15 * Math.Sqrt(events) + 50; step++)
        {
            tail += Math.Exp(logWeight) * found.Zip(stays, (mass, stay) => mass * stay).Sum();
            logWeight += Math.Log(events / step);
            double[] last = stays;
            double Next(int n) => load * last[Math.Min(n + 1, limit - 1)] + last[Math.Max(n - 1, 0)] * n / (n + 1);
            stays = [.. last.Select((_, n) => Next(n) / (1 + load))];
        }

        return tail / found.Sum();
    }

    public static DpsModel TwoWeights(double scale = 1) =>
        new([new JobClass(0.2 / scale, Exp(2 * scale)), new JobClass(0.3 / scale, Exp(scale), weight: 3)], limit: 15);

    public static DpsModel LimitedBatches(double load, int limit) => DpsModel.WithJointBatches(
        [(Exp(3), 1), (Exp(1), 4)],
        [new(0.5 * load / 3.6, [1, 0]), new(0.3 * load / 3.6, [1, 2]), new(0.2 * load / 3.6, [0, 3])], limit);

    /// <summary>The model of Vis et al., figure 1.</summary>
    public static DpsModel JointBatches(double load) => DpsModel.WithJointBatches(
        [(Exp(4.0 / 3), 2), (Exp(1), 1)],
        new[] { new[] { 0, 1 }, [1, 0], [1, 1], [1, 2], [0, 2] }.Select(jobs => new JointBatch(load / 10, [.. jobs])));

    public static EagerTolerantModel Shared() =>
        new(EagerPolicy.ProcessorSharing, 8, 0.5, 0.5, Loaded(0.5, Exp(0.05)), new JobClass(4, Exp(0.125)));

    public static EagerTolerantModel Divided(int limit, double idle) =>
        new(EagerPolicy.CapacityDivision, limit, 0.6, idle, Loaded(0.3, Exp(0.05)), new JobClass(5.6, Exp(0.125)));
}
