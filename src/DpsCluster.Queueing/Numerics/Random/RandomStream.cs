using System.Numerics;
using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing;

/// <summary>The xoshiro256++ generator (Blackman and Vigna, 2021). A mutable struct: pass it by reference.</summary>
internal struct RandomStream
{
    private ulong _s0, _s1, _s2, _s3;

    public RandomStream(UInt128 seed)
    {
        (_s0, _s1) = Halves(new Fingerprint().AddKey(seed).Add(0).Value);
        (_s2, _s3) = Halves(new Fingerprint().AddKey(seed).Add(1).Value);

        static (ulong, ulong) Halves(UInt128 bits) => ((ulong)bits, (ulong)(bits >> 64));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong NextBits()
    {
        ulong bits = BitOperations.RotateLeft(_s0 + _s3, 23) + _s0, shifted = _s1 << 17;
        _s2 ^= _s0;
        _s3 ^= _s1;
        _s1 ^= _s2;
        _s0 ^= _s3;
        _s2 ^= shifted;
        _s3 = BitOperations.RotateLeft(_s3, 45);
        return bits;
    }

    /// <summary>Uniform on the open interval (0, 1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double NextUniform() => ((long)(NextBits() >> 12) + 0.5) * (1.0 / (1L << 52));
}
