using static System.FormattableString;
using static DpsCluster.Queueing.Reachability;

namespace DpsCluster.Queueing;

/// <summary>A Markovian arrival process (Neuts 1979): a chain of phases, some of whose moves bring a batch.</summary>
internal sealed class MarkovianProcess : ArrivalProcess
{
    private readonly bool _isBursts;

    private MarkovianProcess(Matrix silent, Matrix arriving, bool isBursts)
    {
        (Silent, Arriving, _isBursts) = (silent, arriving, isBursts);

        // The mean time in each phase between two visits to the first, for each unit of time spent in that.
        var moves = silent + arriving;
        int[] others = [.. Enumerable.Range(1, Order - 1)];
        TimesBeforeFirst = moves.Pick(others, others).FundamentalMatrix(moves.Pick(others, [0]).Values, CancellationToken.None);
        double[] times = [1, .. others.Select(j => others.Sum(i => moves[0, i] * TimesBeforeFirst[i - 1, j - 1]))];
        Stationary = Vectors.Scaled(1 / times.Sum(), times);
        Rate = Require.Positive("the rate of the arrivals", Vectors.Dot(Stationary, arriving.RowSums()));
    }

    /// <summary>D₀ without its diagonal: the rates of the moves that bring no batch.</summary>
    public Matrix Silent { get; }

    /// <summary>D₁.</summary>
    public Matrix Arriving { get; }

    public int Order => Silent.Rows;

    /// <summary>The share of the time in each phase.</summary>
    public double[] Stationary { get; }

    /// <summary>For the phases after the first: the mean time in each, from each, until the first is reached.</summary>
    public Matrix TimesBeforeFirst { get; }

    public override double Rate { get; }

    internal override bool IsPoisson => Arriving.RowSums().Distinct().Count() == 1;

    internal override bool HasOwnRate => !_isBursts;

    internal override MarkovianProcess Markovian => this;

    /// <summary>Poisson arrivals whose rate goes round some relative levels, each for an exponential time.</summary>
    public static MarkovianProcess FromBursts(double[] levels, double[] durations)
    {
        int order = Require.Between("the number of levels", levels.Length, 1, Limits.ArrivalPhases);
        if (durations.Length != order)
        {
            throw Require.Refuse("the number of durations", durations.Length, Invariant($"{order}, one for each level"));
        }

        Require.Positive("the sum of the levels", levels.Sum(level => Require.NonNegative("one of levels", level)));
        Array.ForEach(durations, duration => Require.Positive("one of durations", duration));
        return new(
            Matrix.Of(order, order, (i, j) => j != i && j == (i + 1) % order ? 1 / durations[i] : 0),
            Matrix.Of(order, order, (i, j) => i == j ? levels[i] : 0),
            isBursts: true);
    }

    public static MarkovianProcess FromMatrices(double[][] d0, double[][] d1)
    {
        int order = Require.Between("the number of rows of d0", d0.Length, 1, Limits.ArrivalPhases);
        if (d1.Length != order || d0.Concat(d1).Any(row => row.Length != order))
        {
            throw new ModelException(
                Invariant($"d0 has {order} rows, so d0 and d1 must each be {order} rows of {order} numbers"));
        }

        var silent = Matrix.Of(order, order, (i, j) => i == j ? 0 : Require.NonNegative("an entry off d0's diagonal", d0[i][j]));
        var arriving = Matrix.Of(order, order, (i, j) => Require.NonNegative("an entry of d1", d1[i][j]));
        var moves = silent + arriving;
        foreach (var (i, leaving) in moves.RowSums().Index())
        {
            if (!(Math.Abs(d0[i][i] + leaving) <= 1e-6 * leaving))
            {
                throw new ModelException(Invariant($"row {i + 1} of d0 and d1 adds up to {d0[i][i] + leaving:G6}, but must add ")
                    + Invariant($"up to 0. Make d0's diagonal entry {0 - leaving:G12}, or correct the row"));
            }
        }

        return Reached(order, (i, j) => moves[i, j] > 0).Count < order || Reached(order, (i, j) => moves[j, i] > 0).Count < order
            ? throw new ModelException("some phase of d0 and d1 never leads to another. Connect the phases, or remove it")
            : new(silent, arriving, isBursts: false);
    }

    /// <summary>The renewal process whose gaps have a phase-type law.</summary>
    public static MarkovianProcess FromGaps(PhaseType law)
    {
        int[] used = [.. law.ReachablePhases()];
        return new(
            Matrix.Of(used.Length, used.Length, (i, j) => i == j ? 0 : law.Generator[used[i] * law.Order + used[j]]),
            Matrix.Of(used.Length, used.Length, (i, j) => law.ExitRates[used[i]] * law.Initial[used[j]]),
            isBursts: false);
    }

    /// <summary>Bursts keep their durations.</summary>
    internal override ArrivalProcess AtRate(double rate) =>
        _isBursts ? new MarkovianProcess(Silent, rate / Rate * Arriving, isBursts: true) : base.AtRate(rate);

    internal override MarkovianProcess Slowed(double factor) => new(1 / factor * Silent, 1 / factor * Arriving, _isBursts);

    internal override void AddTo(Fingerprint fingerprint) => fingerprint.Add("map").Add(Silent.Values).Add(Arriving.Values);
}
