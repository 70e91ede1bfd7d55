namespace DpsCluster.Campaigns;

/// <summary>What the names in an expression stand for.</summary>
internal interface IScope
{
    /// <summary>The names of the axes, in the order of the coordinates.</summary>
    IReadOnlyList<string> AxisNames { get; }

    /// <summary>An axis's labels; none if it is an axis of numbers.</summary>
    IReadOnlyList<string> Labels(int axis);

    /// <summary>Whether an axis's options are laws, tables or words, so that only its labels can be compared.</summary>
    bool HasOnlyLabels(int axis);

    /// <summary>The number that an axis stands for: its coordinate, or the value of its option.</summary>
    Expression ValueOf(int axis, Node usedAt);
}
