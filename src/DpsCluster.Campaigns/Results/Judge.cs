using System.Runtime.CompilerServices;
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
    /// <summary>The probability that a campaign of correct simulations raises an alarm, were the estimates normal.</summary>
    private const double FalseAlarm = 1e-4;

    /// <summary>Estimates of queueing means are skewed, so their far tails are heavier than normal ones.</summary>
    private const double SkewAllowance = 1.3;

    /// <summary>The relative accuracy of an exact answer whose note admits to no less.</summary>
    private const double ExactAccuracy = 1e-6;

    /// <summary>
    /// The half-width of intervals that hold simultaneously over the campaign (Bonferroni), in those of a single row.
    /// </summary>
    private readonly double _simultaneousHalfWidths = campaign.Methods.Contains(Methods.Simulation)
        ? SkewAllowance * Normal.InvCDF(0, 1, FalseAlarm / 2 / campaign.Grid.Count / campaign.Queries.Count)
            / Normal.InvCDF(0, 1, (1 - campaign.Simulation.Confidence) / 2)
        : double.NaN;

    /// <summary>An answer as its row shows it: no better than the search that chose its point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Answer Shown(PointResult point, in Answer answer) =>
        answer.Status != Status.Ok || point.Search.IsByFirst ? answer : AfterSearch(point.Search, answer);

    /// <summary>Only an ok answer is a reference, and only a row that is shown as ok gets a verdict.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Judgement Of(PointResult point, int method, int query) =>
        method == point.ExactIndex ? Judgement.None : Compare(point, method, query);

    private static Answer AfterSearch(SearchOutcome search, in Answer answer) => search switch
    {
        (Status.Imprecise, var doubt) => answer with { Status = Status.Imprecise, Note = doubt },
        (Status.Ok, { } method) => answer with { Note = answer.Note is null ? method : $"{answer.Note}; {method}" },
        _ => answer,
    };

    private Judgement Compare(PointResult point, int method, int query)
    {
        var (answers, queries) = (point.Answers, point.QueryCount);
        var (exact, simulation) = (point.ExactIndex, point.SimulationIndex);
        int reference = exact >= 0 && answers[exact * queries + query].Status == Status.Ok ? exact
            : simulation >= 0 && answers[simulation * queries + query].Status == Status.Ok ? simulation
            : -1;
        ref readonly var answer = ref answers[method * queries + query];
        if (reference < 0 || method == reference || !answer.HasValue)
        {
            return Judgement.None;
        }

        var kind = campaign.Methods[method].Kind;
        ref readonly var trusted = ref answers[reference * queries + query];
        double truth = trusted.Value, error = RelativeError(answer.Value, truth);
        double doubt = trusted.Note is null && answer.Note is null ? 0 : trusted.StatedError + answer.StatedError;
        double spread = double.IsFinite(error) ? doubt * Math.Abs(1 + error) : 0;
        var verdict = Shown(point, answer).Status != Status.Ok ? Verdict.None
            : reference == simulation ? AgainstSimulation(kind, answer.Value, truth, point.Intervals[query])
            : kind == MethodKind.Simulation ? OfSimulation(answer.Value, point.Intervals[query], truth, doubt)
            : Decide(kind, error - spread, error + spread);
        return new Judgement(reference, error, verdict);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double RelativeError(double value, double reference) =>
        value == reference ? 0 : (value - reference) / reference;

    private Verdict OfSimulation(double value, ConfidenceInterval interval, double exact, double doubt)
    {
        if (!interval.Exists)
        {
            return Verdict.None;
        }

        var plausible = Simultaneous(value, interval);
        double slack = Math.Max(ExactAccuracy, doubt) * Math.Abs(exact);
        return exact < plausible.Low - slack || exact > plausible.High + slack ? Verdict.Yes : Verdict.No;
    }

    private Verdict AgainstSimulation(MethodKind kind, double value, double simulated, ConfidenceInterval interval)
    {
        if (!interval.Exists)
        {
            return Verdict.Undecided;
        }

        // A tight bound lies outside one interval in forty by chance, and that is no violation.
        var verdict = Over(interval);
        return verdict == Verdict.Yes && kind != MethodKind.Approximation ? Over(Simultaneous(simulated, interval)) : verdict;

        // No metric is negative, and the error is monotone in a positive reference, so the ends decide.
        Verdict Over(ConfidenceInterval references)
        {
            double atLow = RelativeError(value, Math.Max(references.Low, 0)), atHigh = RelativeError(value, references.High);
            return Decide(kind, Math.Min(atLow, atHigh), Math.Max(atLow, atHigh));
        }
    }

    private ConfidenceInterval Simultaneous(double value, ConfidenceInterval interval)
    {
        double reach = _simultaneousHalfWidths * Math.Max(value - interval.Low, interval.High - value);
        return new ConfidenceInterval(value - reach, value + reach);
    }

    /// <summary>The verdict on an error that is known to lie between two ends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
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
