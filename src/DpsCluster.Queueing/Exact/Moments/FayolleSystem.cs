using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Exact;

/// <summary>
/// The linear system of Fayolle et al. for exponential sizes (Izagirre et al. 2016, equation 4). With c_k = g_k μ_k and
/// θ_kj = c_j / (c_k + c_j), the probability that a class j job leaves before a class k job beside it,
/// S_k = S⁰_k + Σ_j ρ_j θ_kj (S_j + S_k), where S⁰_k is the sojourn time as the load tends to 0.
/// </summary>
internal static class FayolleSystem
{
    /// <summary>
    /// Replaces S⁰ by S. In y_k = c_k S_k the system reads (1 − ρ) y_k + Σ_j ρ_j θ_jk (y_k − y_j) = c_k S⁰_k, which is
    /// that of an absorbing chain, and is solved without a subtraction.
    /// </summary>
    /// <param name="speeds">c.</param>
    /// <param name="idle">1 − ρ.</param>
    public static void Solve(
        ReadOnlySpan<double> speeds, ReadOnlySpan<double> loads, double idle, Span<double> sojourns, CancellationToken cancel)
    {
        if (sojourns.Length != 2)
        {
            Eliminate(speeds, loads, idle, sojourns, cancel);
            return;
        }

        double perSpeed = 1 / (speeds[0] + speeds[1]), firstWins = speeds[0] * perSpeed, secondWins = speeds[1] * perSpeed;
        double firstPivot = idle + loads[1] * firstWins, secondPivot = idle + loads[0] * secondWins;
        double scale = 1 / (idle * (firstPivot + loads[0] * secondWins));
        (sojourns[0], sojourns[1]) = (
            (sojourns[0] * secondPivot + loads[1] * secondWins * sojourns[1]) * scale,
            (sojourns[1] * firstPivot + loads[0] * firstWins * sojourns[0]) * scale);
    }

    /// <summary>The term of S that is one order higher in the load than the given term.</summary>
    public static void NextTerm(
        ReadOnlySpan<double> speeds, ReadOnlySpan<double> loads, ReadOnlySpan<double> term, Span<double> next)
    {
        for (int k = 0; k < term.Length; k++)
        {
            next[k] = loads[k] * term[k];
            for (int j = 0; j < k; j++)
            {
                double shared = (term[j] + term[k]) / (speeds[j] + speeds[k]);
                next[j] += loads[k] * speeds[k] * shared;
                next[k] += loads[j] * speeds[j] * shared;
            }
        }
    }

    [SkipLocalsInit]
    private static void Eliminate(
        ReadOnlySpan<double> speeds, ReadOnlySpan<double> loads, double idle, Span<double> sojourns, CancellationToken cancel)
    {
        int count = sojourns.Length;
        using var scratch = new Scratch(stackalloc double[72], count * (count + 1));
        Span<double> exits = scratch.Values[..count], rates = scratch.Values[count..];
        for (int k = 0; k < count; k++)
        {
            exits[k] = idle;
            sojourns[k] *= speeds[k];
            for (int j = 0; j < count; j++)
            {
                rates[k * count + j] = loads[j] * speeds[k] / (speeds[k] + speeds[j]);
            }
        }

        GthFactors.Factor(rates, exits, cancel).Solve(sojourns);
        for (int k = 0; k < count; k++)
        {
            sojourns[k] /= speeds[k];
        }
    }
}
