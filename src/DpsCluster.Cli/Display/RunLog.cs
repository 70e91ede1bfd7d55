using DpsCluster.Actors;
using DpsCluster.Campaigns;
using Microsoft.Extensions.Logging;

namespace DpsCluster.Cli;

/// <summary>Puts a run's events into the words of the log.</summary>
internal static class RunLog
{
    /// <summary>False if the log has no place for it, so that it is still to be shown.</summary>
    public static bool Record(this Log log, Notice notice)
    {
        log.Write(notice.Level, notice.Text);
        return notice.LogOnly || log.Takes(notice.Level);
    }

    public static void Record(this Log log, Campaign campaign, BlockStored stored)
    {
        var block = stored.Block;
        string node = stored.Node.Length > 0 ? $" on {stored.Node}" : "";
        if (log.Takes(LogLevel.Debug))
        {
            string points = Terminal.Count(block.Count, "point");
            log.Write(LogLevel.Debug, node.Length == 0
                ? $"settled point {block.First}"
                : $"stored {points} from point {block.First}, after {stored.Seconds:0.000} s{node}");
        }

        if (block.Failed is [var first, ..] && log.Takes(LogLevel.Error))
        {
            var failed = BlockReader.Read(block, new PointResult(campaign)).First(point => point.Point == first);
            string? why = Array.Find(failed.Answers, answer => answer.Status == Queueing.Status.Failed).Note;
            string others = block.Failed.Count > 1 ? $" and {block.Failed.Count - 1:N0} more" : "";
            log.Write(LogLevel.Error, $"point {first}{others} failed{node}: {why}");
        }
    }
}
