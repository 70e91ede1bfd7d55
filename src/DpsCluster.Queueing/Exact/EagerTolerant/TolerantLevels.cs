namespace DpsCluster.Queueing.Exact;

/// <summary>
/// The quasi-birth-death chain whose level is the number of tolerant jobs, and whose phase is the eager state with the phase
/// of the tolerant job in service. Level n has the probabilities π Rⁿ, where level 0 is given the phase of its next job.
/// </summary>
internal sealed class TolerantLevels
{
    private const int MostDoublings = 64;

    private readonly double _rate;
    private readonly int _stages;

    /// <summary>The rates within a level, and those of a completion with the start of the next job.</summary>
    private readonly Matrix _local, _down;

    /// <summary>N = R / λ: the mean time at a level before the chain first drops below it.</summary>
    private readonly Matrix _times;

    /// <summary>R, R², R⁴, … until they are negligible; further ones are added when a far level is asked for.</summary>
    private readonly List<Matrix> _powers;

    /// <summary>(I − R)⁻¹, π, and π (I − R)⁻¹.</summary>
    private readonly Matrix _allLevels, _idle, _overall;

    public TolerantLevels(EagerTolerantModel model, CancellationToken cancel)
    {
        var (eager, stages) = (Eager = new EagerPhases(model, cancel), new Stages(model.Tolerant.Size.Phases!));
        (_rate, _stages) = (model.Tolerant.Rate, stages.Count);
        int t = _stages, order = eager.Count * t;
        if (order > ChainCaps.BlockOrder)
        {
            throw ChainCaps.Exceeded("states for each number of tolerant jobs", ChainCaps.BlockOrder);
        }

        var busyRates = eager.Rates(model.Admit);
        var finish = Matrix.Of(order, eager.Count, (i, e) => i / t == e ? eager.Spare[e] * stages.Exits[i % t] : 0);
        var begin = Matrix.Of(eager.Count, order, (e, j) => j / t == e ? stages.Initial[j % t] : 0);
        _down = finish * begin;
        _local = Matrix.Of(order, order, (i, j) =>
            i / t == j / t ? eager.Spare[i / t] * stages.Moves[i % t, j % t] : i % t == j % t ? busyRates[i / t, j / t] : 0);
        _times = (_local + _rate * FirstPassage(cancel)).FundamentalMatrix(_down.RowSums(), cancel);

        // (I − R)⁻¹ = (I + R)(I + R²)(I + R⁴)…, which subtracts nothing.
        _powers = [_rate * _times];
        _allLevels = Matrix.Identity(order);
        for (int doubling = 0; Power(doubling).Max > 1e-40; doubling++)
        {
            cancel.ThrowIfCancellationRequested();
            _allLevels += doubling < MostDoublings ? _allLevels * Power(doubling) : throw Unsettled();
        }

        // Level 0 on its own: an excursion to the levels above counts as one transition.
        var (leaving, times) = eager.Excursion(eager.Rates(model.AdmitIdle) + begin * Power(0) * finish, cancel);
        var others = leaving * times;
        var idle = Matrix.Of(1, eager.Count, (_, e) => e == 0 ? 1 : others[0, e - 1]) * begin;
        _idle = 1 / (idle * _allLevels).Sum * idle;
        _overall = _idle * _allLevels;
        RelativeError = 1e-15 * _allLevels.RowSums().Max();
        Underflow = ValueWithError.UnderflowOfChain(order, 1 / _times.Max, _rate + _local.Max + _down.Max);
        if (!double.IsFinite(_overall.Sum))
        {
            throw Unsettled();
        }
    }

    public EagerPhases Eager { get; }

    /// <summary>An estimate of the rounding error, which grows with the length of the queue.</summary>
    public double RelativeError { get; }

    /// <summary>A bound on what a probability loses to underflow.</summary>
    public double Underflow { get; }

    /// <summary>E[N] / λ = π (I − R)⁻² N 1, which holds for a lone job as well.</summary>
    public double MeanSojourn => (_overall * _allLevels * _times).Sum;

