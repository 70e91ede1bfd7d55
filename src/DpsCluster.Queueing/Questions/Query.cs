using System.Collections.Immutable;
using static System.FormattableString;

namespace DpsCluster.Queueing;

/// <summary>One number asked of a model. It is checked against the model when it is solved.</summary>
public readonly record struct Query
{
    /// <summary>In place of a class: the total of a count or a throughput, or else an arbitrary job.</summary>
    public const int AllClasses = -1;

    /// <summary>A query of a metric that has no argument.</summary>
    /// <param name="metric">What to compute.</param>
    /// <param name="jobClass">An index into the model's classes, or <see cref="AllClasses"/>.</param>
    /// <exception cref="ArgumentException">The metric is asked at a value.</exception>
    public Query(Metric metric, int jobClass)
    {
        // Otherwise new Query(Metric.JobsPmf, 1), meant as P(N = 1), would be answered for class 1 at 0.
        if ((uint)metric < MetricInfo.All.Length && MetricInfo.Of(metric) is { At: not (AtKind.None or AtKind.Counts) } info)
        {
            throw new ArgumentException($"{info.Name} needs a value to ask at; give it after the class");
        }

        (Metric, Class) = (metric, jobClass);
    }

    /// <summary>A query of a metric that is asked at a value.</summary>
    /// <param name="metric">What to compute.</param>
    /// <param name="jobClass">An index into the model's classes, or <see cref="AllClasses"/>.</param>
    /// <param name="at">The size, time, probability or count that the metric needs.</param>
    public Query(Metric metric, int jobClass, double at) => (Metric, Class, At) = (metric, jobClass, at);

    /// <summary>What to compute.</summary>
    public Metric Metric { get; internal init; }

    /// <summary>An index into the model's classes, or <see cref="AllClasses"/>.</summary>
    public int Class { get; internal init; }

    /// <summary>The metric's argument; 0 if it has none.</summary>
    public double At { get; internal init; }

    /// <summary>The argument of <see cref="Metric.JointPmf"/>.</summary>
    internal ImmutableArray<int> Counts { get; init; }

    internal bool IsOverall => Class == AllClasses;

    /// <summary>The query of <see cref="Metric.JointPmf"/>.</summary>
    /// <param name="counts">The number of jobs of each class.</param>
    public static Query JointPmf(IEnumerable<int> counts)
    {
        ArgumentNullException.ThrowIfNull(counts);
        return new(Metric.JointPmf, AllClasses) { Counts = [.. counts] };
    }

    /// <inheritdoc/>
    public bool Equals(Query other) =>
        Metric == other.Metric && Class == other.Class && At == other.At && Counts.AsSpan().SequenceEqual(other.Counts.AsSpan());

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Metric, Class, At);

    /// <summary>The job size that a sojourn time is conditioned on, or null if the metric has none.</summary>
    internal double? GivenSize(QueueModel model) => Metric switch
    {
        Metric.SojournGivenSize => At,
        Metric.SojournGivenSizeQuantile => model.Classes[Class].Size.RoundedQuantile(At),
        _ => null,
    };

    /// <summary>Refuses a query that no row of a campaign on this model could have.</summary>
    internal void Validate(QueueModel model)
    {
        var metric = Enum.IsDefined(Metric) ? MetricInfo.Of(Metric) : throw new ArgumentException($"{Metric} is not a metric");
        int classes = model.Classes.Length;
        string? fault = metric.At == AtKind.Counts
            ? Counts.AsSpan().Length != classes
                ? Invariant($"{metric.Name} needs a count for each of the {classes} classes; give them to Query.JointPmf")
                : Counts.Select(count => metric.Refusal(count)).FirstOrDefault(refusal => refusal is not null)
            : Class < AllClasses || Class >= classes
                ? Invariant($"{metric.Name} is asked of class {Class}, but the model's classes are 0 to {classes - 1}")
            : IsOverall && !metric.Overall ? $"{metric.Name} has no value for all classes together; ask it of one class"
            : metric.Refusal(At);
        if (fault is not null)
        {
            throw new ArgumentException(fault);
        }
    }

    internal void AddTo(Fingerprint fingerprint)
    {
        fingerprint.Add(MetricInfo.Of(Metric).Name).Add(Class).Add(At);
        foreach (int count in Counts.AsSpan())
        {
            fingerprint.Add(count);
        }
    }
}
