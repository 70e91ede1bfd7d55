using System.Collections.Immutable;
using DpsCluster.Queueing.Approximations;
using DpsCluster.Queueing.Exact;
using DpsCluster.Queueing.Simulation;

namespace DpsCluster.Queueing;

/// <summary>The methods that a campaign can name.</summary>
public static class Methods
{
    /// <summary>The first exact technique that covers a query. For a log, its replay.</summary>
    public static Method Exact => ExactMethod.Instance;

    /// <summary>Simulation with a campaign's default settings and its default seed, 1.</summary>
    public static Method Simulation { get; } = SimulationWith(new SimulationSettings(), SimulationMethod.DefaultSeed);

    /// <summary>The Taylor polynomial in the load, to order 1.</summary>
    public static Method LightTraffic1 { get; } = new LightTraffic("light_traffic_1", order: 1);

    /// <summary>The Taylor polynomial in the load, to order 2.</summary>
    public static Method LightTraffic2 { get; } = new LightTraffic("light_traffic_2", order: 2);

    /// <summary>The limit as the load tends to 1.</summary>
    public static Method HeavyTraffic { get; } = new HeavyTraffic();

    /// <summary>Interpolates between light traffic of order 1 and heavy traffic.</summary>
    public static Method Interpolation { get; } = new Interpolation("interpolation", order: 1);

    /// <summary>Interpolates between light traffic of order 2 and heavy traffic.</summary>
    public static Method Interpolation3 { get; } = new Interpolation("interpolation_3", order: 2);

    /// <summary>The limit of mean sizes infinitely far apart.</summary>
    public static Method TimeScale { get; } = new TimeScale();

    /// <summary>The limit of weights infinitely far apart.</summary>
    public static Method Priority { get; } = new Priority();

    /// <summary>For an <see cref="EagerTolerantModel"/>, the limit of short and frequent eager jobs.</summary>
    public static Method ShortFrequentLimit { get; } = new ShortFrequentLimit();

    /// <summary>A lower bound on the tolerant jobs' means, or on a sojourn tail under equal weights.</summary>
    public static Method LowerBound { get; } = new LowerBound();

    /// <summary>An upper bound on the tolerant jobs' means.</summary>
    public static Method UpperBound { get; } = new UpperBound();

    /// <summary>The asymptote of a sojourn tail, where one of two classes has a power tail.</summary>
    public static Method TailAsymptotic { get; } = new TailAsymptotic();

    /// <summary><see cref="Exact"/> for the same server with Poisson arrivals at the same rates.</summary>
    public static Method Poisson { get; } = new PoissonTraffic();

    /// <summary><see cref="Exact"/> for one server that is as fast as all the cores together.</summary>
    public static Method Pooled { get; } = new PooledServer();

    /// <summary>Every method above. Later releases may add to it.</summary>
    public static ImmutableArray<Method> All { get; } =
    [
        Exact, Simulation, LightTraffic1, LightTraffic2, HeavyTraffic, Interpolation, Interpolation3, TimeScale, Priority,
        ShortFrequentLimit, LowerBound, UpperBound, TailAsymptotic, Poisson, Pooled,
    ];

    /// <summary><see cref="Exact"/>, for callers that fill answers in place.</summary>
    internal static Formula ExactFormula => ExactMethod.Instance;

    /// <summary>Simulation with other settings or another seed.</summary>
    /// <param name="settings">When a run ends.</param>
    /// <param name="seed">A campaign's <c>seed</c>. The same seed, model and queries give the same results.</param>
    public static Method SimulationWith(SimulationSettings settings, long seed)
    {
        ArgumentNullException.ThrowIfNull(settings);
        return new SimulationMethod(settings, seed);
    }

    internal static Method? Find(string name) => All.FirstOrDefault(method => method.Name == name);
}
