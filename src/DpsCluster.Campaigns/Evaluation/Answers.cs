using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>The last check on what a method answered.</summary>
internal static class Answers
{
    /// <summary>
    /// Gives a reason to each answer that lacks one, and lets no value through that is not a finite number or is about an
    /// overloaded class.
    /// </summary>
    public static void Complete(Span<Answer> answers, Method method, QueueModel model, ReadOnlySpan<Query> queries)
    {
        for (int i = 0; i < answers.Length; i++)
        {
            ref var answer = ref answers[i];
            if (model is ServerModel && model.InstabilityOf(queries[i].Class) is { } instability)
            {
                answer = Answer.Unstable(instability);
            }
            else if (answer.Status == Status.Ok
                ? !double.IsFinite(answer.Value)
                : answer.HasValue && double.IsInfinity(answer.Value))
            {
                answer = Answer.Imprecise(double.NaN, "the calculation left the range of double precision");
            }
            else if (answer is { Status: Status.Unsupported, Note: null })
            {
                string metric = MetricInfo.Of(queries[i].Metric).Name;
                answer = Answer.Unsupported($"{method.Name} does not give {metric} for this model");
            }
        }
    }
}
