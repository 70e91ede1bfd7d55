namespace DpsCluster.Queueing.Exact;

/// <summary>What one pass of an inversion tells the next.</summary>
/// <param name="aim">The relative error beyond which no more terms are spent.</param>
internal sealed class PassState(double aim)
{
    public double Aim => aim;

    /// <summary>The value near which the law is wanted.</summary>
    public double Near { get; set; }

    /// <summary>The probability that errors are measured against.</summary>
    public double Scale { get; set; } = 1;

    /// <summary>The fewest terms of the series.</summary>
    public int Terms { get; private set; }

    /// <summary>The factor by which the last stretch adds to the work of a pass.</summary>
    public double Growth { get; private set; } = 1;

    /// <summary>Where the average over the sizes was split.</summary>
    public List<double> Edges { get; } = [];

    /// <summary>Lengthens a series that has not settled.</summary>
    public void Stretch(int terms, double truncation, Level level)
    {
        double excess = truncation / Math.Max(Math.Max(level.Tolerance, aim) * Scale, 1e-12);
        Terms = Math.Min(Ripple.MostTerms, excess > 100 && level.Index > 0 ? 3 * terms : excess > 3 ? 2 * terms : Terms);
        Growth = Math.Pow(Math.Max(1, (double)Terms / terms), 2);
    }
}
