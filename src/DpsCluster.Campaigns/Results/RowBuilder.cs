using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>Turns points into judged rows, ordered by metric, <c>at</c>, class and method.</summary>
internal sealed class RowBuilder(Campaign campaign, double threshold)
{
    private readonly Judge _judge = new(campaign, threshold);
    private readonly ResultRow[] _rows = new ResultRow[campaign.Queries.Count * campaign.Methods.Length];

    public RowBuilder(Campaign campaign)
        : this(campaign, campaign.Threshold)
    {
    }

    /// <summary>The point's rows, which the next call overwrites.</summary>
    public ReadOnlySpan<ResultRow> Rows(PointResult point)
    {
        var queries = point.Queries();
        var methods = campaign.Methods;
        int row = 0;
        QueueModel? model = null;
        for (int query = 0; query < queries.Length; query++)
        {
            string className = queries[query].IsOverall ? "all" : campaign.Model.ClassNames[queries[query].Class];
            for (int method = 0; method < methods.Length; method++)
            {
                var answer = Judge.Shown(point, point.Answers[method * queries.Length + query]);
                if (SizeNotes.Concerns(answer, queries[query]) && (model ??= point.BuildModel(out _, out _)) is { } built)
                {
                    answer = SizeNotes.Add(answer, built, queries[query]);
                }

                var judgement = _judge.Of(point, method, query);
                _rows[row++] = new ResultRow(
                    className,
                    queries[query],
                    methods[method],
                    answer.HasValue ? answer.Value : double.NaN,
                    method == point.SimulationIndex ? point.Intervals[query] : ConfidenceInterval.None,
                    judgement.Reference < 0 ? "" : methods[judgement.Reference].Name,
                    judgement.RelError,
                    judgement.Outlier,
                    answer.Status,
                    answer.Note ?? "");
            }
        }

        return _rows;
    }
}
