using MathNet.Numerics;
using static System.FormattableString;
using static DpsCluster.Queueing.Vectors;

namespace DpsCluster.Queueing;

/// <summary>A phase-type law given by its initial vector and sub-generator.</summary>
public sealed class GeneralPhaseType : PhaseType
{
    private const int Block = 128, KeptMoments = 4;

    private readonly double[] _initial, _generator, _exitRates;
    private readonly double[][] _moments;
    private MatrixExponential? _exponential;

    /// <summary>The next phase from each phase (the order itself for leaving), and last the first phase.</summary>
    private AliasTable[]? _moves;

    private GeneralPhaseType(double[] initial, double[] generator, double[] exitRates)
    {
        (_initial, _generator, _exitRates) = (initial, generator, exitRates);
        _moments = SolveMoments(KeptMoments);
        Mean = Require.Positive("mean", Moment(1));
        IsDiagonal = generator.Count(rate => rate != 0) == Order;
        IsExponential = exitRates.All(rate => rate == exitRates[0]);
    }

    /// <inheritdoc/>
    public override double Mean { get; }

    /// <inheritdoc/>
    public override int Order => _initial.Length;

    internal override bool IsExponential { get; }

    internal override ReadOnlySpan<double> Initial => _initial;

    internal override ReadOnlySpan<double> Generator => _generator;

    internal override ReadOnlySpan<double> ExitRates => _exitRates;

    internal override bool IsDiagonal { get; }

    /// <summary>The time until a Markov chain leaves its phases.</summary>
    /// <param name="initial">α: the probability of starting in each phase. They sum to 1.</param>
    /// <param name="generator">T, by rows: the rates between phases, and on the diagonal minus the total rate out.</param>
    public static GeneralPhaseType FromGenerator(IReadOnlyList<double> initial, IReadOnlyList<IReadOnlyList<double>> generator)
    {
        int order = Require.Between("the length of initial", initial.Count, 1, Limits.Phases);
        double[] start = Require.Distribution("initial", initial), rates = new double[order * order], exits = new double[order];
        RequireLength("the number of rows of generator", generator.Count, order);
        for (int from = 0; from < order; from++)
        {
            RequireLength(Invariant($"the length of row {from + 1} of generator"), generator[from].Count, order);
            double onward = 0, total = -generator[from][from];
            for (int to = 0; to < order; to++)
            {
                double rate = rates[from * order + to] = generator[from][to];
                if (!double.IsFinite(rate) || (from == to) != (rate < 0))
                {
                    string wanted = from == to ? "a finite number below 0" : "a finite number, 0 or more";
                    throw Require.Refuse(Invariant($"row {from + 1}, column {to + 1} of generator"), rate, wanted);
                }

                onward += from == to ? 0 : rate;
            }

            if (onward > total * (1 + 1e-6))
            {
                throw Require.Refuse(Invariant($"the sum of row {from + 1} of generator"), onward - total, "0 or less");
            }

            // A row that misses 0 by rounding alone has no exit.
            exits[from] = total - onward > 1e-15 * total ? total - onward : 0;
            rates[from * order + from] = exits[from] > 0 ? -total : -onward;
        }

        return new(start, rates, exits);
    }

    /// <inheritdoc/>
    public override double Moment(int order) => Dot(_initial, Moments(order));

    /// <inheritdoc/>
    public override double Tail(double size) => Math.Min(1, Dot(PhasesAt(size), Moments(0)));

    internal override double TailQuantile(double tail) => BinarySearch.LeastWhere(size => Tail(size) <= tail);

    internal override double Density(double size) => Dot(PhasesAt(size), _exitRates);

    internal override double Excess(double size) => Dot(PhasesAt(size), Moments(1));

    internal override double LimitedMoment(int order, double size)
    {
        // E[B^k] − Σ C(k, j) x^(k−j) E[((B − x)⁺)^j], unless that cancels.
        ReadOnlySpan<double> phases = PhasesAt(size);
        double whole = Moment(order), limited = whole;
        for (int j = 1; j <= order; j++)
        {
            limited -= SpecialFunctions.Binomial(order, j) * Special.Capped(order - j, size, Dot(phases, Moments(j)));
        }

        if (limited > 1e-3 * whole)
        {
            return limited;
        }

        // ∫ k t^(k−1) P(B > t) dt, on panels that halve down to the time scale of the fastest phase.
        double sum = 0, fastest = -1 / _generator.Min();
        for (double end = size, start; end > 0; end = start)
        {
            start = end > fastest ? end / 2 : 0;
            sum += Integrate.GaussLegendre(t => order * Math.Pow(t, order - 1) * Tail(t), start, end, Order < 30 ? 16 : 64);
        }

        return sum;
    }

    internal override void Draw(Variates source, Span<double> sizes)
    {
        if (IsExponential)
        {
            source.Exponential(sizes);
            BlockMath.Affine(sizes, 1 / _exitRates[0]);
            return;
        }

        AliasTable[] moves = _moves ??= BuildMoves();
        Span<double> stays = stackalloc double[Block];
        int order = Order, unused = 0;
        foreach (ref double size in sizes)
        {
            size = 0;
            for (int phase = moves[order].Pick(source.Scalar.NextUniform()); phase < order;)
            {
                if (unused == 0)
                {
                    source.Exponential(stays);
                    unused = Block;
                }

                size -= stays[--unused] / _generator[phase * order + phase];
                phase = moves[phase].Pick(source.Scalar.NextUniform());
            }
        }
    }

    internal override void AddTo(Fingerprint fingerprint)
    {
        if (IsExponential)
        {
            Exponential.FromRate(_exitRates[0]).AddTo(fingerprint);
        }
        else
        {
            fingerprint.Add("phase_type").Add(_initial).Add(_generator);
        }
    }

    private static void RequireLength(string name, int length, int order)
    {
        if (length != order)
        {
            throw Require.Refuse(name, length, Invariant($"the length of initial, {order}"));
        }
    }

    /// <summary>For each k up to an order, the k-th moment of the time to finish from each phase: k! (−T)^−k 1.</summary>
    private double[][] SolveMoments(int order)
    {
        for (int phase = 0; phase < Order; phase++)
        {
            if (Factors.Pivot(phase) == 0)
            {
                throw new ModelException(Invariant(
                    $"generator never lets a job finish from phase {phase + 1}, but each must lead to a row of sum below 0"));
            }
        }

        double[][] moments = new double[order + 1][];
        moments[0] = Array.ConvertAll(_initial, _ => 1.0);
        for (int k = 1; k <= order; k++)
        {
            Factors.Solve(moments[k] = Scaled(k, moments[k - 1]));
        }

        return moments;
    }

    private double[] Moments(int order) => (order <= KeptMoments ? _moments : SolveMoments(order))[order];

    private ReadOnlySpan<double> PhasesAt(double size) =>
        (_exponential ??= new(_generator, _exitRates)).At(_initial, size);

    private AliasTable[] BuildMoves() =>
    [
        .. _generator.Chunk(Order).Select((row, from) => new AliasTable([.. row.Select(r => Math.Max(0, r)), _exitRates[from]])),
        new AliasTable(_initial),
    ];
}
