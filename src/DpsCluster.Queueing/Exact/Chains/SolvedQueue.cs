namespace DpsCluster.Queueing.Exact;

/// <summary>A model's steady state. It derives class <c>all</c> and the throughput from the answers for single classes.</summary>
internal abstract class SolvedQueue(QueueModel model)
{
    public static Answer NoSlowdownQuantile { get; } =
        Answer.Unsupported("exact gives quantiles of the slowdown only for one dps server with no limit; use simulation");

    public Answer Ask(Query query)
    {
        if (query.Metric == Metric.SlowdownQuantile)
        {
            return NoSlowdownQuantile;
        }

        if (query.IsOverall && query.Metric != Metric.JointPmf)
        {
            return OfAll(query);
        }

        if (query.Metric == Metric.FlowThroughput)
        {
            var sojourn = Ask(query with { Metric = Metric.MeanSojourn });
            return sojourn with { Value = model.Classes[query.Class].Size.Mean / sojourn.Value };
        }

        return OfClass(query.GivenSize(model) is { } size ? new Query(Metric.SojournGivenSize, query.Class, size) : query);
    }

    /// <summary>Answers the queries that are still unsupported.</summary>
    public void Fill(ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel)
    {
        for (int i = 0; i < queries.Length; i++)
        {
            cancel.ThrowIfCancellationRequested();
            if (answers[i].Status == Status.Unsupported && Ask(queries[i]) is var answer && answer != default)
            {
                answers[i] = answer;
            }
        }
    }

    /// <summary>Whether a metric is a function of the law of one class's number of jobs.</summary>
    protected static bool IsCount(Metric metric) =>
        metric is Metric.MeanJobs or Metric.JobsSecondMoment or Metric.JobsPmf or Metric.JobsTail;

    /// <summary>A count metric, from the probabilities of 0, 1, 2, … jobs.</summary>
    protected static double OfCounts(ReadOnlySpan<double> pmf, Query query)
    {
        double sum = 0;
        for (int n = 0; n < pmf.Length; n++)
        {
            sum += pmf[n] * query.Metric switch
            {
                Metric.MeanJobs => n,
                Metric.JobsSecondMoment => (double)n * n,
                Metric.JobsPmf => n == query.At ? 1 : 0,
                _ => n > query.At ? 1 : 0,
            };
        }

        return sum;
    }

    /// <summary>A count metric of the geometric law on 0, 1, 2, … with a given mean.</summary>
    protected static double OfGeometric(double mean, Query query) => query.Metric switch
    {
        Metric.MeanJobs => mean,
        Metric.JobsSecondMoment => mean * (1 + 2 * mean),
        Metric.JobsPmf => Math.Pow(mean / (1 + mean), query.At) / (1 + mean),
        _ => Math.Pow(mean / (1 + mean), query.At + 1),
    };

    /// <summary>A class's admitted jobs per unit time, over its rate: for an open class, the probability of admission.</summary>
    protected abstract double Admission(int jobClass);

    /// <summary>The jobs that a class sends per unit time, over its rate. Only a closed class sends fewer.</summary>
    protected virtual double Offered(int jobClass) => 1;

    /// <summary>One class's metric or the joint probability; <c>default</c> leaves it to another solver.</summary>
    protected abstract Answer OfClass(Query query);

    private Answer OfAll(Query query)
    {
        double[] weights = new double[model.Classes.Length];
        for (int k = 0; k < weights.Length; k++)
        {
            weights[k] = query.Metric switch
            {
                Metric.MeanJobs or Metric.Throughput => 1,
                Metric.Blocking => model.Classes[k].Rate * Offered(k),
                Metric.MeanSlowdown => model.Classes[k].Rate * Admission(k) * model.Classes[k].Size.Tail(0),
                _ => model.Classes[k].Rate * Admission(k),
            };
        }

        var mean = Overall.Mix(weights, k => Ask(query with { Class = k }));
        return query.Metric is Metric.MeanJobs or Metric.Throughput ? mean with { Value = mean.Value * weights.Length } : mean;
    }
}
