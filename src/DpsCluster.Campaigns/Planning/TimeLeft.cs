namespace DpsCluster.Campaigns;

/// <summary>Turns the work left into time, at the recent rate of work: workers come and go, so the start is forgotten.</summary>
internal sealed class TimeLeft
{
    private const int MostSamples = 6000;

    private readonly Queue<(double Seconds, double Spent)> _recent = new();

    /// <summary>As of the last record; null if nothing has been done lately.</summary>
    public double? Seconds { get; private set; }

    /// <param name="now">The seconds since the start.</param>
    public void Record(double now, WorkSeconds work)
    {
        // The time before the first result is start-up.
        if (_recent.TryPeek(out var first) && first.Spent == 0)
        {
            Forget();
        }

        _recent.Enqueue((now, work.Spent));
        while (_recent.Count > MostSamples || now - _recent.Peek().Seconds > now / 2)
        {
            _recent.Dequeue();
        }

        var (then, before) = _recent.Peek();
        Seconds = work.Spent > before ? work.Left * (now - then) / (work.Spent - before) : null;
    }

    public void Forget() => _recent.Clear();
}
