namespace DpsCluster.Cli;

/// <summary>Extrapolates the time left from recent progress. Points cost unequally, so the start is forgotten.</summary>
internal sealed class TimeLeft
{
    private const int MostSamples = 6000;

    private readonly Queue<(double Seconds, double Done)> _recent = new();

    /// <summary>As of the last record; null if nothing has been done lately.</summary>
    public double? Seconds { get; private set; }

    public void Forget() => _recent.Clear();

    /// <param name="now">The seconds since the start.</param>
    /// <param name="done">The fraction of the work that is done.</param>
    public void Record(double now, double done)
    {
        _recent.Enqueue((now, done));
        while (_recent.Count > MostSamples || now - _recent.Peek().Seconds > Math.Max(10, now / 2))
        {
            _recent.Dequeue();
        }

        var (then, before) = _recent.Peek();
        Seconds = done > before ? (1 - done) * (now - then) / (done - before) : null;
    }
}
