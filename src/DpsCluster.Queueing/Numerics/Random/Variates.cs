using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace DpsCluster.Queueing;

/// <summary>Draws standard random variates in blocks of any length, the same at every vector width.</summary>
internal sealed unsafe class Variates(ref RandomStream seeds)
{
    private const int Row = RandomLanes.RowBytes / sizeof(double);

    private readonly RandomLanes _lanes = new(ref seeds);
    private RandomStream _scalar = new(new UInt128(seeds.NextBits(), seeds.NextBits()));

    /// <summary>For the odd draw that does not come in blocks, such as a rejection step.</summary>
    public ref RandomStream Scalar => ref _scalar;

    /// <summary>Uniform on the open interval (0, 1).</summary>
    [MethodImpl(Compile.Hot)]
    public void Uniform(Span<double> block)
    {
        int whole = block.Length - block.Length % Row;
        fixed (double* start = block)
        {
            _lanes.Uniform(start, whole);
        }

        foreach (ref double value in block[whole..])
        {
            value = _scalar.NextUniform();
        }
    }

    /// <summary>Exponential of mean 1.</summary>
    public void Exponential(Span<double> block)
    {
        Uniform(block);
        BlockMath.MinusLog(block);
    }

    /// <summary>Normal of mean 0 and variance 1.</summary>
    public void Normal(Span<double> block)
    {
        int whole = block.Length - block.Length % (2 * Row);
        NormalRows(block[..whole]);
        if (whole < block.Length)
        {
            Span<double> spare = stackalloc double[2 * Row];
            NormalRows(spare);
            spare[..(block.Length - whole)].CopyTo(block[whole..]);
        }
    }

    /// <summary>The Box-Muller transform: an exponential and a uniform variate become two normal ones, in place.</summary>
    [MethodImpl(Compile.Hot)]
    private static void BoxMuller<TLanes>(double* exponentials, double* uniforms, int pairs)
        where TLanes : struct, ILanes<TLanes, double>
    {
        for (int i = 0; i < pairs; i += TLanes.Count)
        {
            var radius = TLanes.Sqrt(TLanes.Load(exponentials + i) * 2.0);
            LaneMath<TLanes>.SinCos(TLanes.Load(uniforms + i) - 0.5, out var sine, out var cosine);
            (radius * sine).Store(exponentials + i);
            (radius * cosine).Store(uniforms + i);
        }
    }

    private void NormalRows(Span<double> block)
    {
        int pairs = block.Length / 2;
        Uniform(block);
        BlockMath.MinusLog(block[..pairs]);
        fixed (double* start = block)
        {
            if (Vector512.IsHardwareAccelerated)
            {
                BoxMuller<Lanes512<double>>(start, start + pairs, pairs);
            }
            else
            {
                BoxMuller<Lanes<double>>(start, start + pairs, pairs);
            }
        }
    }
}
