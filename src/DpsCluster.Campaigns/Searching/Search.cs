using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>How a search ended.</summary>
/// <param name="Status">Ok or imprecise if there is an optimum; otherwise the status of all the point's rows.</param>
/// <param name="Note">The reason for any status but ok, and the method that was used if it is not the first.</param>
internal readonly record struct SearchOutcome(Status Status, string? Note)
{
    /// <summary>Whether the first method found the optimum, so that the later ones make no difference.</summary>
    public bool IsByFirst => this is (Status.Ok, null);

    /// <summary>How the note names a method that is not the first.</summary>
    public static string SearchedBy(Method method) => $"searched by {method.Name},";

    /// <summary>The method that gave the result. It is read from the note, since the store keeps nothing else.</summary>
    public Method MethodIn(Campaign campaign) =>
        Note is { } note && campaign.Methods.FirstOrDefault(method => note.Contains(SearchedBy(method), StringComparison.Ordinal))
            is { } later ? later : campaign.Methods[0];
}

/// <summary>The <c>search</c> block: finds the best values of the searched axes at a grid point.</summary>
internal sealed class Search(Goal goal, SearchIdentity identity)
{
    public Goal Goal => goal;

    /// <summary>
    /// Sets the searched coordinates to the optimum, or leaves them NaN if there is none. The same on every run.
    /// It goes by the first method that covers it. One search never mixes methods, whose differences would look like optima.
    /// </summary>
    /// <param name="round">What supplies the evaluations and may pause the search. Without one, all are made here.</param>
    public SearchOutcome Optimise(
        Campaign campaign, Span<double> coordinates, CancellationToken cancel, RoundEvaluator? round = null)
    {
        double[] start = [.. coordinates];
        SearchOutcome? kept = null;
        foreach (var method in campaign.Methods)
        {
            // An approximation does not overrule the doubts of a method that covers some of the values.
            bool isPlaced = kept?.Status == Status.Imprecise;
            if (isPlaced && method != Methods.Exact && method != Methods.Simulation)
            {
                continue;
            }

            double[] found = [.. start];
            var problem = new Problem(campaign, goal, cancel) { Method = method, Round = round };
            SearchOutcome outcome;
            try
            {
                outcome = Optimise(problem, found);
            }
            catch (SearchPausedException)
            {
                round!.Expected = GlobalSearch.TrialsLeft(problem);
                throw;
            }

            bool isSettled = problem.IsCovered || outcome.Status is Status.Ok or Status.Infeasible;
            if (isSettled || kept is null || (!isPlaced && outcome.Status == Status.Imprecise))
            {
                string by = $"{SearchOutcome.SearchedBy(method)} since {campaign.Methods[0].Name} does not cover the search";
                kept = kept is null ? outcome : outcome with { Note = outcome.Note is null ? by : $"{outcome.Note}; {by}" };
                found.CopyTo(coordinates);
            }

            if (isSettled)
            {
                break;
            }
        }

        return kept!.Value;
    }

    /// <param name="problem">A new one, which is left holding the trials.</param>
    public SearchOutcome Optimise(Problem problem, Span<double> coordinates)
    {
        int axes = problem.Campaign.Grid.Axes.Length;
        double[] point = new double[goal.Measures.Length];
        coordinates[..axes].CopyTo(point);
        var (found, unfinished) = new GlobalSearch(problem).Run(point);
        if (!found.HasValue)
        {
            // An imprecise row needs a point, though every run was too short to give a value.
            found.Values.AsSpan(0, found.Outcome.Status == Status.Imprecise ? axes : 0).CopyTo(coordinates);
            return found.Outcome with { Note = $"no searched value gives a result; at one, {found.Outcome.Note}" };
        }

        var (best, undecided) = new Evidence(problem).Check(found);
        string? doubt = unfinished ?? undecided;
        if (doubt is null && !best.Merit.IsFeasible)
        {
            string missed = goal.Constraints.MaxBy(constraint => constraint.Excess.Evaluate(best.Values))!.Text;
            return new SearchOutcome(
                Status.Infeasible,
                $"no searched value meets the constraints; the nearest, {problem.Describe(best)}, misses {missed}");
        }

        best.Values.AsSpan(0, axes).CopyTo(coordinates);
        return new SearchOutcome(doubt is null ? Status.Ok : Status.Imprecise, doubt);
    }

    /// <summary>Equal for two grid points, of any campaigns, only if their searches give the same result.</summary>
    /// <param name="byFirst">Whether that result is <see cref="SearchOutcome.IsByFirst"/>. Others rest on all methods.</param>
    public UInt128 Identify(Campaign campaign, ReadOnlySpan<double> coordinates, bool byFirst = true) =>
        identity.Of(campaign, goal, coordinates, byFirst);
}
