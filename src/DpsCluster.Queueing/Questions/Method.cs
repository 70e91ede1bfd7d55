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

/// <summary>A way to answer queries, as named in a campaign's <c>methods</c>.</summary>
/// <param name="revision">Raise it whenever the method's numbers change: stored results of another revision are not reused.</param>
internal abstract class Method(string name, MethodKind kind, int revision)
{
    public string Name { get; } = name;

    public MethodKind Kind { get; } = kind;

    public int Revision { get; } = revision;

    /// <summary>Its own revision and those of its parts.</summary>
    public virtual IEnumerable<Revision> Revisions => [new(Name, Revision)];
}

/// <summary>A method that computes its answers outright, with no random numbers.</summary>
internal abstract class Formula(string name, MethodKind kind, int revision) : Method(name, kind, revision)
{
    /// <summary>
    /// Fills one answer for each query about a stable model; the answers start as <c>default</c>. An answer depends on
    /// the model and its own query alone, bit for bit, because stored answers are reused one by one.
    /// </summary>
    public abstract void Evaluate(QueueModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel);
}
