namespace DpsCluster.Campaigns;

/// <summary>What to do after long simulations have moved on.</summary>
internal sealed record SimulationSteps
{
    /// <summary>Slices to run.</summary>
    public List<SliceOrder> Orders { get; } = [];

    /// <summary>Runs that have ended, whose outstanding slices are no longer wanted.</summary>
    public List<(long Point, int Experiment)> Ended { get; } = [];

    /// <summary>Blocks of one point each, to store.</summary>
    public List<PointBlock> Settled { get; } = [];
}
