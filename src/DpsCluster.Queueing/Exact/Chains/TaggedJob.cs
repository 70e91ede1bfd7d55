namespace DpsCluster.Queueing.Exact;

/// <summary>
/// The sojourn of one admitted job of a class. While it stays, the other jobs form the queue's own chain, with one place
/// fewer and with the tagged job's weight added to Σ g_i n_i.
/// </summary>
internal sealed class TaggedJob(SteadyState steady, int jobClass, CancellationToken cancel)
{
    private readonly JobClass _class = steady.Model.Classes[jobClass];
    private (double[] Start, double Missing)? _found;
    private Uniformized? _survival, _givenSize;

    public int Class => jobClass;

    private StateSpace Space => steady.Space;

    /// <summary>The law of the other jobs just after the tagged one is admitted, its own batch included.</summary>
    private (double[] Start, double Missing) Found => _found ??= FindOthers();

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
            _ => (_survival ??= Phased().Survival(cancel)).Ask(query, RoughMean()),
        };
    }

    /// <summary>The time per unit of service that the tagged job takes, beside the others in a state.</summary>
    private double Slowdown(int state) => 1 + Space.Weight(state) / _class.Weight;

    private double RoughMean() => _class.Size.Mean * Found.Start.Select((p, state) => p * Slowdown(state)).Sum() / 2;

    private SparseChain Others() =>
        QueueChain.Of(steady.Model, Space, steady.Arrivals, steady.Limit - 1, weight => weight + _class.Weight, cancel).Chain;

    /// <summary>On the clock of the tagged job's service, its sojourn is the integral of the slowdown up to its size.</summary>
    private Uniformized GivenSize()
    {
        var chain = Others();
        double[] slowdowns = [.. Enumerable.Range(0, chain.States).Select(Slowdown)];
        for (int state = 0; state < chain.States; state++)
        {
            chain.Leaks[state] *= slowdowns[state];
            for (int e = chain.Start[state]; e < chain.Start[state + 1]; e++)
            {
                chain.Rates[e] *= slowdowns[state];
            }
        }

        return new TransientSolver(chain, Found.Start[..chain.States], new double[chain.States], Found.Missing)
            .Reward(slowdowns, MostSlowdown(), cancel);
    }

    private double MostSlowdown() => 1 + (steady.Limit - 1) * Space.Phases.Max(phase => phase.Weight) / _class.Weight;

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
        var stages = new Stages(_class.Size.Phases!);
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

    private (double[], double) FindOthers()
    {
        double[] rates = new double[Space.Count];
        double lost = _class.Rate > 0 ? _class.Rate * steady.Missing + steady.Arrivals.OmittedJobs[jobClass] : steady.Missing;
        var phases = Space.Phases;
        void Admit(int state, ulong key, ReadOnlySpan<Arrival> arrivals)
        {
            foreach (var arrival in arrivals)
            {
                for (int i = 0; i < phases.Length; i++)
                {
                    if (phases[i].Class == jobClass && arrival.Counts[i] > 0)
                    {
                        int others = Space.Find(key + arrival.Key - phases[i].Key);
                        double rate = steady.Probabilities[state] * arrival.Rate * arrival.Counts[i];
                        (others < 0 ? ref lost : ref rates[others]) += rate;
                    }
                }
            }
        }

        for (int state = 0; state < Space.Count; state++)
        {
            cancel.ThrowIfCancellationRequested();
            int room = steady.Limit - Space.Jobs(state);
            ulong key = Space.KeyOf(Space[state]);
            Admit(state, key, steady.Arrivals.Within(room));
            Admit(state, key, steady.Arrivals.Filling(room));
            rates[state] += _class.Rate == 0 && room > 0 ? steady.Probabilities[state] : 0;
        }

        double total = rates.Sum() + lost;
        return (Array.ConvertAll(rates, rate => rate / total), lost / total);
    }
}
