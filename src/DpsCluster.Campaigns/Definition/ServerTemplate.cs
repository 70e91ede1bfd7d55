using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>The keys of a model that describe its server. Each is null if it was left out.</summary>
/// <param name="Discipline">Gives a place in <see cref="Disciplines"/>.</param>
internal sealed record ServerTemplate(Expression? Discipline, Expression? Servers, Expression? Concurrency, Expression? Limit)
{
    /// <summary>In the order of <see cref="Queueing.Discipline"/>, and then another name for fcfs.</summary>
    public static readonly string[] Disciplines = ["dps", "gps", "priority", "fcfs", "srpt", "las", "fifo"];

    /// <summary>An infinite bound is none.</summary>
    public static int? ToBound(string name, double value) =>
        double.IsPositiveInfinity(value) ? null : Whole.Between(name, value, 1, Limits.AdmissionLimit);

    public static int ToCores(double value) => Whole.Between("servers", value, 1, Limits.Servers);

    /// <summary>The axes along which results may jump: under priority they do where two weights pass each other.</summary>
    public ulong RoughAxes(IEnumerable<Expression> weights) =>
        Discipline is { } named && (!named.IsConstant || named.Evaluate([]) == (int)Queueing.Discipline.Priority)
            ? weights.Aggregate(0UL, (all, weight) => all | weight.Axes)
            : 0;

    public Server Build(ReadOnlySpan<double> coordinates) => new(
        (Discipline)(Discipline?.Evaluate(coordinates) ?? 0) is var named && Enum.IsDefined(named)
            ? named
            : Queueing.Discipline.Fcfs,
        Servers is null ? 1 : ToCores(Servers.Evaluate(coordinates)),
        Concurrency is null ? null : ToBound("concurrency", Concurrency.Evaluate(coordinates)),
        Limit is null ? null : ToBound("limit", Limit.Evaluate(coordinates)));
}
