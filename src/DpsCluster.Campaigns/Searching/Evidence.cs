namespace DpsCluster.Campaigns;

/// <summary>
/// A search steers by values as they stand. This checks its conclusion against every trial's uncertainties: that the best
/// point meets the constraints, and that no point left undecided might beat it.
/// </summary>
internal sealed class Evidence(Problem problem)
{
    /// <summary>A close call is simulated again at this fraction of the precision, at up to so many points.</summary>
    private const double RerunPrecision = 0.25;
    private const int MostReruns = 50;

    private readonly Goal _goal = problem.Goal;
    private readonly List<Trial> _trials = problem.Trials;

    /// <summary>The trial to report, and why it may not be the optimum, or the search not infeasible.</summary>
    public (Trial Best, string? Doubt) Check(Trial best)
    {
        var settings = problem.Campaign.Simulation;
        List<Trial> reruns = [];
        while (FindDoubt(best) is var (doubted, doubt))
        {
            if (_goal.HasContinuousAxis || settings.Target is null || FlawOf(doubted) is not null
                || reruns.Contains(doubted) || reruns.Count == MostReruns)
            {
                return (best.Merit.IsFeasible || !doubted.HasValue ? best : doubted, doubt);
            }

            _trials.Remove(doubted);
            reruns.Add(problem.Evaluate([.. doubted.Values], settings with { Precision = settings.Precision * RerunPrecision }));
            best = _trials.MinBy(trial => trial.Merit)!;
        }

        return (best, null);
    }

    /// <summary>Whether a trial has only sound values, and a constraint lies inside their intervals.</summary>
    public bool IsCloseCall(Trial trial) =>
        trial.Uncertainties.Length > 0 && FlawOf(trial) is null && _goal.Violation(trial.Intervals()) is { Low: 0, High: > 0 };

    private (Trial Doubted, string Doubt)? FindDoubt(Trial best)
    {
        if (_trials.TrueForAll(trial => trial.Uncertainties.Length == 0))
        {
            return null;
        }

        if (best.Merit.IsFeasible && FlawOf(best) is { } flaw)
        {
            return (best, $"the best point found rests on an uncertain {flaw}");
        }

        var objective = best.Merit.IsFeasible ? _goal.Objective.Bound(best.Intervals()) : Bounds.At(double.PositiveInfinity);

        // Along continuous axes the optimum lies on a constraint, so only the choice of whole values needs proof.
        if (best.Merit.IsFeasible && _goal.HasSteppedAxis && IsCloseCall(best) && !_trials.Exists(other =>
            IsProvedFeasible(other)
            && (HaveSameSteps(other, best) || AreClose(other, best) || other.Merit.Objective <= objective.High)))
        {
            return (best, $"the best point found may not be feasible: {WhyUndecided(best)}");
        }

        // A rival is a point that its intervals allow to be feasible and better. With sound values, it is a close call.
        var feasible = _trials.FindAll(trial => trial.Merit.IsFeasible);
        var sound = _trials.FindAll(trial => trial.HasValue && FlawOf(trial) is null);
        var rival = _trials
            .Where(trial => trial.Uncertainties.Length > 0 && _goal.Violation(trial.Intervals()).Low == 0)
            .Where(trial => !best.Merit.IsFeasible || (LeastObjective(trial) < objective.Low && !AreClose(trial, best)))
            .OrderBy(LeastObjective)
            .FirstOrDefault(trial => FlawOf(trial) is null
                ? trial.HasValue && !feasible.Exists(other => HaveSameSteps(other, trial))
                : !IsScreened(trial, best, sound));
        string might = best.Merit.IsFeasible ? "might be better" : "might meet the constraints, though no point is known to";
        return rival is null ? null : (rival, $"{problem.Describe(rival)} {might}: {FlawOf(rival) ?? WhyUndecided(rival)}");
    }

    /// <summary>The flaw of a value that leaves the objective or a constraint undecided, if there is one.</summary>
    private string? FlawOf(Trial trial)
    {
        if (!Array.Exists(trial.Uncertainties, IsFlawed))
        {
            return null;
        }

        var bounds = trial.Within(IsFlawed);
        ulong open = _goal.Constraints.Where(constraint => constraint.Excess.Bound(bounds) is { Low: <= 0, High: > 0 })
            .Aggregate(_goal.Objective.Bound(bounds).IsPoint ? 0 : _goal.Objective.Axes, (all, one) => all | one.Excess.Axes);
        return trial.Uncertainties.Where(IsFlawed)
            .FirstOrDefault(flawed => !trial.HasValue || (open & Expression.Bit(flawed.Slot)) != 0).Flaw;
    }

    /// <summary>
    /// A value with no interval could be anything, and one such run near load 1 would put every search in doubt. So its point
    /// is passed over if it loses as it stands, and the nearest sound trial on the way to the best one clearly loses too.
    /// </summary>
    private bool IsScreened(Trial trial, Trial best, List<Trial> sound)
    {
        if (trial.HasValue && !Loses(trial.Within(uncertainty => uncertainty.HasInterval)))
        {
            return false;
        }

        double apart = SquaredDistance(trial, best);
        var nearest = sound.Where(other => SquaredDistance(trial, other) + SquaredDistance(other, best) <= apart)
            .MinBy(other => SquaredDistance(trial, other));
        return nearest is not null && SquaredDistance(nearest, best) > 0 && Loses(nearest.Intervals());

        bool Loses(Bounds[] bounds) =>
            !new Merit(_goal.Violation(bounds).Low, _goal.Objective.Bound(bounds).Low).Beats(best.Merit);
    }

    private string WhyUndecided(Trial trial)
    {
        var intervals = trial.Intervals();
        string text = _goal.Constraints.MaxBy(constraint => constraint.Excess.Bound(intervals).High)!.Text;
        string remedy = problem.Campaign.Simulation.Jobs is null ? "lower simulation.precision" : "raise simulation.jobs";
        return $"its confidence interval does not decide {text}; {remedy}";
    }

    private static bool IsFlawed(Uncertainty uncertainty) => uncertainty.Flaw is not null;

    private bool IsProvedFeasible(Trial trial) => trial.HasValue && _goal.Violation(trial.Intervals()).High == 0;

    private double LeastObjective(Trial trial) => _goal.Objective.Bound(trial.Within(IsFlawed)).Low;

    private bool HaveSameSteps(Trial a, Trial b) =>
        Array.TrueForAll(_goal.Axes, axis => !axis.IsStepped || a.Values[axis.Index] == b.Values[axis.Index]);

    /// <summary>Whether a search by simulation does not claim to tell two points apart.</summary>
    private bool AreClose(Trial a, Trial b) => problem.IsNoisy && Array.TrueForAll(_goal.Axes, axis =>
        Math.Abs(a.Values[axis.Index] - b.Values[axis.Index]) <= TrustRegion.Noisy * Math.Abs(b.Values[axis.Index]));

    private double SquaredDistance(Trial a, Trial b) => _goal.SquaredDistance(a.Values, b.Values);
}
