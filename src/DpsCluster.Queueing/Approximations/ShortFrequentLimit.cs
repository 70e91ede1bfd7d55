using DpsCluster.Queueing.Exact;

namespace DpsCluster.Queueing.Approximations;

/// <summary>
/// Kavitha and Sinha's limit of short and frequent eager jobs, at a fixed eager load, for both policies. The tolerant jobs then
/// see a steady speed ν = 1 − ρ_ε (1 − P_B(admit)), so that with exponential sizes E[S] = 1 / (μ_τ ν − λ_τ), their equation (2).
/// Other tolerant sizes give the M/G/1 queue at that speed, of which only the means are reported. Eager metrics are those of
/// the static policies admit and admit_idle, mixed in the proportions ρ_τ / ν and 1 − ρ_τ / ν (theorem 3).
/// The error is of the order of the mean eager size. Trust it when an eager busy period is far shorter than a tolerant job;
/// under a static policy it understates the mean sojourn time, and the eager metrics are exact.
/// </summary>
internal sealed class ShortFrequentLimit()
    : Formula<EagerTolerantModel>("short_frequent_limit", MethodKind.Approximation, revision: 2)
{
    protected override void Solve(
        EagerTolerantModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel) =>
        new Limit(model).Fill(queries, answers, cancel);

    private sealed class Limit : SolvedQueue
    {
        private readonly EagerTolerantModel _model;
        private readonly EagerCounts _eager;
        private readonly double _speed, _busy;

        public Limit(EagerTolerantModel model)
            : base(model)
        {
            // The mean spare speed, summed over the eager counts so that it keeps its digits in overload.
            double[] pmf = EagerCounts.OccupancyOf(model, model.Admit).Pmf;
            _speed = model.Policy == EagerPolicy.ProcessorSharing
                ? pmf[0]
                : pmf.Select((p, n) => p * (model.Limit - n)).Sum() / model.Limit;
            _busy = model.Tolerant.Rate > 0 ? model.Tolerant.Load / _speed : 0;
            (_model, _eager) = (model, EagerCounts.Settled(model, _busy));
        }

        protected override double Admission(int jobClass) => jobClass == EagerTolerantModel.EagerIndex ? _eager.Admitted : 1;

        protected override Answer OfClass(Query query) => query switch
        {
            { Metric: Metric.JointPmf } => Answer.Unsupported("the limit is not worked out for joint probabilities"),
            { Metric: Metric.Throughput or Metric.MeanSlowdown } =>
                Answer.Unsupported("the limit is not worked out for this metric"),
            { Class: EagerTolerantModel.EagerIndex } => OfEager(query),
            _ => OfTolerant(query),
        };

        private Answer OfEager(Query query)
        {
            double rate = _model.Eager.Rate * _eager.Admitted;
            return query.Metric switch
            {
                Metric.Blocking => Answer.Ok(_eager.Blocked),
                _ when IsCount(query.Metric) => Answer.Ok(OfCounts(_eager.Pmf, query)),
                Metric.MeanSojourn => rate > 0
                    ? Answer.Ok(OfCounts(_eager.Pmf, query with { Metric = Metric.MeanJobs }) / rate)
                    : Answer.Unsupported("no eager job is admitted"),
                _ => Answer.Unsupported("of an eager job's sojourn time, the limit gives only the mean"),
            };
        }

        private Answer OfTolerant(Query query)
        {
            var (rate, size) = (_model.Tolerant.Rate, _model.Tolerant.Size);
            double wait = rate > 0 ? rate * size.Moment(2) / (2 * _speed * _speed * (1 - _busy)) : 0;
            double sojourn = wait + size.Mean / _speed;
            return query.Metric switch
            {
                Metric.Blocking => Answer.Ok(0),
                _ when !double.IsFinite(sojourn) => Answer.Unsupported(
                    "the mean tolerant sojourn time is infinite: this needs sizes of finite variance and some spare speed"),
                Metric.MeanSojourn => Answer.Ok(sojourn),
                Metric.MeanJobs => Answer.Ok(rate * sojourn),
                Metric.SojournGivenSize => Answer.Ok(wait + query.At / _speed),
                _ when !size.IsExponential => Answer.Unsupported("beyond the means, this needs exponential tolerant sizes"),
                Metric.SojournTail => Answer.Ok(Math.Exp(-query.At / sojourn)),
                Metric.SojournQuantile => Answer.Ok(-sojourn * Special.Log1P(-query.At)),
                _ => Answer.Ok(OfGeometric(rate * sojourn, query)),
            };
        }
    }
}
