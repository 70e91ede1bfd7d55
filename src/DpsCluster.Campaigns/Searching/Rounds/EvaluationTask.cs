using System.Diagnostics;
using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>One evaluation that a search needs: a method's answers to some queries at one trial.</summary>
/// <param name="Queries">Some of the trial's calls and rows.</param>
/// <param name="Settings">The campaign's, though the precision may be finer.</param>
internal readonly record struct EvaluationTask(
    Campaign Campaign, TrialModel Trial, Method Method, Query[] Queries, SimulationSettings Settings)
{
    public static EvaluationTask Of(Campaign campaign, EvaluationOrder order)
    {
        var trial = TrialModel.At(campaign, campaign.Search!.Goal, [.. order.Coordinates], out var refusal)
            ?? throw new InvalidOperationException($"an evaluation was ordered where {refusal.Note}");
        Query[] all = [.. trial.Calls, .. trial.Rows];
        return new(
            campaign, trial, Methods.Find(order.Method)!, [.. order.Queries.Select(index => all[index])],
            campaign.Simulation with { Precision = order.Precision });
    }

    /// <summary>Equal for two tasks, of any campaigns, only if they have the same answers.</summary>
    public UInt128 Identify()
    {
        var fingerprint = new Fingerprint().Add("evaluation").AddKey(Trial.Model.Identify()).Add(Queries.Length);
        Array.ForEach(Queries, query => query.AddTo(fingerprint));
        foreach (var (name, number) in Method.Revisions.Append(Revisions.Search))
        {
            fingerprint.Add(name).Add(number);
        }

        return (Method is Formula ? fingerprint : SearchIdentity.AddSimulation(fingerprint, Settings, Campaign.Seed)).Value;
    }

    public EvaluationOrder ToOrder(long point)
    {
        Query[] all = [.. Trial.Calls, .. Trial.Rows];
        return new EvaluationOrder
        {
            Key = Identify(),
            Point = point,
            Coordinates = { Trial.Values[..Campaign.Grid.Axes.Length] },
            Method = Method.Name,
            Queries = { Queries.Select(query => Array.IndexOf(all, query)) },
            Precision = Settings.Precision,
        };
    }

    public TrialSimulation Plan() => new(Trial.Model, Queries, Settings, Campaign.Seed);

    /// <summary>Computes on this thread. Null if a run would outlast some nominal seconds.</summary>
    /// <param name="ran">Receives the slices.</param>
    public Readings? Compute(double seconds, ICollection<Slice>? ran, CancellationToken cancel)
    {
        if (Method is Formula formula)
        {
            var answers = new Answer[Queries.Length];
            formula.Evaluate(Trial.Model, Queries, answers, cancel);
            return new Readings(answers, []);
        }

        var simulation = Plan();
        simulation.RunFor(seconds, ran, cancel);
        return simulation.IsSettled ? simulation.Readings : null;
    }

    /// <summary>The work item: the whole evaluation, or the first slices of a simulation that proves long.</summary>
    public Slice Begin(UInt128 key, CancellationToken cancel)
    {
        long started = Stopwatch.GetTimestamp();
        var start = Slice.Of(key, []);
        if (Compute(SimulationRuns.InlineSeconds, start.First, cancel) is { } readings)
        {
            start.First.Clear();
            start.Evaluations.Add(Evaluation.Of(key, readings, Stopwatch.GetElapsedTime(started).TotalSeconds));
        }

        return start;
    }
}
