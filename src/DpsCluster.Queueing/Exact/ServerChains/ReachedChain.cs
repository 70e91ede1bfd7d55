namespace DpsCluster.Queueing.Exact;

/// <summary>
/// The states that a server's chain reaches from some first ones, numbered breadth first, which keeps it banded.
/// </summary>
internal sealed class ReachedChain
{
    private readonly StateSpace _space;
    private readonly ServerMoves _moves;
    private readonly CancellationToken _cancel;
    private readonly int _transitions;

    /// <param name="space">Holds the first states, and takes the others.</param>
    public ReachedChain(StateSpace space, ServerMoves moves, CancellationToken cancel)
    {
        (_space, _moves, _cancel) = (space, moves, cancel);
        int transitions = 0, state = 0;
        MoveVisitor reach = (to, _, in _, _) => transitions += space.Add(to) == state ? 0 : 1;
        for (; state < space.Count; state++)
        {
            cancel.ThrowIfCancellationRequested();
            moves.From(space[state], reach);
            if (transitions > ChainCaps.Transitions)
            {
                throw ChainCaps.Exceeded("transitions", ChainCaps.Transitions);
            }
        }

        _transitions = transitions;
    }

    /// <summary>Told of jobs that are dropped in a state, with the caps that they would pass.</summary>
    public delegate void DropVisitor(int state, double rate, double work, ReadOnlySpan<int> exceeded);

    /// <summary>The chain that goes on without the dropped jobs.</summary>
    public SparseChain Dropping(DropVisitor drop) => Write(drop, leak: 0);

    /// <summary>The chain that leaks where jobs would be dropped, and at a further rate in every state.</summary>
    public SparseChain Leaking(double leak) => Write(drop: null, leak);

    private SparseChain Write(DropVisitor? drop, double leak)
    {
        var chain = new SparseChain(_space.Count, _transitions);
        int state = 0;
        MoveVisitor write = (to, rate, in jobs, exceeded) =>
        {
            chain.Add(exceeded.IsEmpty || drop is not null ? _space.Find(_space.KeyOf(to)) : -1, rate);
            if (!exceeded.IsEmpty)
            {
                drop?.Invoke(state, rate, jobs.Work, exceeded);
            }
        };
        for (; state < _space.Count; state++)
        {
            _cancel.ThrowIfCancellationRequested();
            _moves.From(_space[state], write);
            chain.Add(-1, leak);
            chain.EndState();
        }

        return chain;
    }
}
