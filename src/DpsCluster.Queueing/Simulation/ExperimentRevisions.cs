using System.Collections.Immutable;

namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// The revision of each kind of experiment. Raise one whenever its tallies, its slices' lengths or its estimates change: its
/// stored slices, and the searches that simulated, are then computed again.
/// </summary>
internal static class ExperimentRevisions
{
    public static Revision Means { get; } = new("means", 1);

    public static Revision Paths { get; } = new("sample paths", 2);

    public static Revision RareTail { get; } = new("rare tail", 2);

    public static ImmutableArray<Revision> All { get; } = [Means, Paths, RareTail];
}
