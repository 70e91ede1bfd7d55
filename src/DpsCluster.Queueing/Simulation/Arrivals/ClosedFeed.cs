using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// The arrivals of a model with closed classes, which cannot be drawn ahead since they follow the departures. The event loop
/// takes them one by one, and writes them on a blank tape for the statistics.
/// </summary>
internal sealed class ClosedFeed
{
    /// <summary>The time of a user who does not think, and so is back before any other job can take the place.</summary>
    private const double AtOnce = -1;

    private readonly (BufferedSampler? Sizes, BufferedSampler? ThinkTimes, double TimeScale)[] _classes;

    /// <summary>When each thinking user sends a job, with its class.</summary>
    private readonly MinHeap<Ranked> _thinking = new(Ranked.Last);
    private readonly JobTape? _open;
    private JobBlock? _block;
    private double _time, _openTime;
    private long _turns;
    private int _next;
    private bool _isCopy;

    /// <param name="open">The jobs of the open classes, if there are any. A copy reads ahead on the same tape.</param>
    public ClosedFeed(ServerModel model, JobTape? open, ref RandomStream random)
    {
        var variates = new Variates(ref random);
        _classes =
        [
            .. model.Populations.Select((users, k) => users is null ? default : (
                new BufferedSampler(model.Classes[k].Size, variates),
                users.Think is null ? null : new BufferedSampler(users.Think, variates),
                users.TimeScale)),
        ];
        (_open, _openTime) = (open, open is null ? double.PositiveInfinity : 0);
    }

    /// <summary>The time until the next job, unless one leaves first; infinite if all users wait and no class is open.</summary>
    public double Gap => double.MaxNative(NextTime - _time, 0);

    public int NextClass => IsOpenNext ? Block.Classes[_next] : _thinking.Least.Item;

    private JobBlock Block => _block ??= _open!.Draw();

    private bool IsOpenNext => _openTime <= _thinking.Least.Key;

    private double NextTime => double.MinNative(_openTime, _thinking.Least.Key);

    public static JobTape BlankTape() => new(new Blank());

    public ClosedFeed NewCopy(ServerModel model, ref RandomStream random) => new(model, _open, ref random);

    /// <summary>Passes the time until the next job.</summary>
    public void Reach() => _time = double.MaxNative(_time, NextTime);

    /// <summary>Adds a user who sends a job after some time.</summary>
    public void Expect(int jobClass, double time) => _thinking.Push(new(_time + time, ++_turns, jobClass));

    /// <summary>
    /// Passes some time, after which a job leaves or is refused and its user, if any, thinks. Returns the new gap.
    /// </summary>
    /// <param name="jobClass">Below 0 if no job does.</param>
    [MethodImpl(Compile.Hot)]
    public double After(double time, int jobClass)
    {
        _time += time;
        if (jobClass >= 0 && _classes[jobClass] is (not null, var thinkTimes, var scale))
        {
            _thinking.Push(new(thinkTimes is null ? AtOnce : _time + scale * thinkTimes.Next(), ++_turns, jobClass));
        }

        return Gap;
    }

    /// <summary>Gives the job that is due.</summary>
    [MethodImpl(Compile.Hot)]
    public (int Class, double Size) Take()
    {
        if (!IsOpenNext)
        {
            int jobClass = _thinking.Pop().Item;
            return (jobClass, _classes[jobClass].Sizes!.Next());
        }

        var block = Block;
        var job = (block.Classes[_next], block.Sizes[_next]);
        _openTime += block.Gaps[_next];
        if (++_next == block.Length)
        {
            (_block, _next) = (_open!.After(block), 0);
            if (!_isCopy)
            {
                _open.Recycle(block);
            }
        }

        return job;
    }

    /// <summary>Sets its clock back to 0, so that times keep their digits.</summary>
    public void Rewind()
    {
        foreach (ref var user in _thinking.Unordered)
        {
            user = user with { Key = user.Key - _time };
        }

        (_openTime, _time) = (_openTime - _time, 0);
    }

    public void CopyFrom(ClosedFeed trunk)
    {
        _thinking.CopyFrom(trunk._thinking);
        (_block, _next, _isCopy) = (_open is null ? null : trunk.Block, trunk._next, true);
        (_time, _openTime, _turns) = (trunk._time, trunk._openTime, trunk._turns);
    }

    /// <summary>Its gaps mean only that a group may end before any job.</summary>
    private sealed class Blank : IArrivals
    {
        public int BlockLength => 512;

        public void Fill(JobBlock block) => Array.Fill(block.Gaps, 1);
    }
}
