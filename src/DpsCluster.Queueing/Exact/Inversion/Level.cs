namespace DpsCluster.Queueing.Exact;

/// <summary>How finely one pass of an inversion works.</summary>
/// <param name="Digits">What the equations and the average over a job's size aim at.</param>
internal sealed record Level(int Index, double Digits)
{
    public const int Count = 5;

    public double Tolerance => Math.Pow(10, -Digits);

    /// <summary>A step's estimate is of a lower order than the step, so it may be looser than the aim.</summary>
    public double StepTolerance => 4 * Tolerance;

    public double Damping => Math.Min(22, (Digits + 0.7) * Math.Log(10));

    /// <summary>Of the Fourier series, for a smooth law.</summary>
    public int Terms => ((int[])[16, 20, 24, 32, 40])[Index];

    /// <summary>In each panel of the average over a job's size.</summary>
    public int Sizes => 2 * (int)Math.Round(Digits);

    /// <summary>The longest FFT for the atoms.</summary>
    public int LatticePoints => ((int[])[256, 512, 1024, 2048, 2048])[Index];

    public double FitTolerance => Math.Pow(30, -Index) / 100;

    /// <summary>The most exponentials that may stand for one law.</summary>
    public int Exponentials => ((int[])[8, 16, 26, 40, 56])[Index];

    /// <summary>The levels for a value that should have a relative error. Where a fit limits it, they rise more slowly.</summary>
    public static Level Of(int index, double promised) => new(
        index, index == 0 ? 3 : promised < 1e-5 ? 3.5 + 1.5 * index : promised < 1e-3 ? 3.7 + 1.1 * index : 3.7 + 0.6 * index);
}
