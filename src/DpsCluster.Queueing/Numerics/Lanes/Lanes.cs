using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace DpsCluster.Queueing;

/// <summary>Lanes of the runtime's usual width: 256 bits with AVX2, and 128 on Arm or in software.</summary>
[method: MethodImpl(Compile.Inline)]
internal readonly unsafe struct Lanes<T>(Vector<T> value) : ILanes<Lanes<T>, T>
    where T : unmanaged
{
    private readonly Vector<T> _value = value;

    public static int Count => Vector<T>.Count;

    public ulong Signs
    {
        [MethodImpl(Compile.Inline)]
        get => Vector<byte>.Count switch
        {
            16 => _value.AsVector128().ExtractMostSignificantBits(),
            32 => _value.AsVector256().ExtractMostSignificantBits(),
            _ => _value.AsVector512().ExtractMostSignificantBits(),
        };
    }

    [MethodImpl(Compile.Inline)]
    public static implicit operator Lanes<T>(T value) => new(Vector.Create(value));

    [MethodImpl(Compile.Inline)]
    public static Lanes<T> operator +(Lanes<T> left, Lanes<T> right) => new(left._value + right._value);

    [MethodImpl(Compile.Inline)]
    public static Lanes<T> operator -(Lanes<T> left, Lanes<T> right) => new(left._value - right._value);

    [MethodImpl(Compile.Inline)]
    public static Lanes<T> operator *(Lanes<T> left, Lanes<T> right) => new(left._value * right._value);

    [MethodImpl(Compile.Inline)]
    public static Lanes<T> operator /(Lanes<T> left, Lanes<T> right) => new(left._value / right._value);

    [MethodImpl(Compile.Inline)]
    public static Lanes<T> operator &(Lanes<T> left, Lanes<T> right) => new(left._value & right._value);

    [MethodImpl(Compile.Inline)]
    public static Lanes<T> operator |(Lanes<T> left, Lanes<T> right) => new(left._value | right._value);

    [MethodImpl(Compile.Inline)]
    public static Lanes<T> operator ^(Lanes<T> left, Lanes<T> right) => new(left._value ^ right._value);

    [MethodImpl(Compile.Inline)]
    public static Lanes<T> operator <<(Lanes<T> words, int shift) => new((words._value.As<T, ulong>() << shift).As<ulong, T>());

    [MethodImpl(Compile.Inline)]
    public static Lanes<T> operator >>>(Lanes<T> words, int shift) => new((words._value.As<T, ulong>() >>> shift).As<ulong, T>());

    [MethodImpl(Compile.Inline)]
    public static Lanes<T> Load(T* source) => new(Vector.Load(source));

    [MethodImpl(Compile.Inline)]
    public static Lanes<T> FromWord(ulong word) => new(Vector.Create(word).As<ulong, T>());

    [MethodImpl(Compile.Inline)]
    public static Lanes<T> AddWords(Lanes<T> left, Lanes<T> right) =>
        new((left._value.As<T, ulong>() + right._value.As<T, ulong>()).As<ulong, T>());

    [MethodImpl(Compile.Inline)]
    public static Lanes<T> RotateWords(Lanes<T> words, [ConstantExpected] byte bits) =>
        (words << bits) | (words >>> (64 - bits));

    [MethodImpl(Compile.Inline)]
    public static Lanes<T> Sqrt(Lanes<T> value) => new(Vector.SquareRoot(value._value));

    [MethodImpl(Compile.Inline)]
    public static Lanes<T> Min(Lanes<T> left, Lanes<T> right) => new(Vector.MinNative(left._value, right._value));

    [MethodImpl(Compile.Inline)]
    public static Lanes<T> Max(Lanes<T> left, Lanes<T> right) => new(Vector.MaxNative(left._value, right._value));

    [MethodImpl(Compile.Inline)]
    public static Lanes<T> Within(Lanes<T> value, Lanes<T> limit) => sizeof(T) == sizeof(uint)
        ? new(Vector.LessThan(value._value.As<T, uint>(), limit._value.As<T, uint>()).As<uint, T>())
        : new(Vector.LessThan(value._value.As<T, ulong>(), limit._value.As<T, ulong>()).As<ulong, T>());

    [MethodImpl(Compile.Inline)]
    public static Lanes<T> Select(Lanes<T> mask, Lanes<T> whereSet, Lanes<T> whereClear) =>
        new(Vector.ConditionalSelect(mask._value, whereSet._value, whereClear._value));

    [MethodImpl(Compile.Inline)]
    public void Store(T* destination) => _value.Store(destination);
}
