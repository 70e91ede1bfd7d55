using System.Collections.Immutable;

namespace DpsCluster.Queueing;

/// <summary>The exact steady-state means of a queue. Each list has an entry for each class, in the model's order.</summary>
public sealed class ExactMeans
{
    private ExactMeans(ReadOnlySpan<double> jobs, ReadOnlySpan<double> sojourns)
    {
        Jobs = [.. jobs[..^1]];
        TotalJobs = jobs[^1];
        Sojourn = [.. sojourns[..^1]];
        OverallSojourn = sojourns[^1];
    }

    /// <summary>E[N_k]: the mean number of each class's jobs in the system.</summary>
    public ImmutableArray<double> Jobs { get; }

    /// <summary>E[S_k]: the mean time from arrival to departure of each class's admitted jobs.</summary>
    public ImmutableArray<double> Sojourn { get; }

    /// <summary>The mean number of jobs of all classes.</summary>
    public double TotalJobs { get; }

    /// <summary>The mean sojourn time of an arbitrary admitted job.</summary>
    public double OverallSojourn { get; }

    /// <summary>Solves a model. It may be called from many threads at once.</summary>
    /// <param name="model">The queue.</param>
    /// <param name="cancellationToken">Stops a long computation.</param>
    /// <exception cref="NoExactAnswerException">
    /// The queue is unstable, no exact technique covers it, or the values would have fewer than six digits.
    /// </exception>
    public static ExactMeans Of(QueueModel model, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        int[] classes = [.. Enumerable.Range(0, model.Classes.Length), Query.AllClasses];
        Query[] queries =
        [
            .. classes.Select(k => new Query(Metric.MeanJobs, k)),
            .. classes.Select(k => new Query(Metric.MeanSojourn, k)),
        ];
        double[] values =
        [
            .. Methods.Exact.SolveAll(model, queries, cancellationToken).Select(result => result.Status switch
            {
                Status.Ok => result.Value,
                Status.Imprecise => throw new NoExactAnswerException($"The means would be imprecise: {result.Note}."),
                Status.Unstable => throw new NoExactAnswerException($"The queue is unstable: {result.Note}."),
                _ => throw new NoExactAnswerException($"The queue cannot be solved exactly: {result.Note}."),
            }),
        ];
        return new ExactMeans(values.AsSpan(..classes.Length), values.AsSpan(classes.Length..));
    }
}
