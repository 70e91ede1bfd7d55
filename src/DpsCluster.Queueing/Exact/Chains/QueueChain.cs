namespace DpsCluster.Queueing.Exact;

/// <summary>The chain of a queue's phase counts, on a given set of states.</summary>
/// <param name="LeakedWork">For each state, the rate of leaving the set times the mean work present just after.</param>
internal sealed record QueueChain(SparseChain Chain, double[] LeakedWork)
{
    /// <summary>The room of a queue with no limit.</summary>
    public const int Unlimited = int.MaxValue / 2;

    /// <param name="limit">States of more jobs are left out; they come last in the set.</param>
    /// <param name="sharers">From Σ g_i n_i to what a job's weight is divided by to give its speed.</param>
    public static QueueChain Of(
        DpsModel model,
        StateSpace space,
        ArrivalTable arrivals,
        int limit,
        Func<double, double> sharers,
        CancellationToken cancel)
    {
        var phases = space.Phases;
        int states = space.Count;
        while (space.Jobs(states - 1) > limit)
        {
            states--;
        }

        var chain = new SparseChain(states, (double)states * (arrivals.Most + phases.Sum(phase => 1 + phase.Moves.Length)));
        double[] leakedWork = new double[states];
        for (int state = 0; state < states; state++)
        {
            cancel.ThrowIfCancellationRequested();
            var counts = space[state];
            ulong key = space.KeyOf(counts);
            double work = space.Work(state), divisor = sharers(space.Weight(state));
            void Go(ulong change, double rate, double addedWork)
            {
                int target = space.Find(key + change);
                chain.Add(target, rate);
                leakedWork[state] += target < 0 ? rate * (work + addedWork) : 0;
            }

            for (int i = 0; i < phases.Length; i++)
            {
                if (counts[i] > 0)
                {
                    var phase = phases[i];
                    double speed = counts[i] * phase.Weight / divisor;
                    Go(0 - phase.Key, speed * phase.Exit, -phase.Remaining);
                    foreach (var (to, rate) in phase.Moves)
                    {
                        Go(phases[to].Key - phase.Key, speed * rate, phases[to].Remaining - phase.Remaining);
                    }
                }
            }

            int room = limit - space.Jobs(state);
            foreach (var arrival in arrivals.Within(room))
            {
                Go(arrival.Key, arrival.Rate, arrival.Work);
            }

            foreach (var arrival in arrivals.Filling(room))
            {
                Go(arrival.Key, arrival.Rate, arrival.Work);
            }

            if (room > 0)
            {
                chain.Add(-1, arrivals.OmittedRate);
                leakedWork[state] += arrivals.OmittedRate * work + arrivals.OmittedWork;
            }

            chain.EndState();
        }

        return new QueueChain(chain, leakedWork);
    }
}
