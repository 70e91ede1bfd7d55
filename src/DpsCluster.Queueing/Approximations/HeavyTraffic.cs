using System.Collections.Immutable;
using DpsCluster.Queueing.Exact;

namespace DpsCluster.Queueing.Approximations;

/// <summary>
/// Each metric's limit as the load tends to 1 (Vis et al. 2020, theorem 1; Izagirre et al. 2016, equation 7). The counts
/// collapse on to a line: N_k = m_k X, with one exponential X of mean 1.
/// </summary>
internal sealed class HeavyTraffic() : Formula<DpsModel>("heavy_traffic", MethodKind.Approximation, revision: 2)
{
    protected override string? Refusal(DpsModel model) => Assumptions.NoLimit(model);

    protected override void Solve(DpsModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel)
    {
        if (!TryLimitWeight(model, out double limitWeight))
        {
            answers.Fill(Answer.Unsupported(Assumptions.FiniteVariance));
            return;
        }

        // The mean weight of the jobs present, which is the time that a unit of virtual time takes.
        double weight = limitWeight / (1 - model.Load);
        for (int i = 0; i < queries.Length; i++)
        {
            answers[i] = Evaluate(model, weight, queries[i]);
        }
    }

    /// <summary>
    /// The limit of (1 − ρ) E[Σ g_j N_j], which is E[W²] / Σ_j E[K_j] E[B_j²] / g_j for a batch's work W. Times b / g_k,
    /// it is the limit of (1 − ρ) S_k(b). False if a class that arrives has sizes of infinite variance.
    /// </summary>
    public static bool TryLimitWeight(DpsModel model, out double limitWeight)
    {
        double squares = 0, weighted = 0;
        var classes = model.Classes;
        for (int k = 0; k < classes.Length; k++)
        {
            var jobClass = classes[k];
            if (jobClass.Rate > 0)
            {
                double mean = jobClass.Size.Mean, load = jobClass.Rate * mean;
                double square = model.HasExponentialSizes ? 2 * load * mean : jobClass.Rate * jobClass.Size.Moment(2);
                squares += jobClass.Batch is null ? square : square + load * mean * model.Companions(k, k);
                weighted += square / jobClass.Weight;
            }
        }

        foreach (var batch in model.JointBatches)
        {
            double work = 0;
            for (int k = 0; k < classes.Length; k++)
            {
                double mean = classes[k].Size.Mean, added = batch.Jobs[k] * mean;
                squares += batch.Rate * added * (2 * work + (batch.Jobs[k] - 1) * mean);
                work += added;
            }
        }

        limitWeight = squares / weighted;
        return !double.IsPositiveInfinity(weighted);
    }

    private static Answer Evaluate(DpsModel model, double weight, in Query query)
    {
        if (query.Metric == Metric.JointPmf)
        {
            return JointMass(model, weight, query.Counts);
        }

        if (!query.IsOverall)
        {
            return OfClass(model, weight, query, model.Classes[query.Class]);
        }

        var sum = Answer.Ok(0);
        foreach (var jobClass in model.Classes)
        {
            double share = query.Metric == Metric.MeanJobs ? 1 : jobClass.Rate / model.Rate;
            var part = OfClass(model, weight, query, jobClass);
            if (!part.HasValue)
            {
                return part;
            }

            sum = SojournMetrics.Finite(sum.Value + share * part.Value);
        }

        return sum;
    }

    private static Answer OfClass(DpsModel model, double weight, in Query query, JobClass jobClass)
    {
        double slowdown = weight / jobClass.Weight, jobs = MeanJobs(model, weight, jobClass);
        return query.Metric switch
        {
            Metric.MeanJobs => SojournMetrics.Finite(jobs),
            Metric.MeanSojourn => SojournMetrics.Finite(jobClass.Size.Mean * slowdown),
            Metric.FlowThroughput => SojournMetrics.Finite(1 / slowdown),
            Metric.SojournGivenSize or Metric.SojournGivenSizeQuantile =>
                SojournMetrics.Finite(query.GivenSize(model)!.Value * slowdown),
            Metric.JobsSecondMoment => SojournMetrics.Finite(2 * jobs * jobs),
            Metric.JobsTail => SojournMetrics.Finite(jobs == 0 ? 0 : Math.Exp(-query.At / jobs)),
            Metric.JobsPmf => SojournMetrics.Finite(Mass(query.At == 0 ? 0 : query.At / jobs, 1 / jobs)),
            Metric.SojournTail => SojournMetrics.Finite(TailOfProduct(jobClass.Size)(query.At / slowdown)),
            Metric.SojournQuantile => SojournMetrics.Finite(slowdown * QuantileOfProduct(jobClass.Size, query.At)),
            Metric.SlowdownQuantile => SojournMetrics.Finite(-slowdown * Special.Log1P(-query.At)),
            _ => Answer.Unsupported("heavy_traffic gives means, counts and percentiles, not this metric"),
        };
    }

    /// <summary>x ↦ P(B X &gt; x). The weight of the jobs present hardly changes during one job's stay.</summary>
    private static Func<double, double> TailOfProduct(SizeLaw law)
    {
        // A rule from 0 lumps its smallest sizes, and a law such as a wide gamma has most of its jobs there.
        double small = Math.Max(law.Quantile(1e-12), 1e-280), top = Math.Min(law.TailQuantile(1e-300), 1e30 * law.Mean);
        var rule = SizeRule.Of(law);
        (double Size, double Mass)[] points = [.. rule.Between(0, small), .. rule.Between(small, top)];
        return x => x == 0 ? law.Tail(0) : points.Sum(point => point.Mass * Math.Exp(-x / point.Size));
    }

    private static double QuantileOfProduct(SizeLaw law, double probability)
    {
        var tail = TailOfProduct(law);
        return BinarySearch.LeastWhere(x => tail(x) <= 1 - probability);
    }

    /// <summary>m_k: the limit is taken with the classes' shares of the load fixed.</summary>
    private static double MeanJobs(DpsModel model, double weight, JobClass jobClass) =>
        jobClass.Load / model.Load * weight / jobClass.Weight;

    /// <summary>The probability of the X for which every m_k X rounds down to its count.</summary>
    private static Answer JointMass(DpsModel model, double weight, ImmutableArray<int> counts)
    {
        double from = 0, to = double.PositiveInfinity;
        for (int k = 0; k < counts.Length; k++)
        {
            double jobs = MeanJobs(model, weight, model.Classes[k]);
            from = Math.Max(from, counts[k] == 0 ? 0 : counts[k] / jobs);
            to = Math.Min(to, (counts[k] + 1.0) / jobs);
        }

        var mass = SojournMetrics.Finite(to <= from ? 0 : Mass(from, to - from));
        return mass with { Note = mass.Note ?? "the limit puts all its mass on one line: only sums over many states converge" };
    }

    /// <summary>P(from ≤ X &lt; from + width).</summary>
    private static double Mass(double from, double width) => -Math.Exp(-from) * Special.ExpM1(-width);
}
