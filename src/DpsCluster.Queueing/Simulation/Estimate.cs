namespace DpsCluster.Queueing.Simulation;

/// <summary>How far an estimate's interval can be believed.</summary>
internal enum IntervalStatus
{
    /// <summary>The run is too short for a valid interval; a longer one will have it.</summary>
    TooShort,

    Valid,

    /// <summary>The theory behind the interval fails however long the run. It only paces the run, and is not shown.</summary>
    NoValidInterval,

    /// <summary>The event was never seen: there is no value, and the interval runs from 0 to an upper bound.</summary>
    NeverObserved,
}

/// <summary>A simulated value with its confidence interval.</summary>
/// <param name="Value">NaN if there is none yet.</param>
/// <param name="Note">Why the interval is not valid, or a caveat on a valid one.</param>
internal readonly record struct Estimate(double Value, double Low, double High, IntervalStatus Status, string? Note = null)
{
    /// <summary>The length, in jobs, that the model demands of a run before its interval is valid.</summary>
    public double LeastJobs { get; init; }

    /// <summary>
    /// The relative half-width without the allowances for what a short run has not seen, which do not shrink as a square root.
    /// It forecasts the run's length, and is null where the interval itself does.
    /// </summary>
    public double? Noise { get; init; }

    /// <summary>Why a longer run would not narrow the interval, if it would not.</summary>
    public string? Obstacle { get; init; }

    /// <summary>Whether it is a quantile that may be either end of its interval, so that the value alone would mislead.</summary>
    public bool IsAtStep { get; init; }

    /// <summary>The half-width over the value: what <c>precision</c> bounds.</summary>
    public double RelativeHalfWidth => Low == High ? 0 : (High - Low) / 2 / Math.Abs(Value);

    /// <summary>Whether a row shows the interval.</summary>
    public bool HasInterval => Status is IntervalStatus.Valid or IntervalStatus.NeverObserved && double.IsFinite(High);

    /// <summary>
    /// The stopping rule. It does not say that the estimate is right: see <see cref="SimulationSettings.Judge"/>.
    /// </summary>
    public bool Meets(double precision) =>
        Status is IntervalStatus.Valid or IntervalStatus.NoValidInterval && RelativeHalfWidth <= precision;
}
