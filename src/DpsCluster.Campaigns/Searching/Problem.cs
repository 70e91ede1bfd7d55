using DpsCluster.Queueing;
using DpsCluster.Queueing.Simulation;

namespace DpsCluster.Campaigns;

/// <summary>
/// A search at one grid point: evaluates the goal at any values of the searched axes, by the campaign's methods.
/// </summary>
internal sealed class Problem(Campaign campaign, Goal goal, CancellationToken cancel)
{
    private static readonly SearchOutcome Ok = new(Status.Ok, null);

    public Goal Goal => goal;

    /// <summary>Whether any value so far came from simulation, so that small differences mean nothing.</summary>
    public bool IsNoisy { get; private set; }

    /// <param name="values">The coordinates, with room for the slots, which it fills. The trial keeps the array.</param>
    public Trial Evaluate(double[] values)
    {
        cancel.ThrowIfCancellationRequested();
        var outcome = Measure(values);
        var merit = outcome.Status is Status.Ok or Status.Imprecise ? goal.Judge(values) : Merit.None;
        return merit == Merit.None && outcome.Status is Status.Ok or Status.Imprecise
            ? new Trial(values, merit, new SearchOutcome(Status.Invalid, "the objective or a constraint is not a finite number"))
            : new Trial(values, merit, outcome);
    }

    private SearchOutcome Measure(double[] values)
    {
        QueueModel model;
        try
        {
            model = campaign.Model.Build(values);
        }
        catch (ModelException invalid)
        {
            return new SearchOutcome(Status.Invalid, invalid.Message);
        }

        var rows = campaign.Queries.Resolve(values, out string? fault);
        var calls = goal.Measures.Metrics;
        var queries = new Query[calls.Count];
        for (int i = 0; i < queries.Length; i++)
        {
            queries[i] = calls[i].Question.Ask(calls[i].Class, values, ref fault);
        }

        if ((fault ?? model.Instability) is { } reason)
        {
            return new SearchOutcome(fault is null ? Status.Unstable : Status.Invalid, reason);
        }

        var outcome = Ok;
        foreach (var (call, answer) in calls.Zip(Ask(campaign.Methods[0], model, queries)))
        {
            if (!answer.HasValue)
            {
                return NoValue($"{campaign.Methods[0].Name} gives no {call.Question.Metric.Name}", answer);
            }

            values[call.Slot] = answer.Value;
            outcome = answer.Status == Status.Imprecise ? new SearchOutcome(Status.Imprecise, answer.Note) : outcome;
        }

        return goal.Measures.Errors.Select(call => MeasureError(call, model, rows, values))
            .FirstOrDefault(other => other != Ok, outcome);
    }

    /// <summary>Each row's relative error against exact where that gives a value, and else against simulation.</summary>
    private SearchOutcome MeasureError(ErrorCall call, QueueModel model, Query[] rows, double[] values)
    {
        var answers = Ask(call.Method, model, rows);
        int[] answered = [.. Enumerable.Range(0, rows.Length).Where(row => answers[row].HasValue)];
        var references = Ask(Methods.Exact, model, [.. answered.Select(row => rows[row])]);
        int[] open =
            [.. Enumerable.Range(0, answered.Length).Where(i => !references[i].HasValue && call.Method != Methods.Simulation)];
        foreach (var (i, simulated) in open.Zip(Ask(Methods.Simulation, model, [.. open.Select(i => rows[answered[i]])])))
        {
            references[i] = simulated;
        }

        var errors = values.AsSpan(call.Slot, call.Slots);
        errors.Clear();
        bool isJudged = false;
        foreach (var (row, reference) in answered.Zip(references))
        {
            double error = answers[row].Value == reference.Value ? 0 : (answers[row].Value - reference.Value) / reference.Value;
            if (reference.HasValue && double.IsFinite(error))
            {
                errors[row % call.Slots] = Math.MaxMagnitude(errors[row % call.Slots], error);
                isJudged = true;
            }
        }

        return isJudged ? Ok : NoValue($"{call.Method.Name} has no row to judge", references.FirstOrDefault(answers[0]));
    }

    private static SearchOutcome NoValue(string what, Answer answer) =>
        new(Status.Unsupported, answer.Note is null ? what : $"{what}: {answer.Note}");

    private Answer[] Ask(Method method, QueueModel model, Query[] queries)
    {
        var answers = new Answer[queries.Length];
        if (queries.Length > 0 && method is Formula formula)
        {
            formula.Evaluate(model, queries, answers, cancel);
        }
        else if (queries.Length > 0)
        {
            Simulate(model, queries, answers);
        }

        return answers;
    }

    private void Simulate(QueueModel model, Query[] queries, Answer[] answers)
    {
        IsNoisy = true;
        foreach (var (i, result) in SimulationMethod.Run(model, queries, campaign.Simulation, campaign.Seed, cancel).Index())
        {
            answers[i] = result.Answer;
        }
    }
}
