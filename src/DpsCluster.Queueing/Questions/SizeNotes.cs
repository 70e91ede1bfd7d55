using static System.FormattableString;

namespace DpsCluster.Queueing;

/// <summary>Notes a question about a size that no job has, which is often a size in the wrong unit.</summary>
internal static class SizeNotes
{
    /// <summary>A size that is this close to an end, relatively, is at that end.</summary>
    private const double Slack = 1e-9;

    /// <summary>Whether <see cref="Add"/> may change an answer.</summary>
    public static bool Concerns(in Answer answer, in Query query) => query.Metric == Metric.SojournGivenSize && answer.HasValue;

    /// <summary>The answer, with a note if it is about a size outside the range of the jobs'.</summary>
    public static Answer Add(Answer answer, QueueModel model, in Query query) =>
        Concerns(answer, query) && Of(model, query) is { } note
            ? answer with { Note = answer.Note is null ? note : $"{answer.Note}; {note}" }
            : answer;

    private static string? Of(QueueModel model, in Query query)
    {
        var classes = query.IsOverall ? model.Classes.AsSpan() : model.Classes.AsSpan(query.Class, 1);
        bool isAbove = true, isBelow = true;
        foreach (var jobClass in classes)
        {
            var law = jobClass.Size;
            isAbove &= law.IsAlwaysWithin(query.At * (1 - Slack));
            isBelow &= law is Empirical or Tabulated && law.TailQuantile(1) > query.At * (1 + Slack);
        }

        return isAbove ? Note("large", "largest", classes.ToArray().Max(jobClass => jobClass.Size.TailQuantile(0)))
            : isBelow ? Note("small", "smallest", classes.ToArray().Min(jobClass => jobClass.Size.TailQuantile(1)))
            : null;
    }

    private static string Note(string adjective, string end, double size) =>
        Invariant($"no job is this {adjective}: the {end} size is {size:G6}; ask in the model's unit, after any scale");
}
