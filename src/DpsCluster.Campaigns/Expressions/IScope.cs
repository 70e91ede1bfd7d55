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

/// <summary>The results that a search's expressions may call for, such as <c>mean_sojourn('api')</c>.</summary>
internal interface IMeasures
{
    IReadOnlyList<string> Names { get; }

    /// <param name="subject">The first argument: the name of a class or method.</param>
    /// <param name="at">The further arguments.</param>
    Expression Call(string name, string? subject, List<Expression> at, Func<string, InputException> refuse);
}
