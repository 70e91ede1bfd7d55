using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// The jobs with least work left have the cores. A waiting job keeps what it has left in <see cref="Job.Finish"/>.
/// </summary>
/// <param name="rounding">Adds to the <see cref="TieMargin"/>, where the times of arrival are rounded.</param>
internal sealed unsafe class Srpt(int cores, double rounding) : Scheduler
{
    /// <summary>
    /// An arriving job counts as so much larger, so that it loses a tie whatever the rounding of the other's remaining work.
    /// </summary>
    private const double TieMargin = 1 + 1e-10;

    private readonly MinHeap<Ranked> _waiting = new(Ranked.Last);

    /// <summary>The running jobs, the one with most left first.</summary>
    private readonly (double Left, nint Slot)[] _running = new (double, nint)[cores];
    private int _count;
    private long _turns;

    [MethodImpl(Compile.Hot)]
    public override void Add(Job* jobs, nint slot, double elapsed)
    {
        var running = _running;
        for (int i = 0; i < _count; i++)
        {
            running[i].Left -= elapsed;
        }

        double size = jobs[slot].Size, key = TieMargin * size + rounding;
        if (_count < running.Length)
        {
            int place = _count++;
            for (; place > 0 && running[place - 1].Left <= key; place--)
            {
                running[place] = running[place - 1];
            }

            running[place] = (size, slot);
        }
        else if (running[0].Left <= key)
        {
            jobs[slot].Finish = size;
            _waiting.Push(new(key, ++_turns, (int)slot));
        }
        else
        {
            // The job that gives way was ahead of all that wait, and stays so.
            var (left, ousted) = running[0];
            jobs[ousted].Finish = left;
            _waiting.Push(new(double.MinNative(left, _waiting.Least.Key), -++_turns, (int)ousted));
            int place = 0;
            for (; place + 1 < running.Length && running[place + 1].Left > key; place++)
            {
                running[place] = running[place + 1];
            }

            running[place] = (size, slot);
        }

        Until = double.MaxNative(running[_count - 1].Left, 0);
    }

    [MethodImpl(Compile.Hot)]
    public override nint Complete(Job* jobs)
    {
        var running = _running;
        nint slot = running[_count - 1].Slot;
        int entering = _waiting.Count > 0 ? 1 : 0;
        for (int i = _count - 2; i >= 0; i--)
        {
            running[i + entering] = (running[i].Left - Until, running[i].Slot);
        }

        if (entering > 0)
        {
            int next = _waiting.Pop().Item;
            running[0] = (jobs[next].Finish, next);
        }

        _count += entering - 1;
        Until = _count > 0 ? double.MaxNative(running[_count - 1].Left, 0) : double.PositiveInfinity;
        return slot;
    }

    public override void CopyFrom(Scheduler other)
    {
        var original = (Srpt)other;
        (_count, _turns) = (original._count, original._turns);
        original._running.AsSpan(0, _count).CopyTo(_running);
        _waiting.CopyFrom(original._waiting);
        base.CopyFrom(other);
    }
}
