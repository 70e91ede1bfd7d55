using System.Globalization;
using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>
/// A search at one grid point: evaluates the goal at any values of the searched axes, by one of the campaign's methods.
/// </summary>
internal sealed class Problem(Campaign campaign, Goal goal, CancellationToken cancel)
{
    private static readonly SearchOutcome Ok = new(Status.Ok, null);

    public Campaign Campaign => campaign;

    public Goal Goal => goal;

    public CancellationToken Cancel => cancel;

    /// <summary>The method that gives the metrics which the goal calls for.</summary>
    public Method Method { get; init; } = campaign.Methods[0];

    /// <summary>What supplies the evaluations and may pause the search. Without one, all are made on this thread.</summary>
    public RoundEvaluator? Round { get; init; }

    /// <summary>Whether that method has applied to every metric at every point so far.</summary>
    public bool IsCovered { get; private set; } = true;

    /// <summary>How many points the methods were asked about.</summary>
    public int Evaluations { get; private set; }

    /// <summary>How many points were tried, those that wait for a later round included.</summary>
    public int Attempts { get; private set; }

    /// <summary>Every point tried so far, in order.</summary>
    public List<Trial> Trials { get; } = [];

    /// <summary>Whether any value so far came from simulation, so that small differences mean nothing.</summary>
    public bool IsNoisy { get; private set; }

    /// <summary>The searched coordinates, as a note gives them.</summary>
    public string Describe(Trial trial) => string.Join(", ", goal.Axes.Select(axis =>
        $"{campaign.Grid.Axes[axis.Index].Name} = "
        + trial.Values[axis.Index].ToString(axis.IsStepped ? "R" : "G4", CultureInfo.InvariantCulture)));

    /// <summary>Whether the model is valid and stable. No method is asked.</summary>
    public bool Admits(double[] values) => Pose(values, out _) is not null;

    /// <param name="values">The coordinates, with room for the slots, which it fills. The trial keeps the array.</param>
    /// <param name="settings">In place of the campaign's.</param>
    /// <exception cref="SearchPausedException">The <see cref="Round"/> has ended, and this problem with it.</exception>
    public Trial Evaluate(double[] values, SimulationSettings? settings = null)
    {
        Attempts++;
        Trials.Add(Pose(values, out var refusal) is { } posed
            ? Measure(posed, settings ?? campaign.Simulation)
            : new Trial(values, Merit.None, refusal, []));
        return Trials[^1];
    }

    /// <summary>
    /// Takes steps that do not depend on each other, lazily and in order. If one pauses the search, it looks ahead at the rest.
    /// </summary>
    /// <param name="mayStopEarly">Whether the caller may not need the rest, so that they are only worth idle cores.</param>
    public IEnumerable<TResult> Each<TStep, TResult>(
        IEnumerable<TStep> steps, Func<TStep, TResult> take, bool mayStopEarly = false)
    {
        using var next = steps.GetEnumerator();
        while (next.MoveNext())
        {
            TResult result;
            try
            {
                result = take(next.Current);
            }
            catch (SearchPausedException)
            {
                LookAhead(Rest(), step => take(step));
                throw;
            }

            yield return result;
        }

        IEnumerable<TStep> Rest()
        {
            while ((!mayStopEarly || Round!.IdleCores > 0) && next.MoveNext())
            {
                yield return next.Current;
            }
        }
    }

    /// <summary>
    /// After a pause, tries the steps that would come next, so that workers can make their evaluations side by side.
    /// </summary>
    public void LookAhead<TStep>(IEnumerable<TStep> steps, Action<TStep> take)
    {
        foreach (var step in Round!.IsWaiting ? steps : [])
        {
            try
            {
                take(step);
            }
            catch (Exception) when (!cancel.IsCancellationRequested)
            {
                // A pause has noted its evaluation. A fault counts only if a later round gets this far.
            }
        }
    }

    private TrialModel? Pose(double[] values, out SearchOutcome refusal)
    {
        cancel.ThrowIfCancellationRequested();
        return TrialModel.At(campaign, goal, values, out refusal);
    }

