using DpsCluster.Queueing.Exact;

namespace DpsCluster.Queueing.Approximations;

/// <summary>
/// The limit in which the classes' mean sizes move infinitely far apart (van Kessel et al. 2005, section IV). To each class
/// the faster ones are a loss of capacity, and the jobs of the slower ones are permanent.
/// </summary>
internal sealed class TimeScale() : Formula<DpsModel>("time_scale", MethodKind.Approximation, revision: 1)
{
    private const string Tied = "two classes have the same mean size and no separate time scales: the first is taken as faster";

    protected override string? Refusal(DpsModel model) =>
        Assumptions.NoLimit(model) ?? (model.HasSingleArrivals ? null : "time_scale needs single arrivals");

    protected override void Solve(DpsModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel)
    {
        var levels = TimeScaleLevel.Of(model);
        double[] sojourns = new double[levels.Length];
        foreach (var level in levels)
        {
            sojourns[level.Class] = model.Classes[level.Class].Size.Mean * level.Slowdown;
        }

        SojournMetrics.FillMeans(model, sojourns, queries, answers);
        bool isTied = model.Classes.DistinctBy(jobClass => jobClass.Size.Mean).Count() < levels.Length;
        for (int i = 0; i < queries.Length; i++)
        {
            var answer = queries[i].Metric.IsMean() ? answers[i] : Count(levels, queries[i], cancel);
            answers[i] = isTied ? answer with { Note = answer.Note ?? Tied } : answer;
        }
    }

    private static Answer Count(TimeScaleLevel[] levels, Query query, CancellationToken cancel)
    {
        int rank = Array.FindIndex(levels, level => level.Class == query.Class);
        return query.Metric switch
        {
            Metric.JobsSecondMoment => SojournMetrics.Finite(levels[rank].SecondMoment),
            Metric.JobsPmf => new TimeScaleCounts(levels[rank..], cancel).Mass(query.At),
            Metric.JobsTail => new TimeScaleCounts(levels[rank..], cancel).Tail(query.At),
            Metric.JointPmf => SojournMetrics.Finite(TimeScaleCounts.JointMass(levels, query.Counts.AsSpan())),
            _ => Answer.Unsupported("time_scale gives means and the numbers of jobs, not this metric"),
        };
    }
}
