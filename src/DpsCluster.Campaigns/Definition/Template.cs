using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <exception cref="ModelException">The coordinates make the value meaningless.</exception>
internal delegate T Builder<out T>(ReadOnlySpan<double> coordinates);

/// <summary>A part of a model that may depend on the axes, such as a law or a list of numbers.</summary>
/// <param name="Axes">The coordinates that it reads, as in <see cref="Expression.Axes"/>.</param>
internal sealed record Template<T>(Builder<T> Build, ulong Axes)
    where T : class;
