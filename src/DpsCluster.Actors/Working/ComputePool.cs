using System.Collections.Concurrent;
using DpsCluster.Campaigns;

namespace DpsCluster.Actors;

/// <summary>
/// Threads of their own that evaluate work items. Actors and remoting run on the shared thread pool, and computing there
/// would delay heartbeats until a busy worker was taken for dead.
/// </summary>
internal sealed class ComputePool
{
    /// <summary>As much as a main thread has, whatever the platform gives other threads.</summary>
    private const int StackBytes = 16 << 20;

    private readonly BlockingCollection<(WorkItem Item, TaskCompletionSource<WorkResult> Result, CancellationToken Cancel)> _queue = [];

    public ComputePool(Campaign campaign, int threads)
    {
        MathNet.Numerics.Control.UseSingleThread();
        for (int i = 0; i < threads; i++)
        {
            new Thread(() => Work(new ItemEvaluator(campaign)), StackBytes) { IsBackground = true, Name = "dps compute" }.Start();
        }
    }

    public Task<WorkResult> Evaluate(WorkItem item, CancellationToken cancel)
    {
        var result = new TaskCompletionSource<WorkResult>();
        _queue.Add((item, result, cancel), CancellationToken.None);
        return result.Task;
    }

    /// <summary>The threads end once the queue is empty; cancel its items to make that soon.</summary>
    public void Close() => _queue.CompleteAdding();

    private void Work(ItemEvaluator evaluator)
    {
        foreach (var (item, result, cancel) in _queue.GetConsumingEnumerable())
        {
            try
            {
                cancel.ThrowIfCancellationRequested();
                result.SetResult(evaluator.Evaluate(item, cancel));
            }
            catch (Exception fault)
            {
                result.SetException(fault);
            }
        }
    }
}
