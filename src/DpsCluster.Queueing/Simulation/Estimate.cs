namespace DpsCluster.Queueing.Simulation;

/// <summary>How far an estimate's interval can be believed.</summary>
internal enum Trust
{
    /// <summary>The run is too short for the interval to be believed; more slices will mend that.</summary>
    TooShort,

    Sound,

    /// <summary>The theory behind the interval fails however long the run. It only paces the run, and is not shown.</summary>
    Unfounded,

    /// <summary>The event was never seen: there is no value, and the interval runs from 0 to an upper bound.</summary>
    Unseen,
}

/// <summary>A simulated value with its confidence interval.</summary>
/// <param name="Value">NaN if there is none yet.</param>
/// <param name="Note">Why the trust is not sound, or a caveat on a sound value.</param>
internal readonly record struct Estimate(double Value, double Low, double High, Trust Trust, string? Note = null)
{
    /// <summary>The half-width over the value: what <c>precision</c> bounds.</summary>
    public double RelativeHalfWidth => Low == High ? 0 : (High - Low) / 2 / Math.Abs(Value);

    /// <summary>The stopping rule.</summary>
    public bool Meets(double precision) => Trust is Trust.Sound or Trust.Unfounded && RelativeHalfWidth <= precision;
}
