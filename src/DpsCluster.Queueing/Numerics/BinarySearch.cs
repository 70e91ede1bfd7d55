namespace DpsCluster.Queueing;

/// <summary>Finds where a condition, false up to some point and true beyond it, starts to hold.</summary>
internal static class BinarySearch
{
    /// <summary>The least double, 0 or more, at which a condition starts to hold. It bisects the bits of doubles.</summary>
    public static double LeastWhere(Func<double, bool> holds)
    {
        long fails = -1, succeeds = BitConverter.DoubleToInt64Bits(double.PositiveInfinity);
        while (succeeds - fails > 1)
        {
            long middle = fails + (succeeds - fails) / 2;
            (fails, succeeds) = holds(BitConverter.Int64BitsToDouble(middle)) ? (fails, middle) : (middle, succeeds);
        }

        return BitConverter.Int64BitsToDouble(succeeds);
    }

    /// <summary>The first index below an end at which a condition holds, or that end.</summary>
    /// <param name="state">Is passed to the condition, so that it need capture nothing.</param>
    public static int FirstWhere<TState>(int end, TState state, Func<TState, int, bool> holds)
    {
        int low = 0;
        while (low < end)
        {
            int middle = low + (end - low) / 2;
            (low, end) = holds(state, middle) ? (low, middle) : (middle + 1, end);
        }

        return low;
    }
}
