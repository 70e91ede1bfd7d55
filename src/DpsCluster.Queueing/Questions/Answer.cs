using static System.FormattableString;

namespace DpsCluster.Queueing;

/// <summary>A method's reply to one <see cref="Query"/>. The default is unsupported, with no reason given yet.</summary>
/// <param name="Value">Meaningful where <see cref="HasValue"/>.</param>
/// <param name="Note">Why the status is not ok, or a caveat on an ok value.</param>
internal readonly record struct Answer(Status Status, double Value, string? Note)
{
    /// <summary>How the note of a value with fewer than six digits starts; their number follows.</summary>
    private const string GoodTo = "good to ";

    /// <summary>
    /// The relative error that a <see cref="DigitsNote"/> states, or 0. It is read from the note because the store keeps only a
    /// status, a value and a note.
    /// </summary>
    public double StatedError =>
        Note?.StartsWith(GoodTo, StringComparison.Ordinal) == true ? Math.Pow(10, '0' - Note[GoodTo.Length]) : 0;

    public bool HasValue => Status is Status.Ok or Status.Imprecise && !double.IsNaN(Value);

    /// <summary>The note on a value that has only 1 to 5 correct digits.</summary>
    public static string DigitsNote(int digits, double error) =>
        Invariant($"{GoodTo}{digits} digit{(digits == 1 ? "" : "s")}: its error is about {error:G2}");

    public static Answer Ok(double value, string? caveat = null) => new(Status.Ok, value, caveat);

    public static Answer Imprecise(double value, string reason) => new(Status.Imprecise, value, reason);

    public static Answer Unstable(string reason) => new(Status.Unstable, double.NaN, reason);

    public static Answer Unsupported(string reason) => new(Status.Unsupported, double.NaN, reason);
}
