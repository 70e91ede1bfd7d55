using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace DpsCluster.Queueing;

/// <summary>
/// Eight interleaved xoshiro256++ generators: eight at every vector width, so the output does not depend on it.
/// </summary>
internal sealed unsafe class RandomLanes
{
    /// <summary>Blocks are filled in rows of so many bytes.</summary>
    public const int RowBytes = Streams * sizeof(ulong);

    private const int Streams = 8;

    private readonly ulong[] _state = new ulong[4 * Streams];

    public RandomLanes(ref RandomStream seeds)
    {
        // Hashing breaks the linear relation between the states and the generator that seeds them.
        var hash = new Fingerprint().AddKey(new UInt128(seeds.NextBits(), seeds.NextBits()));
        for (int i = 0; i < _state.Length; i++)
        {
            _state[i] = (ulong)hash.Add(i).Value;
        }
    }

    /// <summary>Fills whole rows with floats or doubles uniform on (0, 1): the midpoints of 2^23 or 2^52 equal cells.</summary>
    public void Uniform<T>(T* block, int length)
        where T : unmanaged
    {
        if (Vector512.IsHardwareAccelerated)
        {
            Fill<Lanes512<T>, T>(block, length);
        }
        else
        {
            Fill<Lanes<T>, T>(block, length);
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Fill<TLanes, T>(T* block, int length)
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged
    {
        bool single = sizeof(T) == sizeof(float);
        var mantissa = TLanes.FromWord(single ? 0x007F_FFFF_007F_FFFFul : 0x000F_FFFF_FFFF_FFFF);
        var one = TLanes.FromWord(single ? 0x3F80_0000_3F80_0000ul : 0x3FF0_0000_0000_0000);
        var justBelowOne = TLanes.FromWord(single ? 0x3F7F_FFFF_3F7F_FFFFul : 0x3FEF_FFFF_FFFF_FFFF);
        int row = RowBytes / sizeof(T);
        fixed (ulong* words = _state)
        {
            for (int column = 0; column < row; column += TLanes.Count)
            {
                T* state = (T*)words + column;
                TLanes s0 = TLanes.Load(state), s1 = TLanes.Load(state + row);
                TLanes s2 = TLanes.Load(state + 2 * row), s3 = TLanes.Load(state + 3 * row);
                for (T* next = block + column, end = block + length; next < end; next += row)
                {
                    TLanes sum = TLanes.AddWords(s0, s3), shifted = s1 << 17;
                    var bits = TLanes.AddWords(TLanes.RotateWords(sum, 23), s0);
                    (((bits & mantissa) | one) - justBelowOne).Store(next);
                    s2 ^= s0;
                    s3 ^= s1;
                    s1 ^= s2;
                    s0 ^= s3;
                    s2 ^= shifted;
                    s3 = TLanes.RotateWords(s3, 45);
                }

                s0.Store(state);
                s1.Store(state + row);
                s2.Store(state + 2 * row);
                s3.Store(state + 3 * row);
            }
        }
    }
}
