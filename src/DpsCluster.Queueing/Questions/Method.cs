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
/// <param name="revision">Raise it when the method's numbers change: stored results of another revision are not reused.</param>
internal abstract class Method(string name, MethodKind kind, int revision)
{
    public string Name { get; } = name;

    public MethodKind Kind { get; } = kind;

    public int Revision { get; } = revision;

    /// <summary>Its own revision and those of its parts.</summary>
    public virtual IEnumerable<Revision> Revisions => [new(Name, Revision)];
}
