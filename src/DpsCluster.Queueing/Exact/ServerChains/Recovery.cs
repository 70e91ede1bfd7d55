namespace DpsCluster.Queueing.Exact;

/// <summary>
/// The time for which a dropped arrival would have affected the queue: until the spare capacity has drained the work then
/// present, and that which the bursts under way still bring. For one server and Poisson arrivals that is the residual busy
/// period.
/// </summary>
internal sealed class Recovery
{
    private readonly double _memory;

    public Recovery(ServerLayout layout, Truncation truncation)
    {
        // Without a positive bound on the spare capacity, drops are rare only if it is large beside the cores divided by the cap.
        var model = layout.Model;
        int cores = model.Server.Capacity;
        Drain = Math.Max(model.Stability.Slack, 0.1 * cores / (truncation.Total + 1.0));

        // The last jobs cannot use all the cores, and users take a thinking time to fall back in step.
        _memory = Math.Log(cores) * layout.Phases.Max(phase => phase.Remaining) / Math.Min(1, Drain)
            + layout.Thinkers.Max(users => users?.Stages.MeanRemaining.Max() / users?.Pace ?? 0);
        foreach (var stream in layout.Streams)
        {
            if (stream.Process is { Order: > 1 } process)
            {
                double leaving = Vectors.Sum((process.Silent + process.Arriving).Row(0)[1..]);
                double round = 1 / leaving + process.TimesBeforeFirst.RowSums().Max();
                _memory += round * (1 + stream.Intensities.Max() * stream.Source.Traffic.Load / Drain);
            }
        }
    }

    /// <summary>The spare capacity.</summary>
    public double Drain { get; }

    public double From(double work) => work / Drain + _memory;
}
