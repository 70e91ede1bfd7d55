using System.Collections.Immutable;
using DpsCluster.Queueing.Approximations;
using DpsCluster.Queueing.Exact;
using DpsCluster.Queueing.Simulation;

namespace DpsCluster.Queueing;

/// <summary>The register of methods.</summary>
internal static class Methods
{
    public static ExactMethod Exact { get; } = new();

    public static SimulationMethod Simulation { get; } = new();

    public static ImmutableArray<Method> All { get; } =
    [
        Exact,
        Simulation,
        new LightTraffic("light_traffic_1", order: 1),
        new LightTraffic("light_traffic_2", order: 2),
        new HeavyTraffic(),
        new Interpolation("interpolation", order: 1),
        new Interpolation("interpolation_3", order: 2),
        new TimeScale(),
        new Priority(),
        new ShortFrequentLimit(),
        new LowerBound(),
        new UpperBound(),
        new TailAsymptotic(),
        new PoissonTraffic(),
        new PooledServer(),
    ];

    public static Method? Find(string name) => All.FirstOrDefault(method => method.Name == name);
}
