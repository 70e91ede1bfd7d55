using System.Diagnostics.CodeAnalysis;

namespace DpsCluster.Queueing;

/// <summary>
/// A vector of numbers, so that one kernel compiles at every width. It offers only what IEEE 754 fixes to the bit: no
/// estimate, no fused multiply-add and no sum across lanes.
/// </summary>
internal unsafe interface ILanes<TSelf, T>
    where TSelf : struct, ILanes<TSelf, T>
    where T : unmanaged
{
    /// <summary>The number of lanes, which take at most 64 bytes.</summary>
    static abstract int Count { get; }

    /// <summary>Bit i is the sign bit of lane i.</summary>
    ulong Signs { get; }

    static abstract implicit operator TSelf(T value);

    static abstract TSelf operator +(TSelf left, TSelf right);

    static abstract TSelf operator -(TSelf left, TSelf right);

    static abstract TSelf operator *(TSelf left, TSelf right);

    static abstract TSelf operator /(TSelf left, TSelf right);

    static abstract TSelf operator &(TSelf left, TSelf right);

    static abstract TSelf operator |(TSelf left, TSelf right);

    static abstract TSelf operator ^(TSelf left, TSelf right);

    /// <summary>Shifts the bits of each 64-bit word.</summary>
    static abstract TSelf operator <<(TSelf words, int shift);

    /// <summary>Shifts the bits of each 64-bit word.</summary>
    static abstract TSelf operator >>>(TSelf words, int shift);

    static abstract TSelf Load(T* source);

    static abstract TSelf FromWord(ulong word);

    /// <summary>Adds 64-bit words as integers.</summary>
    static abstract TSelf AddWords(TSelf left, TSelf right);

    /// <summary>Rotates the bits of each 64-bit word to the left.</summary>
    static abstract TSelf RotateWords(TSelf words, [ConstantExpected] byte bits);

    static abstract TSelf Sqrt(TSelf value);

    /// <summary>For operands that are neither NaN nor zeros of opposite sign, on which processors differ.</summary>
    static abstract TSelf Min(TSelf left, TSelf right);

    /// <inheritdoc cref="Min"/>
    static abstract TSelf Max(TSelf left, TSelf right);

    /// <summary>All ones where 0 ≤ value &lt; limit, for a limit of +0 or more: one unsigned comparison of the bits.</summary>
    static abstract TSelf Within(TSelf value, TSelf limit);

    static abstract TSelf Select(TSelf mask, TSelf whereSet, TSelf whereClear);

    void Store(T* destination);
}
