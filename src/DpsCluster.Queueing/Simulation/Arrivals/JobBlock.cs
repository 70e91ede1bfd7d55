namespace DpsCluster.Queueing.Simulation;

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
