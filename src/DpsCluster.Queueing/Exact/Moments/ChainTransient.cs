namespace DpsCluster.Queueing.Exact;

/// <summary>
/// The exponential e^(Gt) of an absorbing chain, and the reward r that the chain earns by time t. It keeps the steps of
/// length <see cref="BaseTime"/> · 2^level, and builds any time from its binary digits, so many times cost little more than one.
/// </summary>
internal sealed class ChainTransient
{
    /// <summary>The most states: each level keeps a dense matrix.</summary>
    public const int MaxStates = 640;

    /// <summary>With ‖Gt‖ ≤ 1/16, the Taylor series of e^(Gt) is exact to rounding after this many terms.</summary>
    private const int TaylorTerms = 9;

    private readonly AbsorbingChain _chain;
    private readonly double[] _rewards;
    private readonly CancellationToken _cancel;
    private readonly List<(ChainStep Step, Earnings Earned)> _levels = [];

    public ChainTransient(AbsorbingChain chain, double[] rewards, CancellationToken cancel)
    {
        _chain = chain;
        _rewards = rewards;
        _cancel = cancel;
        BaseTime = Math.ScaleB(1, -Math.ILogB(chain.FastestRate) - 6);
        _levels.Add(
            (new ChainStep(ShortExponential(), ShortEarnings(chain.Exits, BaseTime).Total), ShortEarnings(rewards, BaseTime)));
    }

    /// <summary>A power of 2, at most 1/32 of the shortest mean stay in a state.</summary>
    public double BaseTime { get; }

    /// <summary>e^(Gt) at t = <see cref="BaseTime"/> · 2^level.</summary>
    public ChainStep Step(int level) => Level(level).Step;

    /// <summary>
    /// The reward earned by a time, by the mass that starts in the states and by that which flows in at constant rates.
    /// </summary>
    public double Reward(ReadOnlySpan<double> start, ReadOnlySpan<double> inflow, double time)
    {
        double rest = time % BaseTime, steps = (time - rest) / BaseTime;
        var earned = ShortEarnings(_rewards, rest);
        if (!double.IsFinite(steps))
        {
            return double.NaN;
        }

        for (int level = 0; steps > 0; level++, steps = Math.Floor(steps / 2))
        {
            if (steps % 2 == 1)
            {
                earned = Join(Level(level), earned);
            }
        }

        return Vectors.Dot(start, earned.Total) + Vectors.Dot(inflow, earned.Integral);
    }

    private static Earnings Join((ChainStep Step, Earnings Earned) first, Earnings then)
    {
        double[] total = first.Step.Moves.Times(then.Total), integral = first.Step.Moves.Times(then.Integral);
        Vectors.AddScaled(total, 1, first.Earned.Total);
        Vectors.AddScaled(integral, 1, first.Earned.Integral);
        Vectors.AddScaled(integral, then.Time, first.Earned.Total);
        return new Earnings(first.Earned.Time + then.Time, total, integral);
    }

    private (ChainStep Step, Earnings Earned) Level(int level)
    {
        while (_levels.Count <= level)
        {
            _cancel.ThrowIfCancellationRequested();
            var last = _levels[^1];
            var step = last.Step.Survival == 0 ? last.Step : last.Step.Twice(new SquareMatrix(_rewards.Length));
            _levels.Add((step, Join(last, last.Earned)));
        }

        return _levels[level];
    }

    private SquareMatrix ShortExponential()
    {
        SquareMatrix sum = new(_rewards.Length), product = new(_rewards.Length);
        for (int term = TaylorTerms + 1; term > 0; term--)
        {
            _cancel.ThrowIfCancellationRequested();
            product.SetToProduct(_chain.Generator, sum);
            sum.Values.Clear();
            Vectors.AddScaled(sum.Values, BaseTime / term, product.Values);
            for (int i = 0; i < sum.Order; i++)
            {
                sum[i, i] += 1;
            }
        }

        return sum;
    }

    private Earnings ShortEarnings(double[] rewards, double time)
    {
        double[] total = new double[rewards.Length], integral = new double[rewards.Length];
        double[] term = Vectors.Scaled(time, rewards);
        for (int power = 1; power <= TaylorTerms; power++)
        {
            Vectors.AddScaled(total, 1, term);
            Vectors.AddScaled(integral, time / (power + 1), term);
            term = Vectors.Scaled(time / (power + 1), _chain.Generator.Times(term));
        }

        return new Earnings(time, total, integral);
    }

    /// <param name="Total">∫₀^t e^(Gs) r ds: the reward from each state.</param>
    /// <param name="Integral">The integral of that over t.</param>
    private readonly record struct Earnings(double Time, double[] Total, double[] Integral);
}
