namespace DpsCluster.Queueing;

/// <summary>The <c>status</c> of a result. The numbers are stored: add, never renumber.</summary>
internal enum Status : byte
{
    Unsupported = 0,
    Ok = 1,
    Imprecise = 2,
    Unstable = 3,
    Invalid = 4,
    Infeasible = 5,
    Failed = 6,
}

/// <summary>A method's reply to one <see cref="Query"/>. The default is unsupported, with no reason given yet.</summary>
/// <param name="Value">Meaningful where <see cref="HasValue"/>.</param>
/// <param name="Note">Why the status is not ok, or a caveat on an ok value.</param>
internal readonly record struct Answer(Status Status, double Value, string? Note)
{
    /// <summary>How the note of a value with fewer than six digits starts; their number follows.</summary>
    public const string GoodTo = "good to ";

    /// <summary>The relative error that the note admits to, or 0. It is stored with the note.</summary>
    public double Doubt =>
        Note?.StartsWith(GoodTo, StringComparison.Ordinal) == true ? Math.Pow(10, '0' - Note[GoodTo.Length]) : 0;

    public bool HasValue => Status is Status.Ok or Status.Imprecise && !double.IsNaN(Value);

    public static Answer Ok(double value, string? caveat = null) => new(Status.Ok, value, caveat);

    public static Answer Imprecise(double value, string reason) => new(Status.Imprecise, value, reason);

    public static Answer Unstable(string reason) => new(Status.Unstable, double.NaN, reason);

    public static Answer Unsupported(string reason) => new(Status.Unsupported, double.NaN, reason);
}
