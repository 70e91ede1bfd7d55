namespace DpsCluster.Queueing;

/// <summary>A sum of positive terms that are given by their logarithms, and may be far beyond the range of a double.</summary>
internal struct LogSum()
{
    private double _largest = double.NegativeInfinity, _scaled;

    /// <summary>The logarithm of the sum.</summary>
    public readonly double Log => _largest + Math.Log(_scaled);

    /// <summary>Adds a term, and tells whether it is large enough to matter beside the largest so far.</summary>
    public bool Add(double log)
    {
        if (log > _largest)
        {
            (_scaled, _largest) = (_scaled * Math.Exp(_largest - log) + 1, log);
        }
        else if (!double.IsNegativeInfinity(log))
        {
            _scaled += Math.Exp(log - _largest);
        }

        return log > _largest - 50;
    }
}
