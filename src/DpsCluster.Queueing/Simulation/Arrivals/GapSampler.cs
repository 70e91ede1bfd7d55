using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Simulation;

/// <summary>Draws the times between the batches of an <see cref="ArrivalProcess"/>, from a stationary start.</summary>
internal abstract class GapSampler
{
    public static GapSampler Of(ArrivalProcess process, Variates variates) => process switch
    {
        RenewalProcess renewal => new RenewalGaps(renewal, variates),
        _ => new MarkovianGaps(process.Markovian!, variates),
    };

    /// <summary>The time from the start until the first batch.</summary>
    public abstract double First();

    public abstract double Next();
}

/// <summary>Hands out a law's variates one by one, and draws them in blocks.</summary>
internal sealed class DrawnAhead(SizeLaw law, Variates variates)
{
    private readonly double[] _block = new double[128];
    private int _left;

    [MethodImpl(Compile.Inline)]
    public double Next()
    {
        if (_left == 0)
        {
            law.Draw(variates, _block);
            _left = _block.Length;
        }

        return _block[--_left];
    }
}
