namespace DpsCluster.Queueing.Exact;

/// <summary>
/// The sojourn of one admitted job of a class. While it stays, the other jobs form a chain, which sets its speed.
/// </summary>
internal abstract class TaggedJob(JobClass own, int jobClass, CancellationToken cancel)
{
    private Uniformized? _survival, _givenSize;
    private Answer? _slowdown;

    public int Class => jobClass;

    /// <summary>The law of the other jobs just after the tagged one is admitted, its own batch included.</summary>
    protected abstract (double[] Start, double Missing) Found { get; }

    /// <summary>The greatest slowdown outside the chain's states.</summary>
    protected abstract double MostSlowdown { get; }

    public Answer Ask(Query query)
    {
        if (query is { Metric: Metric.SojournTail, At: 0 })
        {
            return Answer.Ok(1);
        }

        return query.Metric switch
        {
            Metric.SojournGivenSize => (_givenSize ??= GivenSize()).At(query.At).ToAnswer(),
            Metric.MeanSojourn => MeanOfLoneJob(),
            Metric.MeanSlowdown => _slowdown ??= MeanSlowdown(_givenSize ??= GivenSize()),
            Metric.SojournTail or Metric.SojournQuantile => (_survival ??= Phased().Survival(cancel)).Ask(query, RoughMean()),
            _ => default,
        };
    }

    /// <summary>
    /// The time per unit of service that the tagged job takes, beside the others in a state. It may be infinite.
    /// </summary>
    protected abstract double Slowdown(int state);

    /// <summary>A fresh copy of the other jobs' chain.</summary>
    protected abstract SparseChain Others();

    /// <summary>The states in which the slowdown is infinite, if there are any.</summary>
    protected virtual Excursions? Starved() => null;

    private double SlowdownIfServed(int state) => Slowdown(state) is var slowdown && double.IsFinite(slowdown) ? slowdown : 0;

    private double RoughMean() =>
        own.Size.Mean * Found.Start.Select((p, state) => p * Math.Max(1, SlowdownIfServed(state))).Sum() / 2;

    /// <summary>On the clock of the tagged job's service, its sojourn is the integral of the slowdown up to its size.</summary>
    private Uniformized GivenSize()
    {
        var chain = Others();
        double[] slowdowns = [.. Enumerable.Range(0, chain.States).Select(SlowdownIfServed)];
        for (int state = 0; state < chain.States; state++)
        {
            chain.Leaks[state] *= slowdowns[state];
            for (int e = chain.Start[state]; e < chain.Start[state + 1]; e++)
            {
                chain.Rates[e] *= slowdowns[state];
            }
        }

        var solver = new TransientSolver(chain, Found.Start[..chain.States], new double[chain.States], Found.Missing);
        return Starved() is { } starved
            ? solver.Reward(slowdowns, MostSlowdown, starved, cancel)
            : solver.Reward(slowdowns, MostSlowdown, cancel);
    }

    /// <summary>
    /// The largest sizes take the most steps and count for least. For them the time goes on in a straight line, and how far that
    /// has turned before gives the error.
    /// </summary>
    private Answer MeanSlowdown(Uniformized sojourn)
    {
        double end = Math.Max(own.Size.TailQuantile(1e-3), Math.Min(own.Size.TailQuantile(1e-7), sojourn.Reach));
        var (last, late, early) = (sojourn.At(end), sojourn.At(0.9 * end), sojourn.At(0.5 * end));
        double slope = (last.Value - late.Value) / (0.1 * end), turn = Math.Abs(slope - (late.Value - early.Value) / (0.4 * end));
        ValueWithError Beyond(double size) =>
            new(last.Value + slope * (size - end), size / end * (last.Error * size / end + 2 * turn * (size - end)));
        return SlowdownAverage.Of(own.Size, size => size <= end ? sojourn.At(size) : Beyond(size), cancel);
    }

    /// <summary>With no arrivals there is no Little's law: the mean is the integral of the survival function.</summary>
    private Answer MeanOfLoneJob()
    {
        double end = (_survival ??= Phased().Survival(cancel)).Quantile(1 - 1e-12, RoughMean()).Value;
        return Phased().TimeSpent(cancel).At(end).ToAnswer();
    }

    /// <summary>The chain of the other jobs and the tagged job's phase, which ends when that job leaves.</summary>
    private TransientSolver Phased()
    {
        var others = Others();
        var stages = new Stages(own.Size.Phases!);
        int count = stages.Count;
        if ((double)others.States * count > 2 * ChainCaps.States)
        {
            throw ChainCaps.Exceeded("states to follow a job", 2 * ChainCaps.States);
        }

        var chain = new SparseChain(others.States * count, (others.Transitions + (double)others.States * count) * count);
        double[] start = new double[chain.States], endings = new double[chain.States];
        for (int state = 0; state < others.States; state++)
        {
            double speed = 1 / Slowdown(state);
            for (int phase = 0; phase < count; phase++)
            {
                for (int e = others.Start[state]; e < others.Start[state + 1]; e++)
                {
                    chain.Add(others.Targets[e] * count + phase, others.Rates[e]);
                }

                for (int next = 0; next < count; next++)
                {
                    chain.Add(state * count + next, speed * stages.Moves[phase, next]);
                }

                chain.Add(-1, others.Leaks[state]);
                chain.EndState();
                start[state * count + phase] = Found.Start[state] * stages.Initial[phase];
                endings[state * count + phase] = speed * stages.Exits[phase];
            }
        }

        return new TransientSolver(chain, start, endings, Found.Missing);
    }
}
