namespace DpsCluster.Queueing.Simulation.Observing;

/// <summary>What one class did in one block.</summary>
/// <param name="tailTimes">Ascending: the times beyond which sojourns are counted.</param>
internal sealed class ClassRecord(double[] tailTimes)
{
    private readonly double[] _thresholds = Array.ConvertAll(tailTimes, time => time * (1 + Observer.Rounding));

    /// <summary>Sojourns, by the number of thresholds that they exceed.</summary>
    private readonly long[] _exceeding = new long[tailTimes.Length + 1];

    /// <summary>The time spent at each count above 0, from the least count seen to the greatest.</summary>
    private double[] _timeAt = new double[32];
    private int _least = int.MaxValue, _greatest;
    private double _lastChange;

    public long Departures { get; private set; }

    public double Sojourns { get; private set; }

    public long Lost { get; set; }

    public void Open(double now)
    {
        Array.Clear(_timeAt, Math.Min(_least, _greatest), _greatest - Math.Min(_least, _greatest) + 1);
        Array.Clear(_exceeding);
        (_least, _greatest, _lastChange, Departures, Sojourns, Lost) = (int.MaxValue, 0, now, 0, 0, 0);
    }

    /// <summary>Books the time since the last change to the count that held during it.</summary>
    public void Held(int count, double now)
    {
        if (count > 0)
        {
            if (count >= _timeAt.Length)
            {
                Array.Resize(ref _timeAt, 2 * count);
            }

            _timeAt[count] += now - _lastChange;
            (_least, _greatest) = (Math.Min(_least, count), Math.Max(_greatest, count));
        }

        _lastChange = now;
    }

    public void Left(double sojourn)
    {
        Departures++;
        Sojourns += sojourn;
        int exceeded = 0;
        while (exceeded < _thresholds.Length && sojourn > _thresholds[exceeded])
        {
            exceeded++;
        }

        _exceeding[exceeded]++;
    }

    /// <summary>∫ N^power dt, for power 0, 1 or 2, over the time at which N is in a range of counts above 0.</summary>
    public double Integral(int power, double from = 1, double to = int.MaxValue)
    {
        double sum = 0;
        int last = (int)Math.Min(to, _greatest);
        for (int count = (int)Math.Clamp(from, _least, int.MaxValue); count <= last; count++)
        {
            sum += _timeAt[count] * (power == 0 ? 1 : power == 1 ? count : (double)count * count);
        }

        return sum;
    }

    /// <summary>The number of sojourns beyond one of the tail times.</summary>
    public long Beyond(double time)
    {
        long jobs = 0;
        for (int i = tailTimes.Length; i > 0 && tailTimes[i - 1] >= time; i--)
        {
            jobs += _exceeding[i];
        }

        return jobs;
    }
}