    private Trial Measure(TrialModel posed, SimulationSettings settings)
    {
        double[] values = posed.Values;
        Evaluations++;
        List<Uncertainty> uncertainties = [];
        var outcome = Ok;
        foreach (var (call, result) in goal.Measures.Metrics.Zip(Ask(Method, posed, posed.Calls, settings)))
        {
            Record(call.Slot, result, call.Question.Metric.Name, Method);
            IsCovered &= result.IsSupported;
        }

        foreach (var call in goal.Measures.Errors)
        {
            foreach (var (i, error) in MeasureErrors(call, posed, settings).Index())
            {
                Record(call.Slot + i, error, "error", call.Method);
            }
        }

        var merit = outcome == Ok ? goal.Judge(values) : Merit.None;
        if (merit == Merit.None && outcome == Ok)
        {
            outcome = new SearchOutcome(Status.Invalid, "the objective or a constraint is not a finite number");
        }

        return new Trial(values, merit, outcome, [.. uncertainties]);

        void Record(int slot, Measurement result, string name, Method method)
        {
            values[slot] = result.Value;
            string? flaw = result.Flaw is null ? null
                : result.IsSupported ? $"{name} by {method.Name}: {result.Flaw}"
                : $"{method.Name} gives no {name}: {result.Flaw}";
            if (!result.Bounds.IsPoint)
            {
                uncertainties.Add(new Uncertainty(slot, result.Bounds, flaw));
            }

            if (double.IsNaN(result.Value) && outcome.Status != Status.Unsupported)
            {
                outcome = new SearchOutcome(result.IsSupported ? Status.Imprecise : Status.Unsupported, flaw);
            }
        }
    }

    /// <summary>Each row's relative error against the first sound value of exact and simulation, or the first value.</summary>
    private Measurement[] MeasureErrors(ErrorCall call, TrialModel posed, SimulationSettings settings)
    {
        var rows = posed.Rows;
        var results = Ask(call.Method, posed, rows, settings);
        int[] answered = [.. Enumerable.Range(0, rows.Length).Where(row => results[row].IsSupported)];
        var references = Ask(Methods.Exact, posed, [.. answered.Select(row => rows[row])], settings);
        bool canSimulate = call.Method != Methods.Simulation;
        int[] open = [.. Enumerable.Range(0, answered.Length).Where(i => canSimulate && references[i].Flaw is not null)];
        Query[] unsettled = [.. open.Select(i => rows[answered[i]])];
        foreach (var (i, simulated) in open.Zip(Ask(Methods.Simulation, posed, unsettled, settings)))
        {
            references[i] = references[i].Or(simulated);
        }

        var errors = new Measurement[call.Slots];
        bool isJudged = false;
        foreach (var (row, reference) in answered.Zip(references))
        {
            var error = results[row].ErrorAgainst(reference);
            if (reference.IsSupported && (double.IsFinite(error.Value) || error.Flaw is not null))
            {
                // Of the rows that share a slot, the largest error counts, within the bounds of any that may be larger.
                var other = errors[row % call.Slots];
                errors[row % call.Slots] = new Measurement(
                    double.IsFinite(error.Value) ? Math.MaxMagnitude(other.Value, error.Value) : other.Value,
                    error.Bounds.Map(Math.Abs).High >= other.Bounds.Map(Math.Abs).High ? error.Bounds : other.Bounds,
                    error.Flaw ?? other.Flaw);
                isJudged = true;
            }
        }

        string why = references.FirstOrDefault(results[0]).Flaw ?? "every reference is 0";
        return isJudged ? errors : Array.ConvertAll(errors, _ => Measurement.Of(Answer.Unsupported(why)));
    }

    private Measurement[] Ask(Method method, TrialModel posed, Query[] queries, SimulationSettings settings)
    {
        if (queries.Length == 0)
        {
            return [];
        }

        IsNoisy |= method is not Formula;
        var task = new EvaluationTask(campaign, posed, method, queries, settings);
        var readings = Round?.Evaluate(task, cancel) ?? task.Compute(double.PositiveInfinity, ran: null, cancel)!.Value;
        return readings.Measure(campaign.Simulation);
    }
}
