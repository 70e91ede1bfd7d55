namespace DpsCluster.Queueing.Simulation;

/// <summary>The law P(n) ∝ ratio^n on 0 … most, of the other jobs that a tagged job finds (Borst et al., equation 2).</summary>
internal sealed class CountLaw
{
    /// <summary>Counts less likely than e^−Depth times the likeliest are left out.</summary>
    private const double Depth = 45;

    public CountLaw(double ratio, int most)
    {
        double[] probabilities = new double[(int)Reach(ratio, most) + 1];
        int likeliest = ratio > 1 ? most : 0;
        for (int n = 0; n < probabilities.Length; n++)
        {
            probabilities[n] = Math.Pow(ratio, n - likeliest);
        }

        double sum = probabilities.Sum();
        Probabilities = Array.ConvertAll(probabilities, probability => probability / sum);
        LogSum = Math.Log(sum) + (likeliest > 0 ? likeliest * Math.Log(ratio) : 0);
    }

    public double[] Probabilities { get; }

    /// <summary>ln Σ ratio^n.</summary>
    public double LogSum { get; }

    /// <summary>The greatest count that the law would hold.</summary>
    public static double Reach(double ratio, int most) =>
        ratio < 1 ? Math.Min(most, Math.Ceiling(Depth / -Math.Log(ratio))) : most;

    public double Mean(Func<int, double> value) => Probabilities.Select((probability, n) => probability * value(n)).Sum();
}
