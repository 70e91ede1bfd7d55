namespace DpsCluster.Queueing;

/// <summary>
/// The mean reward that an absorbing chain accumulates by time t, at the rate r_i in state i. It keeps the steps of length
/// <see cref="BaseTime"/> · 2^level, and builds any time from its binary digits, so many times cost little more than one.
/// </summary>
/// <remarks>
/// The first step is a short Taylor series of dense products. <see cref="MatrixExponential"/> converges every entry instead,
/// which only a far tail needs, and which is far slower on a dense generator.
/// </remarks>
internal sealed class AccumulatedReward
{
    /// <summary>The most states: each level keeps a dense matrix.</summary>
    public const int MaxStates = 640;

    /// <summary>With ‖Gt‖ ≤ 1/16, the Taylor series of e^(Gt) is exact to rounding after this many terms.</summary>
    private const int TaylorTerms = 9;

    private readonly AbsorbingChain _chain;
    private readonly double[] _rewards;
    private readonly CancellationToken _cancel;
    private readonly List<(TransitionMatrix Step, Integrals Reward)> _levels = [];

    public AccumulatedReward(AbsorbingChain chain, double[] rewards, CancellationToken cancel)
    {
        (_chain, _rewards, _cancel) = (chain, rewards, cancel);
        BaseTime = Math.ScaleB(1, -Math.ILogB(chain.FastestRate) - 6);
        _levels.Add((FirstStep(), WithinStep(rewards, BaseTime)));
    }

    /// <summary>A power of 2, at most 1/32 of the shortest mean stay in a state.</summary>
    public double BaseTime { get; }

    /// <summary>e^(Gt) at t = <see cref="BaseTime"/> · 2^level.</summary>
    public TransitionMatrix Step(int level) => Level(level).Step;

    /// <summary>The reward up to a time, of the mass that starts in the states and that flows in at fixed rates.</summary>
    public double UpTo(double time, ReadOnlySpan<double> start, ReadOnlySpan<double> inflow)
    {
        double rest = time % BaseTime, steps = (time - rest) / BaseTime;
        var reward = WithinStep(_rewards, rest);
        if (!double.IsFinite(steps))
        {
            return double.NaN;
        }

        for (int level = 0; steps > 0; level++, steps = Math.Floor(steps / 2))
        {
            if (steps % 2 == 1)
            {
                reward = Join(Level(level), reward);
            }
        }

        return Vectors.Dot(start, reward.Once) + Vectors.Dot(inflow, reward.Twice);
    }

    private static Integrals Join((TransitionMatrix Step, Integrals Reward) first, Integrals then)
    {
        double[] once = first.Step.Moves.Times(then.Once), twice = first.Step.Moves.Times(then.Twice);
        Vectors.AddScaled(once, 1, first.Reward.Once);
        Vectors.AddScaled(twice, 1, first.Reward.Twice);
        Vectors.AddScaled(twice, then.Time, first.Reward.Once);
        return new Integrals(first.Reward.Time + then.Time, once, twice);
    }

    private (TransitionMatrix Step, Integrals Reward) Level(int level)
    {
        while (_levels.Count <= level)
        {
            _cancel.ThrowIfCancellationRequested();
            var last = _levels[^1];
            _levels.Add((last.Step.Squared, Join(last, last.Reward)));
        }

        return _levels[level];
    }

    private TransitionMatrix FirstStep()
    {
        Matrix sum = Matrix.Identity(_rewards.Length), product = new(_rewards.Length);
        for (int term = TaylorTerms; term > 0; term--)
        {
            _cancel.ThrowIfCancellationRequested();
            product.SetToProduct(_chain.Generator, sum);
            sum.Values.Clear();
            Vectors.AddScaled(sum.Values, BaseTime / term, product.Values);
            sum.AddToDiagonal(1);
        }

        return AbsorbingChain.StepOf(sum, WithinStep(_chain.Exits, BaseTime).Once);
    }

    private Integrals WithinStep(double[] rewards, double time)
    {
        double[] once = new double[rewards.Length], twice = new double[rewards.Length];
        double[] term = Vectors.Scaled(time, rewards);
        for (int power = 1; power <= TaylorTerms; power++)
        {
            Vectors.AddScaled(once, 1, term);
            Vectors.AddScaled(twice, time / (power + 1), term);
            term = Vectors.Scaled(time / (power + 1), _chain.Generator.Times(term));
        }

        return new Integrals(time, once, twice);
    }

    /// <param name="Once">∫₀^t e^(Gs) r ds: the reward from each state.</param>
    /// <param name="Twice">The integral of that over t.</param>
    private readonly record struct Integrals(double Time, double[] Once, double[] Twice);
}
