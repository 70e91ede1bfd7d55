using DpsCluster.Queueing;
using MathNet.Numerics.Distributions;

namespace DpsCluster.Campaigns;

/// <summary>The <c>outlier</c> column.</summary>
internal enum Verdict : byte
{
    None,
    No,
    Undecided,
    Yes,
}

/// <summary>How one answer compares with its reference.</summary>
/// <param name="Reference">The reference's place among the campaign's methods, or -1 if there is none.</param>
/// <param name="RelError">NaN with no reference, and infinite where the reference alone is 0.</param>
internal readonly record struct Judgement(int Reference, double RelError, Verdict Outlier)
{
    public static Judgement None => new(-1, double.NaN, Verdict.None);
}

/// <summary>Derives references, errors and outlier verdicts from a point's answers.</summary>
internal sealed class Judge(Campaign campaign, double threshold)
{
    /// <summary>The chance that a whole campaign of correct simulations raises an alarm, were the estimates normal.</summary>
    private const double FalseAlarm = 1e-4;

    /// <summary>Estimates of queueing means are skewed, so their far tails are heavier than normal ones.</summary>
    private const double SkewAllowance = 1.3;

    /// <summary>The relative accuracy that every exact solver promises.</summary>
    private const double ExactAccuracy = 1e-6;

    /// <summary>
    /// How many half-widths from an estimate the truth may lie by chance, anywhere in the campaign (Bonferroni).
    /// </summary>
    private readonly double _chanceHalfWidths = campaign.Methods.Contains(Methods.Simulation)
        ? SkewAllowance * Normal.InvCDF(0, 1, FalseAlarm / 2 / campaign.Grid.Count / campaign.Queries.Count)
            / Normal.InvCDF(0, 1, (1 - campaign.Simulation.Confidence) / 2)
        : double.NaN;

    /// <summary>An answer as its row shows it: no better than the search that chose its point.</summary>
    public static Answer Shown(PointResult point, in Answer answer) =>
        point.Search.Status == Status.Imprecise && answer.Status == Status.Ok
            ? answer with { Status = Status.Imprecise, Note = point.Search.Note }
            : answer;

    public Judgement Of(PointResult point, int method, int query)
    {
        int queries = campaign.Queries.Count;
        ref readonly var answer = ref point.Answers[method * queries + query];
        if (method == point.ExactIndex || !answer.HasValue)
        {
            return Judgement.None;
        }

        var kind = campaign.Methods[method].Kind;
        if (point.ExactIndex >= 0 && point.Answers[point.ExactIndex * queries + query] is { HasValue: true } exact)
        {
            double error = RelativeError(answer.Value, exact.Value);
            var verdict = kind == MethodKind.Simulation ? OfSimulation(answer.Value, point.Intervals[query], exact)
                : kind != MethodKind.Approximation && exact.Status != Status.Ok ? Verdict.Undecided
                : Decide(kind, error, error);
            return new Judgement(point.ExactIndex, error, verdict);
        }

        if (kind != MethodKind.Simulation && point.SimulationIndex >= 0
            && point.Answers[point.SimulationIndex * queries + query] is { HasValue: true } simulated)
        {
            var verdict = AgainstSimulation(kind, answer.Value, simulated.Value, point.Intervals[query]);
            return new Judgement(point.SimulationIndex, RelativeError(answer.Value, simulated.Value), verdict);
        }

        return Judgement.None;
    }

    private static double RelativeError(double value, double reference) =>
        value == reference ? 0 : (value - reference) / reference;

    private Verdict OfSimulation(double value, ConfidenceInterval interval, in Answer exact)
    {
        if (!interval.Exists || exact.Status != Status.Ok)
        {
            return Verdict.None;
        }

        var chance = ByChance(value, interval);
        double slack = ExactAccuracy * Math.Abs(exact.Value);
        return exact.Value < chance.Low - slack || exact.Value > chance.High + slack ? Verdict.Yes : Verdict.No;
    }

    private Verdict AgainstSimulation(MethodKind kind, double value, double simulated, ConfidenceInterval interval)
    {
        if (!interval.Exists)
        {
            return Verdict.Undecided;
        }

        // A tight bound lies outside one interval in forty by chance, and that is no violation.
        var verdict = Over(interval);
        return verdict == Verdict.Yes && kind != MethodKind.Approximation ? Over(ByChance(simulated, interval)) : verdict;

        // No metric is negative, and the error is monotone in a positive reference, so the ends decide.
        Verdict Over(ConfidenceInterval references)
        {
            double atLow = RelativeError(value, Math.Max(references.Low, 0)), atHigh = RelativeError(value, references.High);
            return Decide(kind, Math.Min(atLow, atHigh), Math.Max(atLow, atHigh));
        }
    }

    private ConfidenceInterval ByChance(double value, ConfidenceInterval interval)
    {
        double reach = _chanceHalfWidths * Math.Max(value - interval.Low, interval.High - value);
        return new ConfidenceInterval(value - reach, value + reach);
    }

    /// <summary>The verdict on an error that is known to lie between two ends.</summary>
    private Verdict Decide(MethodKind kind, double least, double most)
    {
        var (floor, ceiling) = kind switch
        {
            MethodKind.LowerBound => (double.NegativeInfinity, ExactAccuracy),
            MethodKind.UpperBound => (-ExactAccuracy, double.PositiveInfinity),
            _ => (-threshold, threshold),
        };
        return least > ceiling || most < floor ? Verdict.Yes : least >= floor && most <= ceiling ? Verdict.No : Verdict.Undecided;
    }
}
