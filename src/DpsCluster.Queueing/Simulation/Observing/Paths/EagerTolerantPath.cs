using static DpsCluster.Queueing.EagerTolerantModel;

namespace DpsCluster.Queueing.Simulation.Observing;

/// <summary>
/// Eager jobs, each served at the same speed, and tolerant jobs served in order of arrival with what is left (Kavitha
/// and Sinha). Each class has a service clock: the service that one eager job, or the whole tolerant queue, has had.
/// </summary>
internal sealed class EagerTolerantPath(EagerTolerantModel model, Draws draws) : QueuePath(2, draws)
{
    private const double Never = double.PositiveInfinity;

    private readonly FinishHeap _eager = new(), _tolerant = new();
    private readonly double _eagerRate = model.Eager.Rate, _tolerantRate = model.Tolerant.Rate;
    private double _eagerClock, _tolerantClock, _lastTolerantFinish;

    /// <summary>The next job comes when the integral of the rate of admission has used this up.</summary>
    private double _hazardLeft = draws.Exponential();

    /// <summary>For a tagged tolerant job, the work ahead of it; NaN for a tagged eager job.</summary>
    private double _workAhead;

    public override double Refusal => 1 - Admission;

    private double Admission => _eager.Count == model.Limit ? 0 : _tolerant.Count > 0 ? model.Admit : model.AdmitIdle;

    /// <summary>The server is cut into so many equal parts, of which each eager job takes one.</summary>
    private int Parts => model.Policy == EagerPolicy.CapacityDivision ? model.Limit : Math.Max(1, _eager.Count);

    public override double Step(double most)
    {
        double parts = Parts, tolerantSpeed = (parts - _eager.Count) / parts;
        double rate = _tolerantRate + _eagerRate * Admission;
        double untilArrival = rate > 0 ? _hazardLeft / rate : Never;
        double untilEager = _eager.Count > 0 ? double.MaxNative(0, _eager.NextFinish - _eagerClock) * parts : Never;
        double untilTolerant = _tolerant.Count > 0 ? TolerantTime(_tolerant.NextFinish, tolerantSpeed) : Never;
        double time = double.MinNative(double.MinNative(most, untilArrival), double.MinNative(untilEager, untilTolerant));

        Now = Present > 0 ? Now + time : 0;
        _eagerClock = _eager.Count > 0 ? _eagerClock + time / parts : 0;
        _tolerantClock = _tolerant.Count > 0 ? _tolerantClock + time * tolerantSpeed : 0;
        _lastTolerantFinish = _tolerant.Count > 0 ? _lastTolerantFinish : 0;
        _hazardLeft = double.MaxNative(0, _hazardLeft - time * rate);
        if (time == untilEager)
        {
            Leave(_eager.Pop());
        }
        else if (time == untilTolerant)
        {
            Leave(_tolerant.Pop());
        }
        else if (time == untilArrival)
        {
            int jobClass = Draws.Uniform() * rate < _tolerantRate ? TolerantIndex : EagerIndex;
            Place(jobClass, Draws.Size(jobClass));
            _hazardLeft = Draws.Exponential();
        }

        return time;
    }

    public override void Clear()
    {
        base.Clear();
        _eager.Clear();
        _tolerant.Clear();
        (_eagerClock, _tolerantClock, _lastTolerantFinish, _hazardLeft) = (0, 0, 0, Draws.Exponential());
    }

    public override void Place(int jobClass, double size)
    {
        if (jobClass == EagerIndex)
        {
            _eager.Push(Enter(jobClass, _eagerClock + size));
        }
        else if (size > 0)
        {
            _tolerant.Push(Enter(jobClass, _lastTolerantFinish += size));
        }
        else
        {
            Leave(Enter(jobClass, 0));
        }
    }

    public override double Branch(QueuePath trunk, int taggedClass)
    {
        var original = (EagerTolerantPath)trunk;
        CopyCounts(trunk);
        _eager.CopyFrom(original._eager, original._eagerClock);
        _tolerant.CopyFrom(original._tolerant, original._tolerantClock);
        _lastTolerantFinish = _tolerant.Count > 0 ? original._lastTolerantFinish - original._tolerantClock : 0;
        (_eagerClock, _tolerantClock, _hazardLeft) = (0, 0, Draws.Exponential());
        (double weight, _workAhead) = taggedClass == EagerIndex ? (Admission, double.NaN) : (1, _lastTolerantFinish);
        Place(taggedClass, double.PositiveInfinity);
        return weight;
    }

    public override double UntilServed(double size) => double.IsNaN(_workAhead)
        ? Math.Max(0, size - _eagerClock) * Parts
        : TolerantTime(_workAhead + size, (double)(Parts - _eager.Count) / Parts);

    private double TolerantTime(double finish, double speed) =>
        speed > 0 ? double.MaxNative(0, finish - _tolerantClock) / speed : Never;
}
