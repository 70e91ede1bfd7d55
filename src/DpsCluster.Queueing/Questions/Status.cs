namespace DpsCluster.Queueing;

// The numbers are stored: add, never renumber.

/// <summary>The <c>status</c> of a result. A <see cref="QueryResult"/> has one of the first four.</summary>
public enum Status : byte
{
    /// <summary>The method does not cover the model or the metric, or the value is infinite.</summary>
    Unsupported = 0,

    /// <summary>The value has the precision asked of a simulation, or six digits unless its note gives fewer.</summary>
    Ok = 1,

    /// <summary>The value falls short of that, has no valid interval, or is missing.</summary>
    Imprecise = 2,

    /// <summary>The model, or the class asked about, has no steady state.</summary>
    Unstable = 3,

    /// <summary>In a campaign: the point's parameters are meaningless. The library throws instead.</summary>
    Invalid = 4,

    /// <summary>In a campaign: no searched value meets the constraints.</summary>
    Infeasible = 5,

    /// <summary>In a campaign: computing the point threw an exception.</summary>
    Failed = 6,
}
