using System.Numerics;

namespace DpsCluster.Queueing.Exact;

/// <summary>
/// A tail written as α exp(Tx) 1, with an upper triangular T. Its numbers may be signed or complex, and what α lacks of 1 is
/// jobs of no size.
/// </summary>
/// <param name="Rates">The diagonal of −T.</param>
/// <param name="Moves">The rest of T, in order of rows.</param>
internal sealed record PhaseForm(Complex[] Initial, Complex[] Rates, (int From, int To, double Rate)[] Moves)
{
    /// <summary>A law of more phases is cheaper to fit.</summary>
    private const int MostPhases = 128;

    private MatrixExponential? Evolution { get; init; }

    public int Order => Rates.Length;

    /// <summary>The law's own phases, or null if it has none, too many, or some that a job can return to.</summary>
    public static PhaseForm? Of(SizeLaw law)
    {
        if (law.IsExponential)
        {
            return new([1], [1 / law.Mean], []);
        }

        if (law.Phases is not { Order: <= MostPhases and var order } phases)
        {
            return null;
        }

        double[] generator = [.. phases.Generator], initial = [.. phases.Initial], exits = [.. phases.ExitRates];
        List<int> sorted = [], left = [.. Enumerable.Range(0, order)];
        while (left.FindIndex(to => left.TrueForAll(from => generator[from * order + to] <= 0)) is >= 0 and var next)
        {
            sorted.Add(left[next]);
            left.RemoveAt(next);
        }

        double At(int from, int to) => generator[sorted[from] * order + sorted[to]];
        var all = Enumerable.Range(0, order);
        return left.Count > 0 ? null : new(
            [.. sorted.Select(i => initial[i])],
            [.. all.Select(i => -At(i, i))],
            [.. all.SelectMany(i => all.Where(j => At(i, j) > 0).Select(j => (i, j, At(i, j))))])
        {
            Evolution = phases.IsDiagonal
                ? null
                : new([.. all.SelectMany(i => all.Select(j => At(i, j)))], [.. sorted.Select(i => exits[i])]),
        };
    }

    /// <summary>α(−T)⁻¹: the mean service that a job gets in each phase.</summary>
    public Complex[] MeanInPhase()
    {
        Complex[] times = [.. Initial];
        for (int i = 0, move = 0; i < Order; i++)
        {
            times[i] /= Rates[i];
            for (; move < Moves.Length && Moves[move].From == i; move++)
            {
                times[Moves[move].To] += times[i] * Moves[move].Rate;
            }
        }

        return times;
    }

    /// <summary>exp(Tx) 1: for each phase, the probability that a job in it needs more than some service.</summary>
    public Complex[] Survival(double service) => [.. Rates.Select((rate, i) => Evolution is null
        ? Complex.Exp(-rate * service)
        : Vectors.Sum(Evolution.At([.. Rates.Select((_, j) => j == i ? 1.0 : 0)], service)))];
}
