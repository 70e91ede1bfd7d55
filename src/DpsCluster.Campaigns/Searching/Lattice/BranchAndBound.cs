using DpsCluster.Queueing;
using static System.FormattableString;

namespace DpsCluster.Campaigns;

/// <summary>
/// Searches the lattice of the stepped axes. A box's <see cref="Surrogate"/> tells which of its points could still beat the
/// best. If those are few they are evaluated; otherwise the box is sampled, fitted and halved. Methods are asked at lattice
/// points only, since an axis such as a limit has no meaning between them.
/// </summary>
internal sealed class BranchAndBound
{
    /// <summary>The evaluations allowed for each searched axis. Boxes and unstable points are limited too.</summary>
    private const int Budget = 5_000, BudgetIfNoisy = 1_000;

    /// <summary>The most parts of a box that one scan bounds, and the most points of a box tested for a stable model.</summary>
    private const int MostScanned = 20_000, MostProbed = 1_000;

    /// <summary>A relative gain too small to look for. Without it, a flat objective would rule nothing out.</summary>
    private const double Tie = 1e-9;

    private readonly Problem _problem;
    private readonly Goal _goal;
    private readonly Func<double[], Trial> _evaluate;
    private readonly Evidence _evidence;
    private readonly Box _lattice;
    private readonly Bounds[] _unfitted;
    private readonly int[] _results;
    private readonly Dictionary<double[], Trial> _known = new(EqualityComparer<double[]>.Create(
        (a, b) => a.AsSpan().SequenceEqual(b), point => point.Aggregate(0, HashCode.Combine)));

    /// <summary>The objective that a point must get below to be of interest.</summary>
    private double _cutoff = double.PositiveInfinity;

    /// <param name="starts">Trials made already, the first of which has a value.</param>
    /// <param name="evaluate">The best trial with the stepped coordinates of these values.</param>
    public BranchAndBound(Problem problem, List<Trial> starts, Func<double[], Trial> evaluate)
    {
        (_problem, _goal, _evaluate, _evidence, Best) = (problem, problem.Goal, evaluate, new Evidence(problem), starts[0]);
        _lattice = Box.Of(Array.FindAll(_goal.Axes, axis => axis.IsStepped));
        int firstSlot = _goal.Axes[^1].Index + 1;
        _unfitted = [.. Best.Values.Select((value, i) => i < firstSlot ? Bounds.At(value) : Bounds.Any)];
        _goal.Measures.Metrics.ForEach(call => _unfitted[call.Slot] = Bounds.NonNegative);

        // The best value of a continuous axis at a lattice point is a result like any other.
        ulong read = _goal.Constraints.Aggregate(_goal.Objective.Axes, (all, constraint) => all | constraint.Excess.Axes);
        var continuous = Array.FindAll(_goal.Axes, axis => axis.IsContinuous && (read & Expression.Bit(axis.Index)) != 0);
        Array.ForEach(continuous, axis => _unfitted[axis.Index] = new Bounds(axis.Least, axis.Most));
        _results = [.. continuous.Select(axis => axis.Index), .. Enumerable.Range(firstSlot, _unfitted.Length - firstSlot)];
        starts.ForEach(Add);
    }

    public Trial Best { get; private set; }

    /// <summary>Searches until every point is evaluated or ruled out. Returns the doubt, if the budget ends first.</summary>
    public string? Run()
    {
        PriorityQueue<(Box Box, Surrogate Surrogate, List<Trial> Trials), (Merit, int)> open = new();
        open.Enqueue((_lattice, new Surrogate(_lattice, _unfitted, [], []), [.. _known.Values]), default);
        for (int boxes = 0; open.TryDequeue(out var next, out _); boxes++)
        {
            var (box, inherited, trials) = next;
            int budget = _goal.Axes.Length * (_problem.IsNoisy ? BudgetIfNoisy : Budget);
            if (_problem.Evaluations > budget || Math.Max(boxes, _problem.Trials.Count / 10) > _goal.Axes.Length * Budget)
            {
                string sought = Best.Merit.IsFeasible ? "a better point" : "a point that meets the constraints";
                return Invariant($"{_problem.Evaluations} evaluations did not rule out {sought}; ")
                    + "narrow the ranges, take longer steps or make an axis continuous";
            }

            // Enough beyond the quadratic's terms that the residuals show its error.
            int samples = 2 * Surrogate.Terms(box).Length + 8;
            if (Settle(box, inherited, samples, trials) || (box.RoughAxis < 0 && !Sample(box, samples, trials)))
            {
                continue;
            }

            // No fit spans a jump: such a box is only halved.
            var surrogate = new Surrogate(box, _unfitted, box.RoughAxis < 0 ? _results : [], trials);
            var (lower, upper) = box.Halves(box.RoughAxis < 0 ? surrogate.AxisToSplit(box) : box.RoughAxis);
            surrogate = surrogate.IsFitted ? surrogate : inherited;
            if (box.RoughAxis < 0)
            {
                TryPredictedBest(box, surrogate, trials);
            }

            foreach (var (i, half) in new[] { lower, upper }.Index())
            {
                var inside = trials.FindAll(half.Contains);
                var merit = inside.Select(trial => trial.Merit).DefaultIfEmpty(Merit.None).Min();
                open.Enqueue((half, surrogate, inside), (merit, 2 * boxes + i));
            }
        }

        return null;
    }

