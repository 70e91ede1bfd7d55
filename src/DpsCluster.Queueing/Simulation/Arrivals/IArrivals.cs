namespace DpsCluster.Queueing.Simulation;

/// <summary>An arrival process. It draws jobs a block at a time, so that each law's variates come in vectors.</summary>
internal interface IArrivals
{
    /// <summary>The length of the blocks that it fills.</summary>
    int BlockLength { get; }

    void Fill(JobBlock block);
}

/// <summary>Consecutive arriving jobs.</summary>
internal sealed class JobBlock(int length)
{
    /// <summary>The time from each job until the next: 0 within a batch.</summary>
    public double[] Gaps { get; } = new double[length];

    public double[] Sizes { get; } = new double[length];

    public int[] Classes { get; } = new int[length];

    /// <summary>The block after it, if a <see cref="JobTape"/> has drawn that yet.</summary>
    public JobBlock? Next { get; set; }

    public int Length => length;
}
