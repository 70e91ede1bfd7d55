namespace DpsCluster.Queueing.Exact;

/// <summary>
/// Eager and tolerant jobs. Under a static policy the eager jobs form a loss system of their own, whatever their size law, and
/// under pre-emption the tolerant means follow from <see cref="Interruptions"/>. The rest comes from
/// <see cref="TolerantLevels"/>.
/// </summary>
internal sealed class EagerTolerantSolver : IExactSolver<EagerTolerantModel>
{
    private const int Eager = EagerTolerantModel.EagerIndex;

    public void Solve(EagerTolerantModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel)
    {
        var solution = new Solution(model, cancel);
        for (int i = 0; i < queries.Length; i++)
        {
            try
            {
                answers[i] = KnownValues.Of(model, queries[i]) ?? solution.Ask(queries[i]);
            }
            catch (ChainTooLargeException beyond)
            {
                answers[i] = Answer.Unsupported(beyond.Message);
            }
        }
    }

    private sealed class Solution(EagerTolerantModel model, CancellationToken cancel) : SolvedQueue(model)
    {
        private readonly Lazy<TolerantLevels> _levels = new(() => model.Classes.All(c => c.Size.Phases is not null)
            ? new TolerantLevels(model, cancel)
            : throw new ChainTooLargeException("the Markov chain that gives this needs phase-type sizes; use simulation"));

        private readonly Lazy<Interruptions?> _interruptions =
            new(() => model.Admit == model.AdmitIdle ? Interruptions.Of(model, out _, cancel) : null);

        private EagerCounts? _counts;
        private Uniformized? _survival;
        private (double Delay, Uniformized Time)? _service;

        private TolerantLevels Levels => _levels.Value;

        /// <summary>Whether the admission probability is constant. It is then that of an idle server.</summary>
        private bool IsStatic => model.Admit == model.AdmitIdle || model.Tolerant.Rate == 0 || model.Eager.Rate == 0;

        private EagerCounts Counts => _counts ??= IsStatic
            ? EagerCounts.Settled(model, model.Eager.Rate == 0 ? model.Tolerant.Load : 0)
            : EagerCounts.Of(model, ByCount(Levels.At(0)), ByCount(Levels.Above(0)));

        protected override double Admission(int jobClass) => jobClass == Eager ? Counts.Admitted : 1;

        protected override Answer OfClass(Query query) => query switch
        {
            _ when !model.Allows(query) => Answer.Ok(0),
            { Metric: Metric.JointPmf, Counts: [var eager, var level] } => AtLevel(ByCount(Levels.At(level))[eager], level),
            { Metric: Metric.Throughput } => Answer.Ok(model.Classes[query.Class].Rate * Admission(query.Class)),
            { Metric: Metric.Blocking, Class: not Eager } => Answer.Ok(0),
            { Metric: Metric.Blocking } => model.Eager.Rate == 0 ? Answer.Ok(Counts.Blocked) : OfEagerEvent(Counts.Blocked),
            { Class: Eager, Metric: Metric.JobsPmf or Metric.JobsTail } => OfEagerEvent(OfCounts(Counts.Pmf, query)),
            { Class: Eager } => IsCount(query.Metric) ? Answer.Ok(OfCounts(Counts.Pmf, query)) : EagerSojourn(query),
            _ => OfTolerant(query),
        };

        private Answer OfEagerEvent(double probability) =>
            IsStatic ? ValueWithError.OfClosedForm(probability) : AtLevel(probability, 0);

        private Answer EagerSojourn(Query query)
        {
            var (size, limit) = (model.Eager.Size, model.Limit);
            if (Counts.Admitted == 0)
            {
                return Answer.Unsupported("no eager job is admitted");
            }

            if (model.Policy == EagerPolicy.CapacityDivision)
            {
                return query.Metric switch
                {
                    Metric.MeanSojourn => Answer.Ok(limit * size.Mean),
                    Metric.SojournGivenSize => Answer.Ok(limit * query.At),
                    Metric.MeanSlowdown => Answer.Ok(limit),
                    Metric.SojournTail => ValueWithError.OfTail(size, query.At / limit),
                    _ => Answer.Ok(limit * size.RoundedQuantile(query.At)),
                };
            }

            if (!IsStatic && limit > 1)
            {
                double jobs = OfCounts(Counts.Pmf, query with { Metric = Metric.MeanJobs });
                return query.Metric == Metric.MeanSojourn
                    ? Answer.Ok(jobs / (model.Eager.Rate * Counts.Admitted))
                    : Answer.Unsupported("under ps with admit_idle, only the mean eager sojourn time is solved; use simulation");
            }

            // A processor sharing queue with a limit; a job that meets no other might as well have the only place.
            double rate = model.AdmitIdle * model.Eager.Rate;
            var alone = rate > 0 ? new DpsModel([new JobClass(rate, size)], limit) : new DpsModel([new JobClass(1, size)], 1);
            Span<Answer> answer = [default];
            ExactMethod.Instance.Evaluate(alone, [query], answer, cancel);
            return answer[0];
        }

        private Answer OfTolerant(Query query)
        {
            double perSojourn = query.Metric == Metric.MeanJobs ? model.Tolerant.Rate : 1;
            return query.Metric switch
            {
                Metric.MeanJobs or Metric.MeanSojourn => _interruptions.Value is { } interrupted
                    ? Answer.Ok(perSojourn * interrupted.Static)
                    : Rounded(perSojourn * Levels.MeanSojourn),
                Metric.SojournGivenSize => _interruptions.Value is { } interrupted
                    ? Answer.Ok(interrupted.StaticWait + query.At * interrupted.Slowdown)
                    : GivenSize(query.At),
                Metric.MeanSlowdown => SlowdownAverage.OfAnswers(
                    model.Tolerant.Size, size => OfTolerant(new Query(Metric.SojournGivenSize, query.Class, size)), cancel),
                Metric.JobsSecondMoment => Rounded(Levels.SecondMoment),
                Metric.JobsPmf => AtLevel(Levels.At(query.At).Sum, query.At),
                Metric.JobsTail => AtLevel(Levels.Above(query.At).Sum, query.At),
                _ => (_survival ??= Levels.Survival(cancel)).Ask(query, Levels.MeanSojourn / 2),
            };
        }

        private Answer GivenSize(double size)
        {
            var (delay, time) = _service ??= Levels.Eager.Service(Levels.AtHead, model.Admit, cancel);
            return Rounded(Levels.MeanWait + delay + time.At(size).Value);
        }

        private Answer Rounded(double value) => new ValueWithError(value, value * Levels.RelativeError).ToAnswer();

        /// <summary>A probability that holds R to the power of a level, and so its rounding error that many times.</summary>
        private Answer AtLevel(double probability, double level) =>
            new ValueWithError(probability, probability * (Levels.RelativeError + 1e-15 * level) + Levels.Underflow).ToAnswer();

        private double[] ByCount(Matrix byState)
        {
            double[] pmf = new double[model.Limit + 1];
            for (int state = 0; state < byState.Columns; state++)
            {
                pmf[Levels.Eager.Jobs[state]] += byState[0, state];
            }

            return pmf;
        }
    }
}
