namespace DpsCluster.Campaigns;

/// <summary>The results that a search's expressions may call for, such as <c>mean_sojourn('api')</c>.</summary>
internal interface IMeasures
{
    IReadOnlyList<string> Names { get; }

    /// <param name="subject">The first argument: the name of a class or method.</param>
    /// <param name="at">The further arguments.</param>
    Expression Call(string name, string? subject, List<Expression> at, Func<string, InputException> refuse);
}
