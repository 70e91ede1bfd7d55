namespace DpsCluster.Queueing.Exact;

/// <summary>
/// A server's chain under ever higher caps. A cap rises by as much as the decay of its count's law says that it must, for the
/// next aim. The rungs depend on the model alone.
/// </summary>
internal sealed class ServerLadder : ILadder
{
    /// <summary>
    /// A chain of so few states is solved whole at once. A larger one grows only if the caps can give enough digits.
    /// </summary>
    private const int Small = 10_000;
    private const int MostRungs = 60;

    /// <summary>The most by which one rung multiplies the states.</summary>
    private const double Growth = 8;

    private readonly ServerLayout _layout;
    private readonly Truncation _whole;
    private readonly CancellationToken _cancel;
    private readonly int _cap;
    private readonly double _wholeSize;
    private ServerState? _rung;
    private int _rungs;

    public ServerLadder(ServerModel model, CancellationToken cancel)
    {
        (_layout, _cancel) = (new ServerLayout(model), cancel);
        (_whole, _cap) = (Truncation.Whole(_layout), ChainCaps.StatesOf(_layout.Coordinates.Length));
        _wholeSize = _whole.States(_layout);
    }

    private ServerModel Model => _layout.Model;

    public bool MayReach(double jobs) => _wholeSize <= _cap || jobs <= _rung!.Truncation.Total
        || Size([.. _rung.Truncation.Caps.Select(cap => cap * jobs / _rung.Truncation.Total)]) <= _cap;

    public SolvedChain Climb()
    {
        var next = _wholeSize <= Small ? null : _rung is null ? First() : Next(_rung);
        double states = next?.States(_layout) ?? double.PositiveInfinity;
        if (_wholeSize <= Math.Min(_cap, 2 * states) && _rung is not { IsWhole: true })
        {
            (next, states) = (_whole, _wholeSize);
        }

        return _rung = states <= _cap
            ? new ServerState(_layout, next!, ReferenceEquals(next, _whole), _rung, _cancel)
            : throw (Model.Server.Limit is null && Model.Stability.Slack <= 0 && !Model.Sources.IsEmpty
                ? new ChainTooLargeException("the Markov chain does not settle within its caps: the closed classes may leave the "
                    + "open ones too little for a steady state; lower the load, or use simulation")
                : ChainCaps.Exceeded("states", _cap));
    }

    /// <summary>The rate at which a law falls, per job, short of the cap that distorts it.</summary>
    public static double Decay(ReadOnlySpan<double> pmf, int cap)
    {
        int from = cap / 2, to = Math.Max(from + 1, cap * 4 / 5);
        return Math.Log(pmf[from] / pmf[to]) / (to - from) is var decay && decay > 0 ? Math.Min(decay, 50) : 0;
    }

    private int[] Within(double[] caps)
    {
        double total = Math.Min(caps[^1], _layout.Line < 0 ? caps[..^1].Sum() : caps[^1]);
        return [.. caps.Select((cap, j) => (int)Math.Min(Math.Min(Math.Ceiling(cap), Math.Ceiling(total)), _whole.Caps[j]))];
    }

    private double Size(double[] caps) => new Truncation(Within(caps), 0).States(_layout);

    /// <summary>Room for a batch that is not rare, and a few more jobs.</summary>
    private Truncation First()
    {
        int batch = Model.Sources.Select(source => ArrivalTable.UsualBatch(source.Traffic, _whole.Total)).DefaultIfEmpty(1).Max();
        return new([.. _whole.Caps.Select(most => Math.Min(most, batch + 2))], RareTail: 1e-6);
    }

    private Truncation? Next(ServerState rung)
    {
        double digits = -Math.Log10(rung.Missing), aim = Math.Pow(10, -TruncationLadder.AimAfter(digits));
        int[] caps = rung.Truncation.Caps;

        // Once past the cores and the users, the laws decay as they will from there on.
        bool isSettled = rung.Space.Count > Small
            && rung.Truncation.Total > 4 * Math.Min(Model.Server.Capacity + Model.Users, Small);
        if (++_rungs > MostRungs || rung.Missing < aim
            || (isSettled && Size(Needed(rung, Math.Min(1e-6, rung.Missing / 30), most: 30)) > 2.0 * _cap))
        {
            return null;
        }

        // An expensive chain first tries for what just meets the tolerance.
        double[] needed = Needed(rung, aim, most: 2);
        needed = digits < 6.5 && Size(needed) > LadderSolver.ManyStates ? Needed(rung, Math.Max(aim, 1e-8), most: 2) : needed;
        double[] Towards(double share) => [.. caps.Select((cap, j) => Linear.Between(cap, needed[j], share))];
        double share = 1, room = Math.Min(_cap, Math.Max(Growth * rung.Space.Count, 2_000));
        while (share > 0.01 && Size(Towards(share)) > room)
        {
            share *= 0.85;
        }

        int[] raised = Within(Towards(share));
        bool isLast = room == _cap && share < 1 && Size(Towards(share)) < 1.3 * rung.Space.Count;
        double rareTail = Math.Min(1e-4 * aim, rung.Truncation.RareTail * (raised.SequenceEqual(caps) ? 1e-3 : 1));
        return isLast ? null : new(raised, Math.Max(rareTail, 1e-300));
    }

    /// <summary>The caps at which the error would meet an aim, each at most some times what it is.</summary>
    private double[] Needed(ServerState rung, double aim, double most)
    {
        int[] caps = rung.Truncation.Caps;
        double allowed = aim / (Model.Arriving.Length + 1);
        double Extra(int j)
        {
            var pmf = rung.CappedMarginal(j);
            return Math.Min((most - 1) * caps[j], 1 + 1.1 * Math.Log(rung.Losses[j] / allowed) / Decay(pmf, caps[j]));
        }

        // The cap on the total rises with the classes' caps, and a class's cap that equals it rises with it. Otherwise the lower
        // of the two would still bind.
        double[] extra = [.. caps.Select((_, j) => rung.Losses[j] > allowed ? Extra(j) : 0)];
        extra[^1] = extra.Max();
        return [.. caps.Select((cap, j) => cap + (cap == caps[^1] && extra[j] > 0 ? extra[^1] : extra[j]))];
    }
}
