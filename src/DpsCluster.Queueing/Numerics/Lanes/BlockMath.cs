using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace DpsCluster.Queueing;

/// <summary>In-place arithmetic on blocks, with the same bits at every vector width.</summary>
internal static unsafe class BlockMath
{
    private interface IFunction
    {
        TLanes Of<TLanes>(TLanes x)
            where TLanes : struct, ILanes<TLanes, double>;
    }

    /// <summary>x becomes scale · x + shift.</summary>
    public static void Affine(Span<double> block, double scale, double shift = 0) => Apply(block, new Line(scale, shift));

    public static void Exp(Span<double> block) => Apply(block, default(ExpFunction));

    /// <summary>The natural logarithm of positive, finite values.</summary>
    public static void Log(Span<double> block) => Apply(block, default(Logarithm));

    /// <summary>−ln u for uniform variates, which are never subnormal.</summary>
    public static void MinusLog(Span<double> uniforms) => Apply(uniforms, default(MinusLogarithm));

    private static void Apply<TFunction>(Span<double> block, TFunction function)
        where TFunction : struct, IFunction
    {
        if (Vector512.IsHardwareAccelerated)
        {
            Apply<Lanes512<double>, TFunction>(block, function);
        }
        else
        {
            Apply<LanePair<Lanes<double>>, TFunction>(block, function);
        }
    }

    [MethodImpl(Compile.Hot)]
    private static void Apply<TLanes, TFunction>(Span<double> block, TFunction function)
        where TLanes : struct, ILanes<TLanes, double>
        where TFunction : struct, IFunction
    {
        // The values that do not fill a vector make a second pass through the same loop, in a padded copy.
        int whole = block.Length - block.Length % TLanes.Count;
        double* padded = stackalloc double[8] { 1, 1, 1, 1, 1, 1, 1, 1 };
        for (int i = whole; i < block.Length; i++)
        {
            padded[i - whole] = block[i];
        }

        fixed (double* start = block)
        {
            double* next = start, end = start + whole;
            for (int passes = whole < block.Length ? 2 : 1; passes > 0; passes--, next = padded, end = padded + TLanes.Count)
            {
                for (; next < end; next += TLanes.Count)
                {
                    function.Of(TLanes.Load(next)).Store(next);
                }
            }
        }

        for (int i = whole; i < block.Length; i++)
        {
            block[i] = padded[i - whole];
        }
    }

    private readonly struct Line(double scale, double shift) : IFunction
    {
        [MethodImpl(Compile.Inline)]
        public TLanes Of<TLanes>(TLanes x)
            where TLanes : struct, ILanes<TLanes, double> => x * scale + shift;
    }

    private readonly struct ExpFunction : IFunction
    {
        [MethodImpl(Compile.Inline)]
        public TLanes Of<TLanes>(TLanes x)
            where TLanes : struct, ILanes<TLanes, double> => LaneMath<TLanes>.Exp(x);
    }

    private readonly struct Logarithm : IFunction
    {
        [MethodImpl(Compile.Inline)]
        public TLanes Of<TLanes>(TLanes x)
            where TLanes : struct, ILanes<TLanes, double>
        {
            var tiny = TLanes.Within(x, 1e-300);
            return LaneMath<TLanes>.Log(TLanes.Select(tiny, x * (double)(1L << 60), x), tiny & -60.0);
        }
    }

    private readonly struct MinusLogarithm : IFunction
    {
        [MethodImpl(Compile.Inline)]
        public TLanes Of<TLanes>(TLanes x)
            where TLanes : struct, ILanes<TLanes, double> => LaneMath<TLanes>.Log(x, 0.0) ^ -0.0;
    }
}
