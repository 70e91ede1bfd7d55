namespace DpsCluster.Tests;

internal static class Allocation
{
    /// <summary>
    /// The bytes that some work allocates, as the least of a few tries. The thread's counter also takes stray bytes from the
    /// runtime while other tests run, but work that allocates does so every time.
    /// </summary>
    public static long Of(Action work)
    {
        long least = long.MaxValue;
        for (int tries = 0; tries < 5 && least > 0; tries++)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            work();
            least = Math.Min(least, GC.GetAllocatedBytesForCurrentThread() - before);
        }

        return least;
    }
}
