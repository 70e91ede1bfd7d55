using MathNet.Numerics;
using static DpsCluster.Queueing.Exact.ValueWithError;

namespace DpsCluster.Queueing.Exact;

/// <summary>
/// Equal weights and single arrivals, any size law: P(N = n) ∝ ρⁿ up to the limit, and each job present is of class k with
/// probability ρ_k / ρ, independently (Borst, Núñez-Queija and Zwart, section 2). With a limit of 1 the weights play no part.
/// </summary>
internal sealed class ProductFormSolver : IExactSolver<DpsModel>
{
    public void Solve(DpsModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel)
    {
        if (model.HasSingleArrivals && (model.HasEqualWeights || model.Limit == 1))
        {
            new Solution(model).Fill(queries, answers, cancel);
        }
    }

    private sealed class Solution(DpsModel model) : SolvedQueue(model)
    {
        /// <summary>The relative error of a load or a logarithm, which a power or an exponential then amplifies.</summary>
        private const double Rounding = 4e-16;

        private readonly Occupancy? _limited = model.Limit is { } limit ? Occupancy.Sharing(model.Load, limit) : null;

        private double Speed => _limited?.SharedSpeed ?? 1 - model.Load;

        protected override double Admission(int jobClass) => _limited?.Room ?? 1;

        protected override Answer OfClass(Query query)
        {
            if (!model.Allows(query))
            {
                return Answer.Ok(0);
            }

            if (query.Metric == Metric.JointPmf)
            {
                return Joint(query.Counts.AsSpan());
            }

            var jobClass = model.Classes[query.Class];
            return query.Metric switch
            {
                Metric.MeanJobs => Answer.Ok(jobClass.Load * Admission(query.Class) / Speed),
                Metric.MeanSojourn => Answer.Ok(jobClass.Size.Mean / Speed),
                Metric.SojournGivenSize => Answer.Ok(query.At / Speed),
                Metric.MeanSlowdown => Answer.Ok(1 / Speed),
                Metric.Throughput => Answer.Ok(jobClass.Rate * Admission(query.Class)),
                Metric.Blocking => _limited is null ? Answer.Ok(0) : OfClosedForm(_limited.Full),
                Metric.SojournTail => model.Limit == 1 ? OfTail(jobClass.Size, query.At) : default,
                Metric.SojournQuantile => model.Limit == 1 ? Answer.Ok(jobClass.Size.RoundedQuantile(query.At)) : default,
                Metric.JobsSecondMoment => Answer.Ok(Count(query)),
                Metric.JobsPmf or Metric.JobsTail =>
                    OfClosedForm(Count(query), _limited is null ? Rounding * query.At / (Speed + jobClass.Load) : 0),
                _ => default,
            };
        }

        private double Count(Query query) =>
            _limited is null ? OfGeometric(model.Classes[query.Class].Load / Speed, query) : Thinned(_limited.Pmf, query);

        private Answer Joint(ReadOnlySpan<int> counts)
        {
            double total = 0, logMultinomial = 0;
            for (int k = 0; k < counts.Length; k++)
            {
                total += counts[k];
                logMultinomial += LogPower(model.Classes[k].Load / model.Load, counts[k]) - LogFactorial(counts[k]);
            }

            double ofTotal = _limited is null ? Speed * Math.Pow(model.Load, total) : _limited.Pmf[(int)total];
            return OfClosedForm(ofTotal * Math.Exp(logMultinomial + LogFactorial(total)), Rounding * LogFactorial(total));
        }

        /// <summary>A class's count is binomial given the total.</summary>
        private double Thinned(double[] ofTotal, Query query)
        {
            double share = model.Classes[query.Class].Load / model.Load, sum = 0;
            if (query.Metric == Metric.JobsSecondMoment)
            {
                return ofTotal.Select((p, n) => p * n * share * (1 + (n - 1) * share)).Sum();
            }

            double rest = model.Classes.Where((_, k) => k != query.Class).Sum(other => other.Load) / model.Load;
            double count = query.At, beyond = 0;
            int last = Array.FindLastIndex(ofTotal, p => p > 0);
            for (double n = count; n <= last; n++)
            {
                double exactly = Math.Exp(LogFactorial(n) - LogFactorial(count) - LogFactorial(n - count)
                    + LogPower(share, count) + LogPower(rest, n - count));
                sum += ofTotal[(int)n] * (query.Metric == Metric.JobsPmf ? exactly : beyond);
                beyond += share * exactly;
            }

            return Math.Min(sum, 1);
        }

        private static double LogPower(double value, double power) => power == 0 ? 0 : power * Math.Log(value);

        private static double LogFactorial(double n) =>
            n <= int.MaxValue ? SpecialFunctions.FactorialLn((int)n) : SpecialFunctions.GammaLn(n + 1);
    }
}
