using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// The event loop: it takes jobs from a tape, lets a discipline serve them, and logs what happens. A departure comes before an
/// arrival of the same instant.
/// </summary>
internal sealed unsafe class EventLoop<TDiscipline>(
    TDiscipline discipline, JobTape tape, PathRules rules, ClosedFeed? feed = null)
    : SamplePath(tape, rules.Classes, feed)
    where TDiscipline : struct, IDiscipline<TDiscipline>
{
    /// <summary>
    /// An empty queue that has used more slots than this starts again from the first, which keeps copies short.
    /// </summary>
    private const int FewSlots = 64;

#pragma warning disable IDE0044 // The struct changes through its methods.
    private TDiscipline _discipline = discipline;
#pragma warning restore IDE0044
    private Job[] _jobs = [];

    /// <summary>From <see cref="SamplePath.Present"/> on, the slots that are free.</summary>
    private int[] _free = [];

    /// <summary>Slots from this one on are unused, and stand in their own places among the free ones.</summary>
    private int _used;

    private int _tagged = -1;
    private long _rewoundAt;

    /// <summary>The time since the queue was last empty or rewound, which keeps its digits however long the run.</summary>
    private double _now;

    public override void Dispose() => _discipline.Dispose();

    [MethodImpl(Compile.Hot)]
    public override Halt Run(int stop, GroupEnd end)
    {
        var (block, log) = (Block, Log);
        if (Present == 0 && _used > FewSlots)
        {
            ResetSlots(0);
        }

        if (rules.SeldomRestarts && Arrivals - _rewoundAt > 256 + 8L * (_used + rules.Users))
        {
            Rewind();
        }

        Reserve(Present + block.Length);
        log.Restart(block.Length, _jobs.Length);
        log.Elapsed = -_now;
        fixed (double* gaps = block.Gaps, sizes = block.Sizes)
        fixed (int* owners = block.Classes, free = _free, found = log.Found)
        fixed (Job* jobs = _jobs)
        fixed (Departure* departures = log.DepartureRoom)
        fixed (CountChange* changes = log.ChangeRoom)
        {
            var arrays = new Arrays(gaps, sizes, found, owners, free, jobs, departures, changes, (int)(Arrivals - Next));
            bool isPlain = rules is { Capacity: int.MaxValue, Tie: 0 } && !log.KeepsChanges && !log.KeepsFound && _tagged < 0
                && LeastSizes is null;
            while (true)
            {
                var halt = Feed is not null ? Serve<Closed>(arrays, stop, end)
                    : isPlain ? Serve<Plain>(arrays, stop, end)
                    : Serve<General>(arrays, stop, end);
                if (_discipline.NeedsUpkeep)
                {
                    _discipline.Upkeep(jobs);
                }

                if (halt is { } reason)
                {
                    log.Elapsed += _now;
                    return reason;
                }
            }
        }
    }

    public override bool Offer(int jobClass, double size, bool isTagged = false)
    {
        bool isAdmitted = Present < rules.Capacity && _discipline.Admits(jobClass);
        if (isAdmitted)
        {
            Place(jobClass, size, isTagged);
        }

        return isAdmitted;
    }

    [MethodImpl(Compile.Hot)]
    public override void Place(int jobClass, double size, bool isTagged = false)
    {
        Reserve(Present + 1);
        int slot = _free[Present++];
        (_used, _tagged) = (Math.Max(_used, Present), isTagged ? slot : _tagged);
        _jobs[slot] = new Job { Arrival = _now, Size = size, Class = jobClass };
        fixed (Job* jobs = _jobs)
        {
            _discipline.Add(jobs, slot, jobClass, size);
            if (_discipline.NeedsUpkeep)
            {
                _discipline.Upkeep(jobs);
            }
        }
    }

    public override IEnumerable<(int Class, double Age)> JobsPresent() => Present == 0 ? []
        : Enumerable.Range(0, _used).Except(_free[Present.._used])
            .Select(slot => (_jobs[slot].Class, _now - _jobs[slot].Arrival));

    [MethodImpl(Compile.Hot)]
    public override void CopyFrom(SamplePath trunk)
    {
        var original = (EventLoop<TDiscipline>)trunk;
        base.CopyFrom(trunk);
        Reserve(original._used);
        ResetSlots(original._used);
        original._free.AsSpan(0, _used).CopyTo(_free);
        original._jobs.AsSpan(0, _used).CopyTo(_jobs);
        _discipline.CopyFrom(original._discipline);
        (_now, _tagged, _rewoundAt) = (original._now, -1, Arrivals);
    }

    /// <summary>
    /// The inner loop. It makes no call, so that its state stays in registers, and returns null when the discipline needs one.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private Halt? Serve<TMode>(in Arrays arrays, int stop, GroupEnd end)
        where TMode : struct
    {
        var queue = _discipline;
        double now = _now, gap = typeof(TMode) == typeof(Closed) ? Feed!.Gap : Gap, sinceChange = 0;
        nint next = Next, present = Present, watched = Math.Min(stop, end.From);
        Job* jobs = arrays.Jobs;
        Departure* departure = arrays.Departures + Log.DepartureCount;
        CountChange* change = arrays.Changes + Log.ChangeCount;
        Halt? halt = null;
        while (true)
        {
            if (present > 0)
            {
                double due = queue.UntilEvent, waited = due;
                if (typeof(TMode) == typeof(General) && present >= rules.Capacity && rules.IsPoisson
                    && StartsBatchAt(arrays, next))
                {
                    waited = 0;
                }

                if (waited <= (typeof(TMode) == typeof(Plain) ? gap : gap + rules.Tie))
                {
                    gap = typeof(TMode) == typeof(Plain) ? gap - waited : double.MaxNative(gap - waited, 0);
                    now += due;
                    nint left = queue.Complete(jobs, due);
                    if (typeof(TMode) == typeof(Closed))
                    {
                        gap = Feed!.After(due, left < 0 ? -1 : jobs[left].Class);
                    }

                    if (TDiscipline.HasInnerEvents && left < 0)
                    {
                        sinceChange += due;
                        continue;
                    }

                    arrays.Free[--present] = (int)left;
                    Job* job = jobs + left;
                    int number = typeof(TMode) == typeof(Plain) ? 0 : job->Number;
                    *departure++ = new(now - job->Arrival, job->Size, job->Class, number);
                    if (typeof(TMode) != typeof(Plain))
                    {
                        if (change != null)
                        {
                            *change++ = new(sinceChange + due, job->Class, -1);
                            sinceChange = 0;
                        }

                        if (left == _tagged)
                        {
                            (halt, _tagged) = (Halt.TaggedJobLeft, -1);
                            break;
                        }
                    }

                    if (queue.NeedsUpkeep)
                    {
                        break;
                    }

                    continue;
                }

                queue.Advance(gap);
                now += gap;
            }
            else
            {
                Log.Elapsed += now + gap;
                now = 0;
            }

            sinceChange = typeof(TMode) != typeof(Plain) ? sinceChange + gap : 0;
            if (typeof(TMode) == typeof(Closed))
            {
                Feed!.Reach();
            }

            if (next >= watched)
            {
                bool hasEnded = next >= end.From && present <= end.MostPresent && StartsBatchAt(arrays, next);
                if (hasEnded || next == stop)
                {
                    (halt, gap) = (hasEnded ? Halt.GroupEnded : Halt.AtStop, 0);
                    break;
                }
            }

            if (typeof(TMode) == typeof(Closed))
            {
                (arrays.Classes[next], arrays.Sizes[next]) = Feed!.Take();
            }

            nint owner = arrays.Classes[next];
            double size = arrays.Sizes[next];
            if (typeof(TMode) != typeof(Plain))
            {
                arrays.Found[next] = (int)present;
                size = LeastSizes is { } least ? least.Raise(owner, size) : size;
            }

            gap = typeof(TMode) == typeof(Closed) ? Feed!.Gap : arrays.Gaps[next];
            next++;
            if ((typeof(TMode) != typeof(Plain) && present >= rules.Capacity) || !queue.Admits(owner))
            {
                Log.Lost[owner]++;
                gap = typeof(TMode) == typeof(Closed) ? Feed!.After(0, (int)owner) : gap;
                continue;
            }

            nint slot = arrays.Free[present++];
            if ((int)present > _used)
            {
                _used = (int)present;
            }

            Job* arrival = jobs + slot;
            arrival->Arrival = now;
            arrival->Size = size;
            arrival->Class = (int)owner;
            if (typeof(TMode) != typeof(Plain))
            {
                arrival->Number = arrays.FirstNumber + (int)next - 1;
            }

            if (typeof(TMode) != typeof(Plain) && change != null)
            {
                *change++ = new(sinceChange, (int)owner, +1);
                sinceChange = 0;
            }

            queue.Add(jobs, slot, owner, size);
            if (queue.NeedsUpkeep)
            {
                break;
            }
        }

        if (typeof(TMode) != typeof(Plain) && change != null && sinceChange > 0)
        {
            *change++ = new(sinceChange, 0, 0);
        }

        (Log.DepartureCount, Log.ChangeCount) = ((int)(departure - arrays.Departures), (int)(change - arrays.Changes));
        _discipline.CopyScalars(queue);
        StartsBatch = StartsBatchAt(arrays, next);
        (_now, Gap, Next, Present) = (now, gap, (int)next, (int)present);
        return halt;
    }

    [MethodImpl(Compile.Inline)]
    private bool StartsBatchAt(in Arrays arrays, nint next) => next == Next ? StartsBatch : arrays.Gaps[next - 1] > 0;

    private void Rewind()
    {
        foreach (ref var job in _jobs.AsSpan(0, _used))
        {
            job.Arrival -= _now;
        }

        Feed?.Rewind();
        (_now, _rewoundAt) = (0, Arrivals);
    }

    private void ResetSlots(int used)
    {
        for (int slot = used; slot < _used; slot++)
        {
            _free[slot] = slot;
        }

        _used = used;
    }

    private void Reserve(int slots)
    {
        if (slots > _jobs.Length)
        {
            _free = [.. _free, .. Enumerable.Range(_free.Length, slots + slots / 2 - _free.Length)];
            Array.Resize(ref _jobs, _free.Length);
        }
    }

    /// <summary>Compiles the loop with a limit, a tagged job and logs of the counts.</summary>
    private readonly struct General;

    /// <summary>Compiles it with closed classes as well.</summary>
    private readonly struct Closed;

    /// <summary>Compiles it with none of these, which is quicker.</summary>
    private readonly struct Plain;

    /// <summary>The arrays of the block, the log and the table of jobs, pinned.</summary>
    private readonly struct Arrays(
        double* gaps, double* sizes, int* found, int* classes, int* free, Job* jobs, Departure* departures, CountChange* changes,
        int firstNumber)
    {
        /// <summary>The jobs that came before the block.</summary>
        public readonly int FirstNumber = firstNumber;
        public readonly double* Gaps = gaps, Sizes = sizes;
        public readonly int* Classes = classes, Free = free, Found = found;
        public readonly Job* Jobs = jobs;
        public readonly Departure* Departures = departures;
        public readonly CountChange* Changes = changes;
    }
}
