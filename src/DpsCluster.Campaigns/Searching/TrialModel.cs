using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>The valid, stable model at one trial of a search, and all that may be asked about it.</summary>
/// <param name="Values">The coordinates, and possibly more after them.</param>
/// <param name="Calls">The queries of the metrics that the goal calls for.</param>
/// <param name="Rows">The queries of the campaign's own metrics, which <c>error()</c> ranges over.</param>
internal readonly record struct TrialModel(double[] Values, QueueModel Model, Query[] Calls, Query[] Rows)
{
    /// <summary>Null, with the reason, if the model is invalid or unstable.</summary>
    public static TrialModel? At(Campaign campaign, Goal goal, double[] values, out SearchOutcome refusal)
    {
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
        return refusal.Note is null ? new TrialModel(values, model, queries, rows) : null;
    }
}
