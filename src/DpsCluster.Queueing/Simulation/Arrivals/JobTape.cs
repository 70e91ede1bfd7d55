namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// The jobs of an arrival process as a chain of blocks. A copy of a path may read ahead of the path itself, which then meets
/// the same jobs.
/// </summary>
internal sealed class JobTape(IArrivals arrivals)
{
    private JobBlock? _spare;

    public JobBlock Draw()
    {
        var block = _spare ?? new JobBlock(arrivals.BlockLength);
        (_spare, block.Next) = (block.Next, null);
        arrivals.Fill(block);
        return block;
    }

    public JobBlock After(JobBlock block) => block.Next ??= Draw();

    /// <summary>Takes back a block that nothing will read again.</summary>
    public void Recycle(JobBlock block) => (block.Next, _spare) = (_spare, block);
}
