using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Exact;

/// <summary>The metrics that follow from the classes' mean sojourn times when no job is lost.</summary>
internal static class SojournMetrics
{
    /// <summary>How many classes' values a caller keeps on its stack.</summary>
    public const int StackClasses = 8;

    private const string OutOfRange = "the computation leaves the range of double precision: rescale the sizes or the weights";

    /// <summary>An ok answer, unless the value has overflowed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Answer Finite(double value) => double.IsFinite(value) ? Answer.Ok(value) : Answer.Unsupported(OutOfRange);

    /// <summary>Answers the open queries for means, and tells whether any other query is open.</summary>
    public static bool FillMeans(DpsModel model, ReadOnlySpan<double> sojourns, ReadOnlySpan<Query> queries, Span<Answer> answers)
    {
        double jobs = 0;
        for (int k = 0; k < sojourns.Length; k++)
        {
            jobs += model.Classes[k].Rate * sojourns[k];
        }

        bool othersOpen = false;
        for (int i = 0; i < queries.Length; i++)
        {
            ref readonly var query = ref queries[i];
            if (answers[i].Status != Status.Unsupported)
            {
                continue;
            }

            if (!query.Metric.IsMean())
            {
                othersOpen = true;
                continue;
            }

            double sojourn = query.IsOverall ? jobs / model.Rate : sojourns[query.Class];
            double value = Convert(model, query, sojourn);
            if (double.IsFinite(value + sojourn))
            {
                answers[i] = Answer.Ok(value);
            }
            else
            {
                answers[i] = Answer.Unsupported(OutOfRange);
            }
        }

        return othersOpen;
    }

    /// <summary>Answers a query for a mean, or for a sojourn time given the size.</summary>
    /// <param name="sojourn">A class's mean sojourn time: given a size, or over all sizes if that is null.</param>
    public static Answer Of(DpsModel model, Query query, Func<int, double?, Answer> sojourn)
    {
        double? size = query.GivenSize(model);
        var answer = query.IsOverall
            ? Overall.Mix([.. model.Classes.Select(jobClass => jobClass.Rate)], k => sojourn(k, size))
            : size == 0 ? Answer.Ok(0) : sojourn(query.Class, size);
        double value = Convert(model, query, answer.Value);
        return answer.Status is Status.Ok or Status.Imprecise && !double.IsFinite(value + answer.Value)
            ? Answer.Unsupported(OutOfRange)
            : answer with { Value = value };
    }

    /// <summary>The mean slowdown of a class's jobs of positive size, or of all classes'.</summary>
    public static Answer Slowdown(DpsModel model, int jobClass, Func<int, double?, Answer> sojourn, CancellationToken cancel) =>
        jobClass == Query.AllClasses
            ? Overall.Mix([.. model.Classes.Select(one => one.Rate * one.Size.Tail(0))], k => Slowdown(model, k, sojourn, cancel))
            : SlowdownAverage.OfAnswers(
                model.Classes[jobClass].Size,
                size => Of(model, new Query(Metric.SojournGivenSize, jobClass, size), sojourn),
                cancel);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Convert(DpsModel model, in Query query, double sojourn) => query.Metric switch
    {
        Metric.MeanJobs => (query.IsOverall ? model.Rate : model.Classes[query.Class].Rate) * sojourn,
        Metric.FlowThroughput => model.Classes[query.Class].Size.Mean / sojourn,
        _ => sojourn,
    };
}
