using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace DpsCluster.Queueing;

/// <summary>512-bit lanes, which <see cref="System.Numerics.Vector{T}"/> does not use by default even where they exist.</summary>
[method: MethodImpl(Compile.Inline)]
internal readonly unsafe struct Lanes512<T>(Vector512<T> value) : ILanes<Lanes512<T>, T>
    where T : unmanaged
{
    private readonly Vector512<T> _value = value;

    public static int Count => Vector512<T>.Count;

    public ulong Signs
    {
        [MethodImpl(Compile.Inline)]
        get => _value.ExtractMostSignificantBits();
    }

    [MethodImpl(Compile.Inline)]
    public static implicit operator Lanes512<T>(T value) => new(Vector512.Create(value));

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> operator +(Lanes512<T> left, Lanes512<T> right) => new(left._value + right._value);

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> operator -(Lanes512<T> left, Lanes512<T> right) => new(left._value - right._value);

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> operator *(Lanes512<T> left, Lanes512<T> right) => new(left._value * right._value);

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> operator /(Lanes512<T> left, Lanes512<T> right) => new(left._value / right._value);

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> operator &(Lanes512<T> left, Lanes512<T> right) => new(left._value & right._value);

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> operator |(Lanes512<T> left, Lanes512<T> right) => new(left._value | right._value);

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> operator ^(Lanes512<T> left, Lanes512<T> right) => new(left._value ^ right._value);

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> operator <<(Lanes512<T> words, int shift) =>
        new((words._value.As<T, ulong>() << shift).As<ulong, T>());

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> operator >>>(Lanes512<T> words, int shift) =>
        new((words._value.As<T, ulong>() >>> shift).As<ulong, T>());

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> Load(T* source) => new(Vector512.Load(source));

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> FromWord(ulong word) => new(Vector512.Create(word).As<ulong, T>());

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> AddWords(Lanes512<T> left, Lanes512<T> right) =>
        new((left._value.As<T, ulong>() + right._value.As<T, ulong>()).As<ulong, T>());

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> RotateWords(Lanes512<T> words, [ConstantExpected] byte bits) => Avx512F.IsSupported
        ? new(Avx512F.RotateLeft(words._value.As<T, ulong>(), bits).As<ulong, T>())
        : (words << bits) | (words >>> (64 - bits));

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> Sqrt(Lanes512<T> value) => new(Vector512.Sqrt(value._value));

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> Min(Lanes512<T> left, Lanes512<T> right) => new(Vector512.MinNative(left._value, right._value));

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> Max(Lanes512<T> left, Lanes512<T> right) => new(Vector512.MaxNative(left._value, right._value));

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> Within(Lanes512<T> value, Lanes512<T> limit) => sizeof(T) == sizeof(uint)
        ? new(Vector512.LessThan(value._value.As<T, uint>(), limit._value.As<T, uint>()).As<uint, T>())
        : new(Vector512.LessThan(value._value.As<T, ulong>(), limit._value.As<T, ulong>()).As<ulong, T>());

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> Select(Lanes512<T> mask, Lanes512<T> whereSet, Lanes512<T> whereClear) =>
        new(Vector512.ConditionalSelect(mask._value, whereSet._value, whereClear._value));

    [MethodImpl(Compile.Inline)]
    public void Store(T* destination) => _value.Store(destination);
}
