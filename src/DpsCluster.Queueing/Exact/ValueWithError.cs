using static System.FormattableString;

namespace DpsCluster.Queueing.Exact;

/// <summary>A value with a bound on its absolute error. A 0 is ok only if its bound is 0.</summary>
internal readonly record struct ValueWithError(double Value, double Error)
{
    /// <summary>The relative error that a truncation aims for. An answer that meets it carries no note.</summary>
    public const double Aim = 1e-8;

    /// <summary>The largest relative error of an ok answer.</summary>
    public const double Tolerance = 1e-6;

    /// <summary>A bound on what a closed form for a probability loses to underflow.</summary>
    public const double Underflow = 1e-309;

    public static ValueWithError operator +(ValueWithError left, ValueWithError right) =>
        new(left.Value + right.Value, left.Error + right.Error);

    public static ValueWithError operator *(double factor, ValueWithError value) =>
        new(factor * value.Value, factor * value.Error);

    public static ValueWithError operator /(ValueWithError top, ValueWithError bottom) =>
        new(top.Value / bottom.Value, (top.Error + top.Value / bottom.Value * bottom.Error) / bottom.Value);

    /// <summary>A probability above 0, from a closed form.</summary>
    public static Answer OfClosedForm(double probability, double relativeError = 0) =>
        new ValueWithError(probability, probability * relativeError + Underflow).ToAnswer("double precision");

    /// <summary>P(B &gt; size), where the size is a time over a slowdown.</summary>
    public static Answer OfTail(SizeLaw law, double size) =>
        law.IsAlwaysWithin(size) ? Answer.Ok(0) : OfClosedForm(law.RoundedTail(size));

    /// <summary>What a chain may lose to underflow, since its probabilities are multiplied and divided by its rates.</summary>
    public static double UnderflowOfChain(int states, double slowestRate, double fastestRate) =>
        Underflow + 1e-315 * states * Math.Max(fastestRate, 1 / slowestRate);

    /// <summary><see cref="ToAnswer"/>, unless the value has overflowed.</summary>
    public Answer ToFiniteAnswer(string source) => double.IsFinite(Value) ? ToAnswer(source) : SojournMetrics.Finite(Value);

    public Answer ToAnswer(string source = "the Markov chain")
    {
        if (Error <= Aim * Value)
        {
            return Answer.Ok(Value);
        }

        string note = Invariant($"{source} gives this only to within {Error:G2}");
        return Error <= Tolerance * Value ? Answer.Ok(Value, note) : Answer.Imprecise(Value, note);
    }
}
