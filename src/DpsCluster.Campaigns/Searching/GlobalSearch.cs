using System.Globalization;
using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>
/// Samples the searched ranges, refines the best point of each basin roughly, and then the best of those in full.
/// Stepped axes go to <see cref="BranchAndBound"/>, with the continuous ones refined at each lattice point that it tries.
/// </summary>
internal sealed class GlobalSearch(Problem problem)
{
    private const int Finalists = 2;
    private const string NonSmooth = "the results are not smooth at the best point found, so a better one may lie nearby";

    private readonly SearchedAxis[] _axes = problem.Goal.Axes;
    private readonly List<TrustRegion> _regions = [];

    /// <summary>
    /// A rough forecast of the trials that a search has still to make, from the counts of typical searches. One that outlasts
    /// those is taken to need a fifth more.
    /// </summary>
    public static int TrialsLeft(Problem problem)
    {
        var axes = problem.Goal.Axes;
        int starts = Starts.Of(axes, () => problem.IsNoisy).Count();
        if (Starts.AreExhaustive(axes))
        {
            return Math.Max(starts - problem.Attempts, 0) + 1;
        }

        // A step of a trust region fits a quadratic and tries a move or two.
        int continuous = axes.Count(axis => axis.IsContinuous), stepped = axes.Count(axis => axis.IsStepped);
        int step = continuous == 0 ? 0 : continuous * (continuous + 3) / 2 + 2;
        int typical = starts + step * (problem.IsNoisy ? 10 : 25) + 40 * stepped * (1 + 2 * step);
        return Math.Max(typical - problem.Attempts, problem.Attempts / 5);
    }

    /// <summary>The best trial, which has no value if none has, and the doubt about it.</summary>
    /// <param name="point">The grid's coordinates, with room for the slots.</param>
    public (Trial Best, string? Doubt) Run(double[] point)
    {
        List<(double[] Fractions, Trial Trial)> tried = [.. problem.Each(Starts.Of(_axes, () => problem.IsNoisy), fractions =>
        {
            double[] values = [.. point];
            Starts.Place(_axes, fractions, values);
            return (fractions, problem.Evaluate(values));
        })];

        // Of points with no value, the one that got furthest has the most useful reason.
        var first = tried.Select(one => one.Trial)
            .MinBy(trial => (trial.Merit, trial.Outcome.Status != Status.Imprecise, trial.Outcome.Status))!;
        if (!first.HasValue || Starts.AreExhaustive(_axes))
        {
            return (first, null);
        }

        if (!problem.Goal.HasContinuousAxis)
        {
            return SearchLattice([.. problem.Trials], values => problem.Evaluate(values));
        }

        var basins = Starts.Basins(tried).Take(problem.IsNoisy ? Finalists : 6 + 2 * _axes.Length);
        _regions.AddRange(problem.Each(basins, start => new TrustRegion(problem, start).RunTo(TrustRegion.Rough)));
        string? doubt = SearchLattice([.. _regions.Select(region => region.Best)], RefineAt).Doubt;
        var finalists = _regions.OrderBy(region => region.Best.Merit).Take(Finalists);
        var best = problem.Each(finalists, region => region.RunTo(TrustRegion.Fine)).MinBy(region => region.Best.Merit)!;
        return !best.Best.Merit.IsFeasible ? (best.Best, doubt ?? (best.HasSettled ? null : best.Doubt))
            : problem.IsNoisy ? (best.Best, doubt ?? best.Doubt)
            : (Tidy(best.Best), doubt ?? (best.IsNonSmooth() ? NonSmooth : best.Doubt));
    }

    private (Trial Best, string? Doubt) SearchLattice(List<Trial> starts, Func<double[], Trial> evaluate)
    {
        starts = [.. starts.OrderBy(trial => trial.Merit)];
        if (!problem.Goal.HasSteppedAxis)
        {
            return (starts[0], null);
        }

        var search = new BranchAndBound(problem, starts, evaluate);
        string? doubt = search.Run();
        return (search.Best, doubt);
    }

    /// <summary>
    /// Refines the continuous axes at a lattice point, from their values at the best point or at the nearest refined one,
    /// or else from the first of a sample that has a value.
    /// </summary>
    private Trial RefineAt(double[] values)
    {
        var nearest = _regions.Where(region => region.Best.HasValue)
            .MinBy(region => problem.Goal.SquaredDistance(values, WithContinuous(region.Best.Values, values)))!;
        var start = new[] { values, WithContinuous(values, nearest.Best.Values) }
            .Select(point => problem.Evaluate(point)).MinBy(trial => trial.Merit)!;
        if (start.Uncertainties.Length == 0 && !start.HasValue)
        {
            var continuous = Array.FindAll(_axes, axis => axis.IsContinuous);
            double[] other = [.. values];
            start = Starts.Of(continuous, isNoisy: () => false).Any(fractions =>
            {
                Starts.Place(continuous, fractions, other);
                return problem.Admits(other);
            }) ? problem.Evaluate(other) : start;
        }

        _regions.Add(new TrustRegion(problem, start).RunTo(TrustRegion.Rough));
        return _regions[^1].Best;
    }

    /// <summary>A copy of some values with the continuous coordinates of others.</summary>
    private double[] WithContinuous(double[] values, double[] source)
    {
        double[] copy = [.. values];
        foreach (var axis in _axes.Where(axis => axis.IsContinuous))
        {
            copy[axis.Index] = source[axis.Index];
        }

        return copy;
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
            best = trial.Merit.Matches(found, TrustRegion.Negligible) ? trial : best;
        }

        return best;
    }
}
