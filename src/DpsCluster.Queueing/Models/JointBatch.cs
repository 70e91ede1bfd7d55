using System.Collections.Immutable;

namespace DpsCluster.Queueing;

/// <summary>One kind of batch that may mix classes.</summary>
/// <param name="Rate">Batches of this kind per unit time.</param>
/// <param name="Jobs">How many jobs of each class it holds.</param>
public readonly record struct JointBatch(double Rate, ImmutableArray<int> Jobs)
{
    /// <summary>One kind of batch, from any collection of counts.</summary>
    /// <param name="rate">Batches of this kind per unit time.</param>
    /// <param name="jobs">How many jobs of each class it holds.</param>
    public JointBatch(double rate, IEnumerable<int> jobs)
        : this(Rate: rate, Jobs: [.. Require.Copy(jobs)])
    {
    }
}
