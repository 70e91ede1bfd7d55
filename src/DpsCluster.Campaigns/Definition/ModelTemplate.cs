using System.Collections.Immutable;
using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>The <c>model</c> block: a model for any coordinates.</summary>
internal abstract class ModelTemplate(ClassTemplate[] classes)
{
    public ImmutableArray<string> ClassNames { get; } = [.. classes.Select(jobClass => jobClass.Name)];

    /// <exception cref="ModelException">The coordinates make the model meaningless.</exception>
    public abstract QueueModel Build(ReadOnlySpan<double> coordinates);
}
