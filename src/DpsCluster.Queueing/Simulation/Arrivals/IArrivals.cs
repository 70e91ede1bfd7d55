namespace DpsCluster.Queueing.Simulation;

/// <summary>An arrival process. It draws jobs a block at a time, so that each law's variates come in vectors.</summary>
internal interface IArrivals
{
    /// <summary>The length of the blocks that it fills.</summary>
    int BlockLength { get; }

    void Fill(JobBlock block);
}
