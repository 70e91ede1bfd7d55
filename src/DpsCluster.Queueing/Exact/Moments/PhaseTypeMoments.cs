namespace DpsCluster.Queueing.Exact;

/// <summary>
/// The exact moments of one model with phase-type sizes and any batches. Each part is computed when first asked for.
/// </summary>
internal sealed class PhaseTypeMoments(PhaseSpace space, CancellationToken cancel)
{
    private readonly AbsorbingChain _chain = space.WithArrivals();

    /// <summary>
    /// R, with AᵀR + RA = −(a uᵀ + u aᵀ + F): van Kessel et al. 2005, theorem 3, with the batches' pairs F added.
    /// </summary>
    private Matrix Solution => field ??= _chain.SolveLyapunov(space.AddMeetings(space.Pairs(), space.InService), cancel);

    private double[] Work => field ??= space.Work(Solution);

    private AccumulatedReward Reward => field ??= new AccumulatedReward(_chain, space.Speeds, cancel);

    private CountSquares Squares => field ??= new CountSquares(space, Solution, Work, Reward, cancel);

    private Answer? TooLargeForTransient => space.Order > AccumulatedReward.MaxStates
        ? Answer.Unsupported(PhaseSpace.TooManyPhases(space.Order, AccumulatedReward.MaxStates))
        : null;

    /// <summary>A class's mean sojourn time: given its size, or over all sizes if that is null.</summary>
    public Answer Sojourn(int jobClass, double? size) =>
        size is { } given ? TooLargeForTransient ?? GivenSize(jobClass, given) : Answer.Ok(space.Sojourn(jobClass, Work));

    /// <summary>E[N_k²].</summary>
    public Answer SecondMoment(int jobClass) => TooLargeForTransient ?? Squares.Of(jobClass);

    /// <summary>
    /// S_k(b) = b + ∫₀^(b/g_k) m(s)·g ds, where the other jobs obey m' = mA + g_k aᵀ, from the stationary mean plus the
    /// job's own batch.
    /// </summary>
    private Answer GivenSize(int jobClass, double size)
    {
        double weight = space.Model.Classes[jobClass].Weight;
        double[] others = space.Companions(jobClass);
        Vectors.AddScaled(others, 1, Work);
        return Answer.Ok(size + Reward.UpTo(size / weight, others, Vectors.Scaled(weight, space.Arriving)));
    }
}
