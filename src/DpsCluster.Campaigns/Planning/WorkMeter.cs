using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>The workers' seconds that a run has used, and a forecast of those that it still needs.</summary>
internal readonly record struct WorkSeconds(double Spent, double Left);

/// <summary>
/// Forecasts a run as it goes. Each open point forecasts itself, and a point not yet begun costs what those begun do on
/// average, since the <see cref="Scheduler"/> begins them in an order that makes them a fair sample.
/// </summary>
internal sealed class WorkMeter(OpenPoints open)
{
    private double _blockSeconds, _sliceSeconds, _nominalSeconds;
    private long _begun;

    /// <summary>
    /// What a point costs in its range. Later ranges count for more, since the first ones wait for the compiler.
    /// </summary>
    private double _pointSeconds;

    /// <summary>Counts a result that is still wanted.</summary>
    public void Add(WorkItem item, WorkResult result)
    {
        if (item.Evaluation is not null || item.Range?.Round is not null)
        {
            // A search forecasts these by the clock, so they are their own nominal length.
            (_sliceSeconds, _nominalSeconds) = (_sliceSeconds + result.Seconds, _nominalSeconds + result.Seconds);
        }
        else if (result.Block is { } block)
        {
            (_blockSeconds, _begun) = (_blockSeconds + result.Seconds, _begun + block.Count);
            double kept = Math.Pow(1 - (double)block.Count / _begun, 3);
            _pointSeconds = Linear.Between(result.Seconds / block.Count, _pointSeconds, kept);
        }
        else if (result.Slice is not null)
        {
            (_sliceSeconds, _nominalSeconds) =
                (_sliceSeconds + result.Seconds, _nominalSeconds + open.NominalSeconds(item.Slice));
        }
    }

    public WorkSeconds Read(Ledger ledger)
    {
        // Slices go at their nominal speed until there are some to measure.
        double ofOpen = open.NominalSecondsLeft * (_sliceSeconds + 0.1) / (_nominalSeconds + 0.1);
        double perPoint = _pointSeconds + (_sliceSeconds + ofOpen) / Math.Max(1, _begun);
        return new(_blockSeconds + _sliceSeconds, ofOpen + (ledger.Unfinished - open.Count) * perPoint);
    }
}
