using System.Collections.Immutable;
using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>The <c>model</c> block: a model for any coordinates.</summary>
internal abstract class ModelTemplate(ImmutableArray<string> classNames)
{
    public ImmutableArray<string> ClassNames => classNames;

    /// <exception cref="ModelException">The coordinates make the model meaningless.</exception>
    public abstract QueueModel Build(ReadOnlySpan<double> coordinates);
}
