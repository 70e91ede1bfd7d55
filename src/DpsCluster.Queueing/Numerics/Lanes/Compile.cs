using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing;

/// <summary>How hot code is compiled.</summary>
internal static class Compile
{
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>
    /// Fully optimised for this processor at the first call, passing over precompiled code and the JIT's tiers.
    /// </summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;
}
