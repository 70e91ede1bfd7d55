namespace DpsCluster.Queueing.Exact;

/// <summary>
/// A tagged job in a <see cref="DpsModel"/>. The other jobs form the queue's own chain, with one place fewer and with the tagged
/// job's weight added to Σ g_i n_i.
/// </summary>
internal sealed class DpsJob(SteadyState steady, int jobClass, CancellationToken cancel)
    : TaggedJob(steady.Model.Classes[jobClass], jobClass, cancel)
{
    private readonly JobClass _class = steady.Model.Classes[jobClass];
    private readonly CancellationToken _cancel = cancel;
    private (double[] Start, double Missing)? _found;

    protected override (double[] Start, double Missing) Found => _found ??= FindOthers();

    protected override double MostSlowdown => 1 + (steady.Limit - 1) * Space.Phases.Max(phase => phase.Weight) / _class.Weight;

    private StateSpace Space => steady.Space;

    protected override double Slowdown(int state) => 1 + Space.Weight(state) / _class.Weight;

    protected override SparseChain Others() =>
        QueueChain.Of(steady.Model, Space, steady.Arrivals, steady.Limit - 1, weight => weight + _class.Weight, _cancel).Chain;

    private (double[], double) FindOthers()
    {
        double[] rates = new double[Space.Count];
        double lost = _class.Rate > 0 ? _class.Rate * steady.Missing + steady.Arrivals.OmittedJobs[Class] : steady.Missing;
        var phases = Space.Phases;
        void Admit(int state, ulong key, ReadOnlySpan<Arrival> arrivals)
        {
            foreach (var arrival in arrivals)
            {
                for (int i = 0; i < phases.Length; i++)
                {
                    if (phases[i].Class == Class && arrival.Counts[i] > 0)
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
            _cancel.ThrowIfCancellationRequested();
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
