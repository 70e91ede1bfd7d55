namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// The nearly periodic parts of a model: evenly paced streams, users with a nearly fixed think time, and a server that is never
/// idle. Their phase offsets change slowly or never, so a single path would give a narrow interval around a value that depends on
/// its start.
/// </summary>
internal sealed class Pacing
{
    /// <summary>A discrete law of more values is treated as continuous.</summary>
    private const int FewValues = 16;

    public Pacing(ServerModel model, ServerScales scales)
    {
        int[] users = Array.FindAll(
            model.Arriving, k => model.Populations[k] is { } own && Burstiness.Paces(own.Think ?? SizeOf(k)));
        var streams = model.Sources.Where((_, i) => scales.Bursts[i].IsPaced).ToList();
        int clocks = streams.Count + users.Sum(k => model.Populations[k]!.Users);
        SizeLaw[] laws =
        [
            .. model.Arriving.Select(SizeOf),
            .. model.Populations.Select(own => own?.Think).OfType<SizeLaw>(),
            .. model.Sources.Select(source => (source.Process as RenewalProcess)?.Gaps ?? Exponential.FromMean(1)),
        ];
        IsReplicated = clocks > 1;
        DependsOnStart = model.Users > 0 && clocks > 1
            && laws.All(law => law is { IsDiscrete: true, Breakpoints.Length: <= FewValues });
        StartsEmpty = model.Users == 0 && laws.All(law => law.IsDiscrete);
        var traffic = scales.Traffic;
        double size = traffic.Load / traffic.Rate, excess = model.OpenLoad - model.Server.Capacity;
        if (StartsEmpty)
        {
            Settling = scales.IsOverloaded && excess > 1e-12 * model.OpenLoad ? 4 * model.MostPresent * size / excess : 0;
        }
        else if (!DependsOnStart && clocks > 0 && (model.Users > 0 ? clocks > 1 : scales.IsOverloaded))
        {
            // Offsets take a random walk, a step for each job of a clock, and must cross the length of a job.
            double jitter = users.Select(k => model.Populations[k]!)
                .Select(own => own.Think is { } law ? Variance(law, own.TimeScale) : 0)
                .Concat(streams.Select(stream => Burstiness.Of(stream).Dispersion / Math.Pow(stream.BatchRate, 2))).Min();
            jitter += model.Arriving.Sum(k => traffic.Classes[k].Rate * Variance(SizeOf(k), 1)) / traffic.Rate;
            jitter += model.Sources.Except(streams).Sum(source => source.Traffic.Load) / traffic.Load * size * size;
            Settling = size * size / jitter * Math.Max(1, model.Users) * size / scales.Busy;
        }

        SizeLaw SizeOf(int k) => model.Classes[k].Size;
    }

    /// <inheritdoc cref="RunPlan.IsReplicated"/>
    public bool IsReplicated { get; }

    /// <summary>Whether the model is not ergodic: the users' initial offsets never fade.</summary>
    public bool DependsOnStart { get; }

    /// <summary>
    /// Whether all times may lie on a lattice. A job started with a residual size would take the path off it for good.
    /// </summary>
    public bool StartsEmpty { get; }

    /// <summary>The time in which the offsets are forgotten, or a queue that starts empty fills up.</summary>
    public double Settling { get; }

    private static double Variance(SizeLaw law, double scale) =>
        Math.Max(0, LawScales.SecondMoment(law) - law.Mean * law.Mean) * scale * scale;
}
