using System.Numerics;

namespace DpsCluster.Queueing.Simulation;

/// <summary>An entry of a heap that carries an item. Equal keys go by their turns.</summary>
internal readonly record struct Ranked(double Key, long Turn, int Item) : IComparisonOperators<Ranked, Ranked, bool>
{
    public static Ranked Last => new(double.PositiveInfinity, 0, -1);

    public static bool operator <(Ranked left, Ranked right) =>
        left.Key < right.Key || (left.Key == right.Key && left.Turn < right.Turn);

    public static bool operator >(Ranked left, Ranked right) => right < left;

    public static bool operator <=(Ranked left, Ranked right) => !(right < left);

    public static bool operator >=(Ranked left, Ranked right) => !(left < right);
}
