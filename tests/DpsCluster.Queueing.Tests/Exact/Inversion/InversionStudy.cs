using DpsCluster.Queueing.Exact;
using DpsCluster.Queueing.Simulation;

namespace DpsCluster.Queueing.Tests.Exact.Inversion;

/// <summary>Sets the inversion against the chain, the exact mean, the simulator and finer passes, on random models.</summary>
internal static class InversionStudy
{
    private static readonly double[] Probabilities = [0.01, 0.1, 0.5, 0.9, 0.99, 0.999, 0.9999];

    /// <summary>Seeds take these in turn.</summary>
    public static (string Name, RandomModels Models)[] Families { get; } =
    [
        ("few phases", new() { Classes = (1, 2), MostPhases = 2, Load = (0.05, 0.8) }),
        ("phase-type", new()),
        ("weights 1e4 apart, load 0.999", new() { Classes = (2, 3), WeightSpread = 1, Load = (0.999, 0.999) }),
        ("any law", new() { Sizes = SizeKind.General, Classes = (1, 3) }),
    ];

    public static Trial Run(int seed) => Run(seed, simulates: true);

    /// <param name="simulates">Whether to find <see cref="Trial.IsCovered"/>, which only many trials can judge.</param>
    public static Trial Run(int seed, bool simulates)
    {
        var random = new Random(seed);
        int family = seed % Families.Length;
        var model = Families[family].Models.Next(random);
        model = family != 2 ? model : RandomModels.Change(model, weight: k => k == 0 ? 1 : k == 1 ? 1e4 : 100);
        var query = Draw(random, model);
        var refinement = new Refinement(model, query, CancellationToken.None);
        var found = InversionSolver.Refine(refinement, query);
        var answer = InversionSolver.ToAnswer(found);
        if (!answer.HasValue || found is not var (value, error))
        {
            return new(seed, family, query, answer);
        }

        var chain = family == 0 ? ByChain(model, query) : null;
        var truth = chain ?? Finer(refinement, error);
        bool isSmooth = model.Classes[query.Class].Size.Breakpoints.IsEmpty;
        double? mean = isSmooth ? Mean(model, query.Class, family == 3 ? 0.25 : 0.7) : null;
        return new(seed, family, query, answer)
        {
            Error = error / value,
            IsByChain = chain is not null,
            Shortfall = truth is var (right, doubt) ? Math.Abs(value - right) / (error + doubt + 1e-300) : null,
            MeanError = mean / ExactMean(model, query.Class) - 1,
            IsCovered = family == 2 || !simulates ? null : IsCovered(model, query, value, error, seed),
        };
    }

    /// <summary>The integral of the tail, by the trapezoid rule in the logarithm of the time, from two passes at each.</summary>
    public static double Mean(DpsModel model, int k, double step)
    {
        // Below the first time, the rule is summed as if the tail were straight.
        double first = ExactMean(model, k) / 200, sum = 0, ratio = Math.Exp(-step);
        for (double time = first, tail = 1; tail * time > 1e-4 * sum * ratio; time /= ratio)
        {
            var refinement = new Refinement(model, new(Metric.SojournTail, k, time), CancellationToken.None);
            while (refinement.Best is null && refinement.Advance())
            {
            }

            tail = refinement.Best!.Value.Value;
            sum += step * time * (time > first ? tail : 1 / (1 - ratio) - (1 - tail) / (1 - ratio * ratio));
        }

        return sum;
    }

    private static Query Draw(Random random, DpsModel model)
    {
        int k = random.Next(model.Classes.Length);
        double probability = Probabilities[random.Next(Probabilities.Length)], factor = Math.Exp(3 * random.NextDouble() - 1.5);
        double time = factor * ExactMean(model, k), jobs = Math.Round(time * model.Classes[k].Rate);
        return random.Next(8) switch
        {
            0 => new(Metric.JobsPmf, k, jobs),
            1 => new(Metric.JobsTail, k, jobs),
            2 => new(Metric.SojournTail, k, time),
            3 => new(Metric.SlowdownQuantile, k, probability),
            _ => new(Metric.SojournQuantile, k, probability),
        };
    }

    private static double ExactMean(DpsModel model, int k)
    {
        Span<Answer> answer = [default];
        DpsSolver.Solve(model, [new(Metric.MeanSojourn, k)], answer, CancellationToken.None);
        return answer[0].Value;
    }

    /// <summary>Null where the chain has not eight digits within two seconds.</summary>
    private static ValueWithError? ByChain(DpsModel model, Query query)
    {
        using var patience = new CancellationTokenSource(2_000);
        var answer = new Answer[1];
        try
        {
            MarkovChainSolver.Solve(model, [0], [query], answer, _ => 0, patience.Token);
        }
        catch (OperationCanceledException)
        {
            return null;
        }

        return answer[0] is (Status.Ok, var value, null) ? new(value, ValueWithError.Aim * value) : null;
    }

    /// <summary>A later pass with under a third of the error, or null.</summary>
    private static ValueWithError? Finer(Refinement refinement, double error)
    {
        while (!(refinement.Best?.Error <= error / 3) && refinement.NextWork < 1e8 && refinement.Advance())
        {
        }

        return refinement.Best?.Error <= error / 3 ? refinement.Best : null;
    }

    /// <summary>Whether a simulation's 95% interval comes within the error; null unless it reaches a precision of 2%.</summary>
    private static bool? IsCovered(DpsModel model, Query query, double value, double error, int seed) =>
        SimulationMethod.Plan(model, [query], new() { Precision = 0.02 }, new Answer[1]) is [var experiment]
        && new SimulationRun(experiment, 0.95, 10_000_000).RunUntil(0.02, seed, CancellationToken.None).Estimates[0]
            is var estimate && estimate.Status == IntervalStatus.Valid && estimate.RelativeHalfWidth <= 0.02
            ? estimate.Low <= value + error && value - error <= estimate.High
            : null;

    internal sealed record Trial(int Seed, int Family, Query Query, Answer Answer)
    {
        /// <summary>The relative error that the inversion states.</summary>
        public double Error { get; init; } = double.NaN;

        /// <summary>The distance from the chain or a finer pass, over the errors stated.</summary>
        public double? Shortfall { get; init; }

        public bool IsByChain { get; init; }

        /// <summary>The relative error of the tail's integral, where the tail is smooth.</summary>
        public double? MeanError { get; init; }

        public bool? IsCovered { get; init; }
    }
}
