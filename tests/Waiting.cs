using System.Diagnostics;

namespace DpsCluster.Tests;

/// <summary>Tests wait on conditions, never on the clock. The deadline only keeps a broken test from hanging.</summary>
internal static class Waiting
{
    public static TimeSpan Deadline { get; } = TimeSpan.FromMinutes(3);

    public static void Until(Func<bool> condition, Func<string> whatFor)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); Thread.Sleep(20))
        {
            if (clock.Elapsed > Deadline)
            {
                Assert.Fail($"Gave up waiting for {whatFor()}");
            }
        }
    }
}
