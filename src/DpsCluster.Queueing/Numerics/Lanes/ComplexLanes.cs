using System.Numerics;
using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing;

/// <summary>One complex number in each lane.</summary>
[method: MethodImpl(Compile.Inline)]
internal readonly struct ComplexLanes<TLanes>(TLanes real, TLanes imaginary)
    where TLanes : unmanaged, ILanes<TLanes, double>
{
    public readonly TLanes Real = real, Imaginary = imaginary;

    /// <summary>|Re| + |Im|.</summary>
    public TLanes Size
    {
        [MethodImpl(Compile.Inline)]
        get => (Real & TLanes.FromWord(long.MaxValue)) + (Imaginary & TLanes.FromWord(long.MaxValue));
    }

    [MethodImpl(Compile.Inline)]
    public static implicit operator ComplexLanes<TLanes>(Complex value) => new(value.Real, value.Imaginary);

    [MethodImpl(Compile.Inline)]
    public static ComplexLanes<TLanes> operator +(ComplexLanes<TLanes> left, ComplexLanes<TLanes> right) =>
        new(left.Real + right.Real, left.Imaginary + right.Imaginary);

    [MethodImpl(Compile.Inline)]
    public static ComplexLanes<TLanes> operator -(ComplexLanes<TLanes> left, ComplexLanes<TLanes> right) =>
        new(left.Real - right.Real, left.Imaginary - right.Imaginary);

    [MethodImpl(Compile.Inline)]
    public static ComplexLanes<TLanes> operator *(ComplexLanes<TLanes> left, ComplexLanes<TLanes> right) => new(
        left.Real * right.Real - left.Imaginary * right.Imaginary, left.Real * right.Imaginary + left.Imaginary * right.Real);

    [MethodImpl(Compile.Inline)]
    public static ComplexLanes<TLanes> operator *(TLanes factor, ComplexLanes<TLanes> value) =>
        new(factor * value.Real, factor * value.Imaginary);

    /// <summary>A real number less this one.</summary>
    [MethodImpl(Compile.Inline)]
    public ComplexLanes<TLanes> TakenFrom(TLanes value) => new(value - Real, default(TLanes) - Imaginary);

    /// <summary>For numbers whose square neither overflows nor underflows.</summary>
    [MethodImpl(Compile.Inline)]
    public ComplexLanes<TLanes> Reciprocal()
    {
        var scale = (TLanes)1.0 / (Real * Real + Imaginary * Imaginary);
        return new(scale * Real, default(TLanes) - scale * Imaginary);
    }
}
