namespace DpsCluster.Queueing.Exact;

/// <summary>The law of the number of jobs in a loss system, which depends on the sizes through their mean alone.</summary>
internal sealed class Occupancy
{
    /// <summary>Smaller weights are left out. Even a million of them are within <see cref="ValueWithError.Underflow"/>.</summary>
    private const double Negligible = 1e-316;

    /// <param name="ratio">P(n) / P(n − 1), which does not rise with n.</param>
    private Occupancy(int limit, Func<int, double> ratio)
    {
        // Outward from the mode, so that nothing overflows in overload.
        int mode = 0;
        while (mode < limit && ratio(mode + 1) > 1)
        {
            mode++;
        }

        double[] weights = new double[limit + 1];
        weights[mode] = 1;
        for (int n = mode + 1; n <= limit && weights[n - 1] > Negligible; n++)
        {
            weights[n] = weights[n - 1] * ratio(n);
        }

        for (int n = mode; n > 0 && weights[n] > Negligible; n--)
        {
            weights[n - 1] = weights[n] / ratio(n);
        }

        double total = weights.Sum(), sharers = 0;
        Pmf = Array.ConvertAll(weights, weight => weight / total);
        for (int n = 0; n < limit; n++)
        {
            Room += Pmf[n];
            sharers += (n + 1) * Pmf[n];
        }

        SharedSpeed = Room / sharers;
    }

    /// <summary>The probabilities of 0 to K jobs.</summary>
    public double[] Pmf { get; }

    /// <summary>P(N = K).</summary>
    public double Full => Pmf[^1];

    /// <summary>P(N &lt; K).</summary>
    public double Room { get; }

    /// <summary>Under sharing, γ = Σ_(n&lt;K) ρⁿ / Σ_(n&lt;K) (n + 1) ρⁿ: a job of size b stays b / γ on average.</summary>
    public double SharedSpeed { get; }

    /// <summary>Up to K jobs share the server equally: P(n) ∝ ρⁿ (Borst, Núñez-Queija and Zwart, section 2).</summary>
    public static Occupancy Sharing(double load, int limit) => new(limit, _ => load);

    /// <summary>Each job takes 1/K of the server: Erlang's P(n) ∝ (Kρ)ⁿ / n!.</summary>
    public static Occupancy Dividing(double load, int limit) => new(limit, n => load * limit / n);
}
