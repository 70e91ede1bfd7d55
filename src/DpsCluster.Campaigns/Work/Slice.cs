using DpsCluster.Queueing;
using DpsCluster.Queueing.Simulation;

namespace DpsCluster.Campaigns;

internal sealed partial class Slice
{
    public UInt128 Key => new(KeyHigh, KeyLow);

    public static UInt128 KeyOf(Experiment experiment, long seed, int number, long jobs) =>
        new Fingerprint().AddKey(experiment.Key).AddKey(new UInt128((ulong)seed, (ulong)jobs)).Add(number).Value;

    public static Slice Of(UInt128 key, double[] tally) =>
        new() { KeyHigh = (ulong)(key >> 64), KeyLow = (ulong)key, Tally = { tally } };

    /// <summary>The first slice of each key.</summary>
    public static Dictionary<UInt128, Slice> ByKey(IEnumerable<Slice> slices) =>
        slices.DistinctBy(slice => slice.Key).ToDictionary(slice => slice.Key);

    public static Slice Run(Experiment experiment, long seed, int number, long jobs, CancellationToken cancel) =>
        Of(KeyOf(experiment, seed, number, jobs), experiment.RunSlice(seed, number, jobs, cancel));
}
