using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <exception cref="ModelException">The coordinates make the value meaningless.</exception>
internal delegate T Builder<out T>(ReadOnlySpan<double> coordinates);

/// <summary>A part of a model that may depend on the axes, such as a law or a list of numbers.</summary>
/// <param name="Axes">The coordinates that it reads, as in <see cref="Expression.Axes"/>.</param>
internal sealed record Template<T>(Builder<T> Build, ulong Axes)
    where T : class;

/// <summary>Turns numbers into counts.</summary>
internal static class Whole
{
    /// <summary>Whether a number is whole but for rounding, as 0.1 × 30 is.</summary>
    public static bool IsWhole(double value) => double.IsFinite(value) && Operation.Difference(value, Math.Round(value)) == 0;

    public static int Between(string name, double value, int least, int most) =>
        IsWhole(value) && Math.Round(value) >= least && Math.Round(value) <= most
            ? (int)Math.Round(value)
            : throw Require.Refuse(name, value, $"a whole number from {least} to {most}");
}
