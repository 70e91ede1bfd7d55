namespace DpsCluster.Queueing.Simulation;

/// <summary>Hands out a law's variates one by one, and draws them in blocks.</summary>
/// <param name="blockLength">It decides which variate goes where, so changing it changes simulated numbers.</param>
internal sealed class BufferedSampler(SizeLaw law, Variates variates, int blockLength = 128)
{
    private readonly double[] _block = new double[blockLength];
    private int _left;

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
