using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing;

/// <summary>A probability generating function A at one argument y in each lane, with its first two derivatives there.</summary>
[method: MethodImpl(Compile.Inline)]
internal readonly struct GeneratingFunction<TLanes>(
    ComplexLanes<TLanes> value, ComplexLanes<TLanes> complement, ComplexLanes<TLanes> slope, ComplexLanes<TLanes> curvature)
    where TLanes : unmanaged, ILanes<TLanes, double>
{
    public readonly ComplexLanes<TLanes> Value = value, Slope = slope, Curvature = curvature;

    /// <summary>1 − A(y), which keeps its digits where y is near 1.</summary>
    public readonly ComplexLanes<TLanes> Complement = complement;

    /// <summary>Of the count 0.</summary>
    public static GeneratingFunction<TLanes> None => new(new(1.0, default), default, default, default);

    /// <summary>Of the sum of two independent counts.</summary>
    [MethodImpl(Compile.Hot)]
    public static GeneratingFunction<TLanes> operator *(in GeneratingFunction<TLanes> a, in GeneratingFunction<TLanes> b) => new(
        a.Value * b.Value,
        a.Complement + a.Value * b.Complement,
        a.Slope * b.Value + a.Value * b.Slope,
        a.Curvature * b.Value + (TLanes)2.0 * (a.Slope * b.Slope) + a.Value * b.Curvature);

    /// <summary>Of one job, at y = 1 − complement.</summary>
    [MethodImpl(Compile.Inline)]
    public static GeneratingFunction<TLanes> One(ComplexLanes<TLanes> complement) =>
        new(complement.TakenFrom(1.0), complement, new(1.0, default), default);

    /// <summary>Of a count that is the other one with some probability, and else this one.</summary>
    [MethodImpl(Compile.Hot)]
    public GeneratingFunction<TLanes> Or(in GeneratingFunction<TLanes> other, double probability) => new(
        Value + (TLanes)probability * (other.Value - Value),
        Complement + (TLanes)probability * (other.Complement - Complement),
        Slope + (TLanes)probability * (other.Slope - Slope),
        Curvature + (TLanes)probability * (other.Curvature - Curvature));

    /// <summary>Of the sum of so many independent copies.</summary>
    [MethodImpl(Compile.Hot)]
    public GeneratingFunction<TLanes> Power(int copies)
    {
        var power = copies > 0 ? this : None;
        for (int bit = int.Log2(copies) - 1; bit >= 0; bit--)
        {
            power = (copies >> bit & 1) == 0 ? power * power : power * power * this;
        }

        return power;
    }
}
