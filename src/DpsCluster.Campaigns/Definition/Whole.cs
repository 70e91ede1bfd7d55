using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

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
