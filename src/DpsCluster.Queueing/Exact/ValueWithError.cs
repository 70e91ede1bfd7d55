using static System.FormattableString;

namespace DpsCluster.Queueing.Exact;

/// <summary>A value with a bound on its absolute error.</summary>
internal readonly record struct ValueWithError(double Value, double Error)
{
    /// <summary>The relative error that a truncation aims for. An answer that meets it carries no note.</summary>
    public const double Aim = 1e-8;

    /// <summary>The largest relative error of an ok answer.</summary>
    public const double Tolerance = 1e-6;

    /// <summary>Below this, numbers are lost to underflow.</summary>
    public const double Negligible = 1e-250;

    public Answer ToAnswer()
    {
        if (Error <= Aim * Value || Error < Negligible)
        {
            return Answer.Ok(Value);
        }

        string note = Invariant($"the Markov chain gives this only to within {Error:G2}");
        return Error <= Tolerance * Value ? Answer.Ok(Value, note) : Answer.Imprecise(Value, note);
    }
}
