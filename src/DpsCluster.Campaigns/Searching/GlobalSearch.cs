using System.Globalization;
using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>
/// Samples the searched ranges, refines the best point of each basin roughly, and then the best of those in full.
/// </summary>
internal sealed class GlobalSearch(Problem problem)
{
    private const int Finalists = 2, MostWalked = 2_000;
    private const string NonSmooth = "the results are not smooth at the best point found, so a better one may lie nearby";

    private readonly SearchedAxis[] _axes = problem.Goal.Axes;

    /// <summary>The best trial, which has no value if none has, and the doubt about it.</summary>
    /// <param name="point">The grid's coordinates, with room for the slots.</param>
    public (Trial Best, string? Doubt) Run(double[] point)
    {
        List<(double[] Fractions, Trial Trial)> tried = [];
        foreach (double[] fractions in Starts.Of(_axes, () => problem.IsNoisy))
        {
            double[] values = [.. point];
            Starts.Place(_axes, fractions, values);
            tried.Add((fractions, problem.Evaluate(values)));
        }

        // Of points with no value, the one that got furthest has the most useful reason.
        var first = tried.Select(one => one.Trial)
            .MinBy(trial => (trial.Merit, trial.Outcome.Status != Status.Unsupported, trial.Outcome.Status))!;
        if (!first.HasValue || Starts.AreExhaustive(_axes))
        {
            return (first, null);
        }

        var best = Starts.Basins(tried)
            .Take(problem.IsNoisy ? Finalists : 6 + 2 * _axes.Length)
            .Select(start => Walk(new Refinement(problem, start).RunTo(Refinement.Rough)))
            .OrderBy(refinement => refinement.Best.Merit)
            .Take(Finalists)
            .Select(refinement => refinement.RunTo(Refinement.Fine))
            .MinBy(refinement => refinement.Best.Merit)!;
        return problem.IsNoisy || !best.Best.Merit.IsFeasible
            ? (best.Best, best.Doubt)
            : (Tidy(best.Best), best.IsNonSmooth() ? NonSmooth : best.Doubt);
    }

    /// <summary>
    /// Moves along the stepped axes, one or two at a time, in strides that halve, refining the others after each move.
    /// </summary>
    private Refinement Walk(Refinement best)
    {
        var stepped = Array.FindAll(_axes, axis => axis.IsStepped);
        (SearchedAxis Axis, int Sign)[] singles = [.. stepped.SelectMany(axis => new[] { (axis, 1), (axis, -1) })];
        var pairs = singles.SelectMany(a => singles.Where(b => b.Axis.Index > a.Axis.Index).Select(b => new[] { a, b }));
        double stride = Math.Ceiling(stepped.Select(axis => axis.Range.StepCount).DefaultIfEmpty().Max() / 16);
        for (int moves = 0; stride >= 1 && moves < MostWalked; moves++)
        {
            var from = best;
            var better = singles.Select(single => new[] { single })
                .Concat(stride == 1 ? pairs : [])
                .Select(move => Shift(from.Best.Values, move, stride))
                .OfType<double[]>()
                .Select(values => new Refinement(problem, problem.Evaluate(values)).RunTo(Refinement.Rough))
                .FirstOrDefault(next => next.Best.Merit.Beats(from.Best.Merit));
            (best, stride) = better is null ? (best, Math.Floor(stride / 2)) : (better, stride);
        }

        return best;
    }

    private static double[]? Shift(double[] from, (SearchedAxis Axis, int Sign)[] move, double stride)
    {
        double[] values = [.. from];
        foreach (var (axis, sign) in move)
        {
            values[axis.Index] += sign * stride * axis.Range.Step;
        }

        return Array.TrueForAll(
            move, part => values[part.Axis.Index] >= part.Axis.Least && values[part.Axis.Index] <= part.Axis.Most)
            ? values
            : null;
    }

    /// <summary>Takes the end of a range, or a round number, for a value that is all but that, where it does as well.</summary>
    private Trial Tidy(Trial best)
    {
        var found = best.Merit;
        foreach (var axis in _axes.Where(axis => axis.IsContinuous))
        {
            double value = best.Values[axis.Index];
            double near = 1e-7 * Math.Max(Math.Abs(value), axis.Range.IsLog ? 0 : 1e-4 * (axis.Most - axis.Least));
            double round = double.Parse(value.ToString("E7", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
            double[] values = [.. best.Values];
            values[axis.Index] = value - axis.Least <= near ? axis.Least : axis.Most - value <= near ? axis.Most : round;
            var trial = values[axis.Index] == value ? best : problem.Evaluate(values);
            best = trial.Merit.Matches(found, Refinement.Negligible) ? trial : best;
        }

        return best;
    }
}
