using System.Collections.Immutable;

namespace DpsCluster.Queueing;

/// <summary>How a method's values are judged.</summary>
internal enum MethodKind
{
    Exact,
    Simulation,
    Approximation,
    LowerBound,
    UpperBound,
}

/// <summary>A way to answer queries: one of <see cref="Methods"/>. Immutable, and safe to use from many threads.</summary>
public abstract class Method
{
    /// <param name="revision">Raise it when the method's numbers change, so that stored results are not reused.</param>
    private protected Method(string name, MethodKind kind, int revision) => (Name, Kind, Revision) = (name, kind, revision);

    /// <summary>Its name in a campaign's <c>methods</c>.</summary>
    public string Name { get; }

    internal MethodKind Kind { get; }

    internal int Revision { get; }

    /// <summary>Its own revision and those of its parts.</summary>
    internal virtual IEnumerable<Revision> Revisions => [new(Name, Revision)];

    /// <summary>Answers one query, on the calling thread.</summary>
    /// <param name="model">The queue.</param>
    /// <param name="query">What to compute.</param>
    /// <param name="cancellationToken">Stops a long computation.</param>
    /// <returns>A result whose status says whether its value can be relied on.</returns>
    /// <exception cref="ArgumentException">The query's class or argument does not fit its metric or the model.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public QueryResult Solve(QueueModel model, Query query, CancellationToken cancellationToken = default) =>
        SolveAll(model, [query], cancellationToken)[0];

    /// <summary>Answers several queries, on the calling thread. They share work, such as a chain or a simulated path.</summary>
    /// <param name="model">The queue.</param>
    /// <param name="queries">What to compute.</param>
    /// <param name="cancellationToken">Stops a long computation.</param>
    /// <returns>A result for each query, in their order.</returns>
    /// <exception cref="ArgumentException">A query's class or argument does not fit its metric or the model.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public ImmutableArray<QueryResult> SolveAll(
        QueueModel model, IEnumerable<Query> queries, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(queries);
        Query[] asked = [.. queries];
        Array.ForEach(asked, query => query.Validate(model));
        cancellationToken.ThrowIfCancellationRequested();
        if (model.Instability is { } instability)
        {
            return [.. asked.Select(_ => new QueryResult(Answer.Unstable(instability)))];
        }

        var results = Compute(model, asked, cancellationToken);
        var answers = Array.ConvertAll(results, result => result.Answer);
        Complete(model, asked, answers);
        return [.. results.Select((result, i) => result with { Answer = SizeNotes.Add(answers[i], model, asked[i]) })];
    }

    /// <summary>Returns <see cref="Name"/>.</summary>
    public override string ToString() => Name;

    /// <summary>
    /// The last check on what the method answered. It gives a reason to each answer that lacks one, and lets no value through
    /// that is not a finite number or is about an overloaded class.
    /// </summary>
    internal void Complete(QueueModel model, ReadOnlySpan<Query> queries, Span<Answer> answers)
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
                answer = Answer.Unsupported($"{Name} does not give {MetricInfo.Of(queries[i].Metric).Name} for this model");
            }
        }
    }

    /// <summary>The results of valid queries about a stable model, before <see cref="Complete"/>.</summary>
    private protected abstract QueryResult[] Compute(QueueModel model, Query[] queries, CancellationToken cancel);
}
