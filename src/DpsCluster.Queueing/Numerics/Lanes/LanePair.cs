using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing;

/// <summary>Two vectors as one, so that the processor works on two long chains of dependent operations at once.</summary>
[method: MethodImpl(Compile.Inline)]
internal readonly unsafe struct LanePair<TLanes>(TLanes low, TLanes high) : ILanes<LanePair<TLanes>, double>
    where TLanes : struct, ILanes<TLanes, double>
{
    private readonly TLanes _low = low, _high = high;

    public static int Count => 2 * TLanes.Count;

    public ulong Signs => _low.Signs | (_high.Signs << TLanes.Count);

    [MethodImpl(Compile.Inline)]
    public static implicit operator LanePair<TLanes>(double value) => new(value, value);

    [MethodImpl(Compile.Inline)]
    public static LanePair<TLanes> operator +(LanePair<TLanes> left, LanePair<TLanes> right) =>
        new(left._low + right._low, left._high + right._high);

    [MethodImpl(Compile.Inline)]
    public static LanePair<TLanes> operator -(LanePair<TLanes> left, LanePair<TLanes> right) =>
        new(left._low - right._low, left._high - right._high);

    [MethodImpl(Compile.Inline)]
    public static LanePair<TLanes> operator *(LanePair<TLanes> left, LanePair<TLanes> right) =>
        new(left._low * right._low, left._high * right._high);

    [MethodImpl(Compile.Inline)]
    public static LanePair<TLanes> operator /(LanePair<TLanes> left, LanePair<TLanes> right) =>
        new(left._low / right._low, left._high / right._high);

    [MethodImpl(Compile.Inline)]
    public static LanePair<TLanes> operator &(LanePair<TLanes> left, LanePair<TLanes> right) =>
        new(left._low & right._low, left._high & right._high);

    [MethodImpl(Compile.Inline)]
    public static LanePair<TLanes> operator |(LanePair<TLanes> left, LanePair<TLanes> right) =>
        new(left._low | right._low, left._high | right._high);

    [MethodImpl(Compile.Inline)]
    public static LanePair<TLanes> operator ^(LanePair<TLanes> left, LanePair<TLanes> right) =>
        new(left._low ^ right._low, left._high ^ right._high);

    [MethodImpl(Compile.Inline)]
    public static LanePair<TLanes> operator <<(LanePair<TLanes> words, int shift) => new(words._low << shift, words._high << shift);

    [MethodImpl(Compile.Inline)]
    public static LanePair<TLanes> operator >>>(LanePair<TLanes> words, int shift) => new(words._low >>> shift, words._high >>> shift);

    [MethodImpl(Compile.Inline)]
    public static LanePair<TLanes> Load(double* source) => new(TLanes.Load(source), TLanes.Load(source + TLanes.Count));

    [MethodImpl(Compile.Inline)]
    public static LanePair<TLanes> FromWord(ulong word) => new(TLanes.FromWord(word), TLanes.FromWord(word));

    [MethodImpl(Compile.Inline)]
    public static LanePair<TLanes> AddWords(LanePair<TLanes> left, LanePair<TLanes> right) =>
        new(TLanes.AddWords(left._low, right._low), TLanes.AddWords(left._high, right._high));

    [MethodImpl(Compile.Inline)]
    public static LanePair<TLanes> Min(LanePair<TLanes> left, LanePair<TLanes> right) =>
        new(TLanes.Min(left._low, right._low), TLanes.Min(left._high, right._high));

    [MethodImpl(Compile.Inline)]
    public static LanePair<TLanes> Max(LanePair<TLanes> left, LanePair<TLanes> right) =>
        new(TLanes.Max(left._low, right._low), TLanes.Max(left._high, right._high));

    [MethodImpl(Compile.Inline)]
    public static LanePair<TLanes> Within(LanePair<TLanes> left, LanePair<TLanes> right) =>
        new(TLanes.Within(left._low, right._low), TLanes.Within(left._high, right._high));

    [MethodImpl(Compile.Inline)]
    public static LanePair<TLanes> RotateWords(LanePair<TLanes> words, [ConstantExpected] byte bits) =>
        new(TLanes.RotateWords(words._low, bits), TLanes.RotateWords(words._high, bits));

    [MethodImpl(Compile.Inline)]
    public static LanePair<TLanes> Sqrt(LanePair<TLanes> value) => new(TLanes.Sqrt(value._low), TLanes.Sqrt(value._high));

    [MethodImpl(Compile.Inline)]
    public static LanePair<TLanes> Select(LanePair<TLanes> mask, LanePair<TLanes> whereSet, LanePair<TLanes> whereClear) =>
        new(TLanes.Select(mask._low, whereSet._low, whereClear._low), TLanes.Select(mask._high, whereSet._high, whereClear._high));

    [MethodImpl(Compile.Inline)]
    public void Store(double* destination)
    {
        _low.Store(destination);
        _high.Store(destination + TLanes.Count);
    }
}
