namespace DpsCluster.Queueing;

/// <summary>A method's answer to a <see cref="Query"/>, as a row of a campaign's results gives it.</summary>
public sealed record QueryResult
{
    internal QueryResult(Answer answer, double low = double.NaN, double high = double.NaN) =>
        (Answer, Low, High) = (answer, low, high);

    /// <summary>Whether <see cref="Value"/> can be relied on, which it can only if this is <see cref="Status.Ok"/>.</summary>
    public Status Status => Answer.Status;

    /// <summary>The value; NaN if there is none.</summary>
    public double Value => Answer.HasValue ? Answer.Value : double.NaN;

    /// <summary>The lower end of a simulation's confidence interval; NaN if there is none.</summary>
    public double Low { get; }

    /// <summary>The upper end of a simulation's confidence interval; NaN if there is none.</summary>
    public double High { get; }

    /// <summary>Why the status is not ok, or a caveat on an ok value; otherwise null. It is for people, and may change.</summary>
    public string? Note => Answer.Note;

    internal Answer Answer { get; init; }
}