    /// <summary>The mean time before a job is at the head of the queue, where it spends P(N > 0) / λ.</summary>
    public double MeanWait => (_overall * _allLevels * Power(0) * _times).Sum;

    /// <summary>E[N²] = π R (I + R)(I − R)⁻³ 1.</summary>
    public double SecondMoment
    {
        get
        {
            var once = _overall * _allLevels * _allLevels * Power(0);
            return (once + once * Power(0)).Sum;
        }
    }

    /// <summary>The law of the eager state when a job comes to the head of the queue.</summary>
    public Matrix AtHead => ByEagerState(_idle + _overall * Power(0) * _times * _down);

    /// <summary>The probability of each eager state together with so many tolerant jobs.</summary>
    public Matrix At(double level) => ByEagerState(Raise(_idle, level));

    /// <summary>The probability of each eager state together with more tolerant jobs than that.</summary>
    public Matrix Above(double level) => ByEagerState(Raise(_overall, level + 1));

    /// <summary>
    /// A job that finds n others stays for n + 1 completions, so P(S > x) = π (I − R)⁻¹ Y(x) 1 with Y = Σ_j Rʲ P_j(x), where
    /// P_j holds the probabilities of j completions. With local rates L and completions D, Y' = Y L + R Y D from Y(0) = I.
    /// </summary>
    public Uniformized Survival(CancellationToken cancel)
    {
        double[] outflows = (_local + _down).RowSums();
        double rate = outflows.Max();
        int order = outflows.Length;
        var stay = Matrix.Of(order, order, (i, j) => (i == j ? rate - outflows[i] : _local[i, j]) / rate);
        var complete = 1 / rate * _down;
        IEnumerator<ValueWithError> Terms()
        {
            for (var y = Matrix.Identity(order); (_overall * y).Sum is var left and > Uniformized.Nothing;)
            {
                yield return new ValueWithError(Math.Min(left, 1), left * RelativeError + Underflow);
                y = y * stay + Power(0) * y * complete;
            }

            yield return new ValueWithError(0, Underflow);
        }

        return new Uniformized(rate, order * order * (order + 40.0) / 2, Terms(), direct: null, cancel);
    }

    private static ChainTooLargeException Unsettled() =>
        new("the tolerant queue is too close to instability for its Markov chain to be solved");

    /// <summary>G, the phase in which the chain first drops a level, by Latouche and Ramaswami's logarithmic reduction.</summary>
    private Matrix FirstPassage(CancellationToken cancel)
    {
        var holding = _local.FundamentalMatrix([.. _down.RowSums().Select(down => down + _rate)], cancel);
        Matrix up = _rate * holding, down = holding * _down, passage = down, climbed = up;
        for (int doubling = 0; climbed.Max > 1e-20; doubling++)
        {
            cancel.ThrowIfCancellationRequested();
            Matrix upTwice = up * up, downTwice = down * down;
            var visits = (up * down + down * up).FundamentalMatrix((upTwice + downTwice).RowSums(), cancel);
            (up, down) = doubling < MostDoublings ? (visits * upTwice, visits * downTwice) : throw Unsettled();
            passage += climbed * down;
            climbed *= up;
        }

        return passage;
    }

    private Matrix Power(int doublings)
    {
        while (_powers.Count <= doublings)
        {
            _powers.Add(_powers[^1].Max > 0 ? _powers[^1] * _powers[^1] : _powers[^1]);
        }

        return _powers[doublings];
    }

    private Matrix Raise(Matrix vector, double levels)
    {
        for (int bit = 0; levels > 0; bit++, levels = Math.Floor(levels / 2))
        {
            vector = levels % 2 == 1 ? vector * Power(bit) : vector;
        }

        return vector;
    }

    private Matrix ByEagerState(Matrix vector) =>
        Matrix.Of(1, Eager.Count, (_, state) => Vectors.Sum(vector.Row(0).Slice(state * _stages, _stages)));
}
