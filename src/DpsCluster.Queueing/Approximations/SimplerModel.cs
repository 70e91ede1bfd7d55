using DpsCluster.Queueing.Exact;

namespace DpsCluster.Queueing.Approximations;

/// <summary>
/// An approximation that is the exact answer for a simpler model. A <see cref="DpsModel"/> is that model already.
/// </summary>
internal abstract class SimplerModel : CompoundFormula
{
    protected SimplerModel(string name, int revision)
        : base(name, MethodKind.Approximation, revision)
    {
        Declare<DpsModel>(ExactMethod.Instance.Evaluate);
        Declare<ServerModel>(Solve);
        Declare<LogModel>(Solve);
    }

    /// <summary>Its numbers change whenever the exact method's do. Every part needs a name of its own.</summary>
    internal override IEnumerable<Revision> Revisions =>
        [.. base.Revisions, .. ExactMethod.Instance.Revisions.Select(part => part with { Name = $"{Name}/{part.Name}" })];

    /// <summary>How the simpler model differs, to begin a note.</summary>
    protected abstract string Difference { get; }

    private void Solve(ServerModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel)
    {
        Query[] all = [.. queries];
        int[] stable = [.. Enumerable.Range(0, all.Length).Where(i => model.InstabilityOf(all[i].Class) is null)];
        var found = stable.Length == 0 ? [] : Approximate(model, [.. stable.Select(i => all[i])], cancel);
        for (int i = 0, next = 0; i < all.Length; i++)
        {
            answers[i] = model.InstabilityOf(all[i].Class) is { } reason ? Answer.Unstable(reason) : found[next++];
        }
    }

    private void Solve(LogModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel)
    {
        // The solvers' usual advice does not hold: a log is replayed, never simulated.
        foreach (var (i, answer) in Approximate(model, [.. queries], cancel).Index())
        {
            answers[i] = answer with { Note = answer.Note?.Replace("; use simulation", "", StringComparison.Ordinal) };
        }
    }

    /// <summary>Answers queries about stable classes.</summary>
    protected abstract Answer[] Approximate(ServerModel model, Query[] queries, CancellationToken cancel);

    protected abstract Answer[] Approximate(LogModel model, Query[] queries, CancellationToken cancel);

    /// <summary>The exact answers. That the simpler model is unstable does not make the real one so.</summary>
    protected Answer[] Ask(QueueModel simpler, Query[] queries, CancellationToken cancel)
    {
        var answers = new Answer[queries.Length];
        if (simpler.Instability is { } reason)
        {
            Array.Fill(answers, Answer.Unstable(reason));
        }
        else
        {
            ExactMethod.Instance.Evaluate(simpler, queries, answers, cancel);
        }

        return Array.ConvertAll(answers, answer => answer.Status switch
        {
            Status.Unstable => Answer.Unsupported($"{Difference} there is no steady state: {answer.Note}"),
            Status.Unsupported => Answer.Unsupported($"{Difference}, {answer.Note ?? "no exact technique covers this"}"),
            _ => answer,
        });
    }
}
