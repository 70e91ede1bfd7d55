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

    private readonly BlockingCollection<(WorkItem Item, TaskCompletionSource<WorkResult> Result, CancellationToken Cancel)>
        _queue = [];

    public ComputePool(Campaign campaign, int threads)
    {
        MathNet.Numerics.Control.UseSingleThread();
        var memory = new ReaderWriterLockSlim();
        for (int i = 0; i < threads; i++)
        {
            var thread = new Thread(() => Work(new ItemEvaluator(campaign), memory), StackBytes)
            {
                IsBackground = true,
                Name = "dps compute",
            };
            thread.Start();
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

    /// <summary>
    /// An item that runs out of memory beside others runs again alone, so results do not depend on the threads.
    /// </summary>
    private static WorkResult Evaluate(
        ItemEvaluator evaluator, WorkItem item, ReaderWriterLockSlim memory, CancellationToken cancel)
    {
        try
        {
            return Within(memory.EnterReadLock, memory.ExitReadLock, alone: false);
        }
        catch (OutOfMemoryException)
        {
            return Within(memory.EnterWriteLock, memory.ExitWriteLock, alone: true);
        }

        WorkResult Within(Action enter, Action exit, bool alone)
        {
            enter();
            try
            {
                cancel.ThrowIfCancellationRequested();
                evaluator.IsAlone = alone;
                return evaluator.Evaluate(item, cancel);
            }
            finally
            {
                exit();
            }
        }
    }

    private void Work(ItemEvaluator evaluator, ReaderWriterLockSlim memory)
    {
        foreach (var (item, result, cancel) in _queue.GetConsumingEnumerable())
        {
            try
            {
                result.SetResult(Evaluate(evaluator, item, memory, cancel));
            }
            catch (Exception fault)
            {
                result.SetException(fault);
            }
        }
    }
}
