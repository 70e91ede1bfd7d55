namespace DpsCluster.Campaigns;

/// <summary>An axis as it was written.</summary>
/// <param name="Options">What each label stands for; empty for an axis of numbers.</param>
internal sealed record DeclaredAxis(Axis Axis, Place Place, IReadOnlyList<Node> Options)
{
    /// <summary>Whether it is a column of a point file, whose cells are its options.</summary>
    public bool IsColumn { get; init; }
}
