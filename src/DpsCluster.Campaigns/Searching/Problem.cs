using System.Globalization;
using DpsCluster.Queueing;
using DpsCluster.Queueing.Simulation;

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

    /// <summary>Whether that method has applied to every metric at every point so far.</summary>
    public bool IsCovered { get; private set; } = true;

    /// <summary>How many points the methods were asked about.</summary>
    public int Evaluations { get; private set; }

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
    public Trial Evaluate(double[] values, SimulationSettings? settings = null)
    {
        Trials.Add(Pose(values, out var refusal) is var (model, rows, queries)
            ? Measure(model, rows, queries, values, settings ?? campaign.Simulation)
            : new Trial(values, Merit.None, refusal, []));
        return Trials[^1];
    }

    /// <summary>The model, the campaign's rows and the goal's queries at a point; null if it is invalid or unstable.</summary>
    private (QueueModel, Query[], Query[])? Pose(double[] values, out SearchOutcome refusal)
    {
        cancel.ThrowIfCancellationRequested();
        QueueModel model;
        try
        {
            model = campaign.Model.Build(values);
        }
        catch (ModelException invalid)
        {
            refusal = new SearchOutcome(Status.Invalid, invalid.Message);
            return null;
        }

        var rows = campaign.Queries.Resolve(values, out string? fault);
        var calls = goal.Measures.Metrics;
        var queries = new Query[calls.Count];
        for (int i = 0; i < queries.Length; i++)
        {
            queries[i] = calls[i].Question.Ask(calls[i].Class, values, ref fault);
        }

        // A class that the goal does not ask about may be overloaded.
        string? instability = model.Instability
            ?? queries.Select(query => model.InstabilityOf(query.Class)).FirstOrDefault(why => why is not null);
        refusal = new SearchOutcome(fault is null ? Status.Unstable : Status.Invalid, fault ?? instability);
        return refusal.Note is null ? (model, rows, queries) : null;
    }

    private Trial Measure(QueueModel model, Query[] rows, Query[] queries, double[] values, SimulationSettings settings)
    {
        Evaluations++;
        List<Uncertainty> uncertainties = [];
        var outcome = Ok;
        foreach (var (call, result) in goal.Measures.Metrics.Zip(Ask(Method, model, queries, settings)))
        {
            Record(call.Slot, result, call.Question.Metric.Name, Method);
            IsCovered &= result.IsSupported;
        }

        foreach (var call in goal.Measures.Errors)
        {
            foreach (var (i, error) in MeasureErrors(call, model, rows, settings).Index())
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
    private Measurement[] MeasureErrors(ErrorCall call, QueueModel model, Query[] rows, SimulationSettings settings)
    {
        var results = Ask(call.Method, model, rows, settings);
        int[] answered = [.. Enumerable.Range(0, rows.Length).Where(row => results[row].IsSupported)];
        var references = Ask(Methods.Exact, model, [.. answered.Select(row => rows[row])], settings);
        bool canSimulate = call.Method != Methods.Simulation;
        int[] open = [.. Enumerable.Range(0, answered.Length).Where(i => canSimulate && references[i].Flaw is not null)];
        Query[] unsettled = [.. open.Select(i => rows[answered[i]])];
        foreach (var (i, simulated) in open.Zip(Ask(Methods.Simulation, model, unsettled, settings)))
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

    private Measurement[] Ask(Method method, QueueModel model, Query[] queries, SimulationSettings settings)
    {
        if (queries.Length == 0)
        {
            return [];
        }

        if (method is Formula formula)
        {
            var answers = new Answer[queries.Length];
            formula.Evaluate(model, queries, answers, cancel);
            return Array.ConvertAll(answers, Measurement.Of);
        }

        IsNoisy = true;
        return Array.ConvertAll(
            SimulationMethod.Run(model, queries, settings, campaign.Seed, cancel),
            result => Measurement.Of(result, campaign.Simulation));
    }
}
