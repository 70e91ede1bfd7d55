using System.Runtime.CompilerServices;
using static DpsCluster.Queueing.EagerTolerantModel;

namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// Eager jobs, each served at the same speed, and tolerant jobs served in order of arrival with what is left (Kavitha and
/// Sinha). One clock measures the service of an eager job, and one that of the whole tolerant queue.
/// </summary>
/// <param name="offered">The share of eager jobs that the arrival process offers; the rest would be refused anyway.</param>
internal unsafe struct EagerTolerant(EagerTolerantModel model, double offered, RandomStream random) : IDiscipline<EagerTolerant>
{
    private readonly double _eagerLatest = ServiceClock.LatestReading(model.Eager.Size.Mean);
    private readonly double _tolerantLatest = ServiceClock.LatestReading(model.Tolerant.Size.Mean);
    private RandomStream _random = random;
    private ServiceClock _eager = new(), _tolerant = new();
    private double _tolerantWork;

    public readonly double UntilEvent
    {
        [MethodImpl(Compile.Inline)]
        get => double.MinNative(UntilEager, UntilTolerant);
    }

    /// <summary>The server is cut into so many equal parts, of which each eager job takes one.</summary>
    private readonly double Parts => model.Policy == EagerPolicy.CapacityDivision ? model.Limit : Math.Max(1, _eager.Count);

    private readonly double TolerantSpeed => Math.Max(0, Parts - _eager.Count) / Parts;

    private readonly double UntilEager => _eager.UntilNext * Parts;

    private readonly double UntilTolerant => TolerantSpeed > 0 ? _tolerant.UntilNext / TolerantSpeed : double.PositiveInfinity;

    public readonly bool NeedsUpkeep => _eager.NeedsUpkeep || _tolerant.NeedsUpkeep;

    public void Upkeep(Job* jobs)
    {
        _eager.Upkeep(jobs);
        _tolerant.Upkeep(jobs);
    }

    public readonly void Dispose()
    {
        _eager.Dispose();
        _tolerant.Dispose();
    }

    [MethodImpl(Compile.Inline)]
    public bool Admits(nint jobClass) =>
        jobClass == TolerantIndex || _random.NextUniform() * offered < model.Admission(_eager.Count, _tolerant.Count);

    [MethodImpl(Compile.Inline)]
    public void Add(Job* jobs, nint slot, nint jobClass, double size)
    {
        // A tolerant job of size 0 does not wait: among the eager ones it leaves at once.
        if (jobClass == EagerIndex || size == 0)
        {
            _eager.Push(jobs, slot, size, _eagerLatest);
        }
        else
        {
            _tolerantWork = (_tolerant.Count > 0 ? _tolerantWork : 0) + size;
            _tolerant.Push(jobs, slot, _tolerantWork, _tolerantLatest);
        }
    }

    [MethodImpl(Compile.Inline)]
    public void Advance(double time)
    {
        double tolerantService = _tolerant.Count > 0 ? time * TolerantSpeed : 0;
        _eager.Advance(_eager.Count > 0 ? time / Parts : 0);
        _tolerant.Advance(tolerantService);
        _tolerantWork -= tolerantService;
    }

    [MethodImpl(Compile.Inline)]
    public nint Complete(Job* jobs, double time)
    {
        bool isEager = time == UntilEager;
        Advance(time);
        return isEager ? _eager.Pop(jobs) : _tolerant.Pop(jobs);
    }

    [MethodImpl(Compile.Inline)]
    public void CopyScalars(in EagerTolerant other)
    {
        _eager.CopyScalars(other._eager);
        _tolerant.CopyScalars(other._tolerant);
        (_tolerantWork, _random) = (other._tolerantWork, other._random);
    }

    public void CopyFrom(in EagerTolerant other)
    {
        _eager.CopyFrom(other._eager);
        _tolerant.CopyFrom(other._tolerant);
        _tolerantWork = other._tolerantWork;
    }
}
