using System.Collections.Immutable;

namespace DpsCluster.Queueing;

/// <summary>One number asked of a model.</summary>
/// <param name="Class">An index into the model's classes, or <see cref="AllClasses"/>.</param>
/// <param name="At">The metric's argument, within the range its <see cref="AtKind"/> states.</param>
/// <param name="Counts">The argument of <see cref="Metric.JointPmf"/>.</param>
internal readonly record struct Query(Metric Metric, int Class, double At = 0, ImmutableArray<int> Counts = default)
{
    public const int AllClasses = -1;

    public bool IsOverall => Class == AllClasses;

    /// <summary>The job size that a sojourn time is conditioned on, or null if the metric has none.</summary>
    public double? GivenSize(QueueModel model) => Metric switch
    {
        Metric.SojournGivenSize => At,
        Metric.SojournGivenSizeQuantile => model.Classes[Class].Size.RoundedQuantile(At),
        _ => null,
    };

    public bool Equals(Query other) =>
        Metric == other.Metric && Class == other.Class && At == other.At && Counts.AsSpan().SequenceEqual(other.Counts.AsSpan());

    public override int GetHashCode() => HashCode.Combine(Metric, Class, At);

    public void AddTo(Fingerprint fingerprint)
    {
        fingerprint.Add(MetricInfo.Of(Metric).Name).Add(Class).Add(At);
        foreach (int count in Counts.AsSpan())
        {
            fingerprint.Add(count);
        }
    }
}
