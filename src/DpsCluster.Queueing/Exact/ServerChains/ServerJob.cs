namespace DpsCluster.Queueing.Exact;

/// <summary>
/// A tagged job in a server's chain. The others' states keep to the rung's caps, and leak where they would not.
/// </summary>
internal sealed class ServerJob : TaggedJob
{
    private readonly ServerState _steady;
    private readonly StateSpace _others;
    private readonly ReachedChain _reached;
    private readonly double[] _slowdowns;
    private readonly CancellationToken _cancel;

    public ServerJob(ServerState steady, int jobClass, CancellationToken cancel)
        : base(steady.Layout.Model.Classes[jobClass], jobClass, cancel)
    {
        (_steady, _others, _cancel) = (steady, new StateSpace(steady.Layout.Coordinates), cancel);
        var (rates, dropped) = FindOthers();
        var moves = new ServerMoves(steady.Layout, steady.Truncation, steady.Tables, jobClass);
        _reached = new ReachedChain(_others, moves, cancel);
        _slowdowns = new double[_others.Count];
        for (int state = 0; state < _others.Count; state++)
        {
            moves.Enter(_others[state]);
            _slowdowns[state] = 1 / moves.Speed(jobClass);
        }

        if (_slowdowns.All(double.IsInfinity))
        {
            throw new ChainTooLargeException("a job of this class would never be served; raise its weight");
        }

        double total = rates.Sum();
        Found = (
            [.. _slowdowns.Select((_, state) => state < rates.Count ? rates[state] / total : 0)],
            steady.MissingOnArrival(jobClass) + dropped / total);
    }

    protected override (double[] Start, double Missing) Found { get; }

    /// <summary>
    /// Beyond the caps a job may be slower than in any state, and under priority be starved for a part of the time.
    /// </summary>
    protected override double MostSlowdown => 2 * _slowdowns.Where(double.IsFinite).DefaultIfEmpty(1).Max()
        * (_slowdowns.All(double.IsFinite) ? 1 : Math.Max(1, _steady.Layout.Model.Server.Capacity / _steady.Recovery.Drain));

    protected override double Slowdown(int state) => _slowdowns[state];

    protected override SparseChain Others() => _reached.Leaking(_steady.OmittedRate);

    /// <summary>
    /// While the job is starved, so are those of its weight and below, which can only grow in number.
    /// Each state of theirs is a block.
    /// </summary>
    protected override Excursions? Starved()
    {
        var layout = _steady.Layout;
        double weight = layout.Model.Classes[Class].Weight;
        int[] frozen = [.. Enumerable.Range(0, layout.Phases.Length).Where(i => layout.Phases[i].Weight <= weight)];
        (int Jobs, ulong Key) Block(int state) => frozen.Aggregate(
            (Jobs: 0, Key: 0UL),
            (sum, i) => (sum.Jobs + _others[state][i], sum.Key + (ulong)_others[state][i] * layout.Phases[i].Key));
        int[] states = [.. Enumerable.Range(0, _others.Count)], jobs = new int[layout.Permanent.Length];
        int[][] blocks =
        [
            .. states.Where(state => double.IsInfinity(_slowdowns[state])).GroupBy(Block).OrderBy(block => block.Key)
                .Select(block => block.OrderBy(state => layout.Count(_others[state], jobs)).ToArray()),
        ];
        return blocks.Length == 0
            ? null
            : new Excursions(Others(), blocks, _steady.Recovery.From(states.Max(_others.Work)), _cancel);
    }

    /// <summary>
    /// Numbers the states that admitted jobs find, their own batches included. It gives the rate of finding each, and that of the
    /// class's jobs that the truncation drops.
    /// </summary>
    private (List<double> Rates, double Dropped) FindOthers()
    {
        var (layout, space) = (_steady.Layout, _steady.Space);
        List<double> rates = [];
        void Find(ReadOnlySpan<int> others, double rate)
        {
            int state = _others.Add(others);
            if (state == rates.Count)
            {
                rates.Add(0);
            }

            rates[state] += rate;
        }

        double probability = 0, dropped = layout.Model.Sources.Zip(_steady.Tables, (source, table) =>
            source.Classes.IndexOf(Class) is >= 0 and var own ? table.OmittedJobs[own] : 0).Sum();
        int[] others = new int[layout.Coordinates.Length];
        MoveVisitor admit = (to, rate, in jobs, exceeded) =>
        {
            for (int i = 0; i < jobs.Counts?.Length; i++)
            {
                if (layout.Phases[i].Class != Class || jobs.Counts[i] == 0)
                {
                    continue;
                }

                if (exceeded.IsEmpty)
                {
                    to.CopyTo(others);
                    others[i]--;
                    Find(others, probability * rate * jobs.Counts[i]);
                }
                else
                {
                    dropped += probability * rate * jobs.Counts[i];
                }
            }
        };
        var moves = new ServerMoves(layout, _steady.Truncation, _steady.Tables);
        for (int state = 0; state < space.Count; state++)
        {
            _cancel.ThrowIfCancellationRequested();
            probability = _steady.Probabilities[state];
            moves.From(space[state], admit);
            if (layout.Model.Classes[Class].Rate == 0 && moves.Room > 0)
            {
                Find(space[state], probability);
            }
        }

        return (rates, dropped);
    }
}
