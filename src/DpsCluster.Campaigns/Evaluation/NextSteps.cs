namespace DpsCluster.Campaigns;

/// <summary>What to do after open points have moved on.</summary>
internal sealed record NextSteps
{
    /// <summary>Slices to run, and the evaluations and rounds of searches.</summary>
    public List<WorkItem> Orders { get; } = [];

    /// <summary>Runs that have ended, whose outstanding slices are no longer wanted.</summary>
    public List<RunId> Ended { get; } = [];

    /// <summary>Blocks of one point each, to store.</summary>
    public List<PointBlock> Settled { get; } = [];
}