    /// <summary>Evaluates the points that could beat the best. False if they are many, or one breaks its bounds.</summary>
    private bool Settle(Box box, Surrogate surrogate, int most, List<Trial> trials)
    {
        List<(Box Point, double Least)> candidates = [];
        foreach (var candidate in Scan(box, surrogate, withErrors: true, () => _cutoff))
        {
            candidates.Add(candidate);
            if (candidates.Count > most || !candidate.Part.IsPoint)
            {
                return false;
            }
        }

        var promising = candidates.OrderBy(candidate => candidate.Least).TakeWhile(candidate => candidate.Least < _cutoff);
        return EvaluateEach(promising, candidate => candidate.Point.Low, trials, mayStopEarly: true)
            .All(done => surrogate.Predicts(done.Step.Point, done.Trial) || box.IsPoint);
    }

    /// <summary>Brings a box's trials up to the number that a fit needs. False if no point of it seems to have a value.</summary>
    private bool Sample(Box box, int samples, List<Trial> trials)
    {
        int Lacking(int next) => Math.Min(Math.Max(samples / 2 - next, samples - trials.Count(IsAdmitted)), 4 * samples - next);
        for (int next = 0; Lacking(next) is > 0 and var lacking;)
        {
            var indexes = Enumerable.Range(next, lacking);
            next += EvaluateEach(indexes, index => box.Sample(index), trials, mayStopEarly: false).ToList().Count;
        }

        if (!trials.Exists(IsAdmitted) && !_goal.HasContinuousAxis)
        {
            var admitted = Enumerable.Range(0, (int)Math.Min(MostProbed, 8 * box.Count)).Select(index => box.Sample(index))
                .FirstOrDefault(point => !_known.ContainsKey(point) && _problem.Admits(Place(point)));
            return admitted is not null && Evaluate(admitted, trials).HasValue;
        }

        return trials.Exists(trial => trial.HasValue);

        static bool IsAdmitted(Trial trial) => trial.Outcome.Status is not (Status.Unstable or Status.Invalid);
    }

    /// <summary>A good point found early lowers the cutoff for every box.</summary>
    private void TryPredictedBest(Box box, Surrogate surrogate, List<Trial> trials)
    {
        (Box? best, double cutoff) = (null, _cutoff);
        foreach (var found in Scan(box, surrogate, withErrors: false, () => cutoff).Where(found => found.Part.IsPoint))
        {
            (best, cutoff) = found;
        }

        if (best is not null)
        {
            Evaluate(best.Low, trials);
        }
    }

    /// <summary>
    /// The points not yet evaluated whose bounds allow them to be feasible and below a cutoff, with their least objective, by
    /// depth-first bisection. A scan that grows too long ends with a part that is not a point.
    /// </summary>
    private IEnumerable<(Box Part, double Least)> Scan(Box box, Surrogate surrogate, bool withErrors, Func<double> cutoff)
    {
        _problem.Cancel.ThrowIfCancellationRequested();
        Stack<(Box Part, double Least)> parts = new([Bounded(box)]);
        for (int scanned = 0; parts.TryPop(out var top); scanned++)
        {
            if (!(top.Least < cutoff()) || (top.Part.IsPoint && _known.ContainsKey(top.Part.Low)))
            {
                continue;
            }

            if (top.Part.IsPoint)
            {
                yield return top;
            }
            else if (scanned > MostScanned)
            {
                yield return top;
                yield break;
            }
            else
            {
                var halves = top.Part.Halves(surrogate.AxisToSplit(top.Part));
                var (lower, upper) = (Bounded(halves.Lower), Bounded(halves.Upper));
                parts.Push(lower.Least <= upper.Least ? upper : lower);
                parts.Push(lower.Least <= upper.Least ? lower : upper);
            }
        }

        (Box Part, double Least) Bounded(Box part)
        {
            var bounds = surrogate.Over(part, withErrors);
            return (part, _goal.Violation(bounds).Low > 0 ? double.PositiveInfinity : _goal.Objective.Bound(bounds).Low);
        }
    }

    /// <summary>Lazily and in order. With continuous axes a point starts from earlier ones, so none is known ahead.</summary>
    private IEnumerable<(TStep Step, Trial Trial)> EvaluateEach<TStep>(
        IEnumerable<TStep> steps, Func<TStep, double[]> pointOf, List<Trial> trials, bool mayStopEarly)
    {
        (TStep, Trial) Take(TStep step) => (step, Evaluate(pointOf(step), trials));
        return _goal.HasContinuousAxis ? steps.Select(Take) : _problem.Each(steps, Take, mayStopEarly);
    }

    private Trial Evaluate(double[] point, List<Trial> trials)
    {
        if (!_known.TryGetValue(point, out var trial))
        {
            trials.Add(trial = _evaluate(Place(point)));
            Add(trial);
        }

        return trial;
    }

    private void Add(Trial trial)
    {
        _known.TryAdd(Array.ConvertAll(_lattice.Axes, axis => trial.Values[axis.Index]), trial);
        Best = trial.Merit.Beats(Best.Merit) ? trial : Best;

        // A close call may prove infeasible, so it rules nothing out.
        if (trial.Merit.IsFeasible && (_goal.HasContinuousAxis || !_evidence.IsCloseCall(trial)))
        {
            double least = _goal.Objective.Bound(trial.Within(uncertainty => uncertainty.Flaw is null)).Low;
            _cutoff = double.IsFinite(least) ? Math.Min(_cutoff, least - Tie * Math.Abs(least)) : _cutoff;
        }
    }

    private double[] Place(double[] point)
    {
        double[] values = [.. Best.Values];
        for (int i = 0; i < point.Length; i++)
        {
            values[_lattice.Axes[i].Index] = point[i];
        }

        return values;
    }
}
