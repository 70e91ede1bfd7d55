namespace DpsCluster.Campaigns;

/// <summary>The keys of each block of a campaign. Those of the laws are in <see cref="LawRegister"/>.</summary>
internal static class Keys
{
    public static readonly string[] Campaign =
    [
        "name", "seed", "sweep", "zip", "where", "points", "sample", "model", "metrics", "methods", "simulation", "outliers",
        "search",
    ];

    public static readonly string[] Range = ["from", "to", "step", "count", "scale"];
    public static readonly string[] SearchRange = ["from", "to", "step", "scale"];
    public static readonly string[] Sample = ["points"];
    public static readonly string[] Dps =
        ["type", "classes", "load", "rate", "batches", "limit", "servers", "discipline", "concurrency", "arrivals", "log"];

    public static readonly string[] Class =
        ["name", "size", "weight", "rate", "load", "share", "batch", "arrivals", "users", "think", "log"];

    public static readonly string[] Log =
        ["file", "time", "gap", "class", "size", "latency", "measured_on", "where", "missing", "pattern"];

    public static readonly string[] MeasuredOn = ["discipline", "servers", "weights"];

    public static readonly string[] JointBatch = ["p", "jobs"];
    public static readonly string[] EagerTolerant = ["type", "policy", "limit", "admit", "admit_idle", "eager", "tolerant"];
    public static readonly string[] EagerTolerantClass = ["size", "rate", "load"];
    public static readonly string[] Simulation = ["precision", "confidence", "max_jobs", "jobs", "control_variates"];
    public static readonly string[] Outliers = ["threshold"];
    public static readonly string[] Search = ["over", "minimize", "maximize", "subject_to"];

    /// <summary>The keys that say how the jobs of an open class arrive.</summary>
    public static readonly string[] OpenClass = ["rate", "load", "share", "batch", "arrivals"];

    /// <summary>The blocks that may have nothing in them. After any other key, a blank is taken for a slip.</summary>
    public static readonly string[] MayBeEmpty = ["sweep", "zip", "where", "simulation", "outliers", "search", "subject_to"];

    /// <summary>The blocks whose values may name axes.</summary>
    public static readonly string[] UsingAxes = ["model", "where", "metrics", "search", "sweep"];

    /// <summary>The columns of the results other than the axes, whose names no axis may take.</summary>
    public static readonly string[] ResultColumns = ["point", .. ResultRow.Columns];
}
