namespace DpsCluster.Queueing.Exact;

/// <summary>
/// Under pre-emption, tolerant jobs see a server that eager busy periods Ψ interrupt at the rate ν = p λ_ε. A job of size B
/// holds it for Υ, with E[Υ] = a E[B] and E[Υ²] = a² E[B²] + ν E[Ψ²] E[B], where a = 1 + ν E[Ψ] (Kavitha and Sinha, lemma 2).
/// </summary>
internal sealed class Interruptions
{
    private readonly JobClass _tolerant;
    private readonly double _rate, _busy, _busySquared;

    private Interruptions(EagerTolerantModel model, (double Mean, double Square) busy) =>
        (_tolerant, _rate, (_busy, _busySquared)) = (model.Tolerant, model.Admit * model.Eager.Rate, busy);

    /// <summary>a, the time per unit of service.</summary>
    public double Slowdown => 1 + _rate * _busy;

    /// <summary>The mean sojourn time in the M/G/1 queue of service times Υ.</summary>
    public double Lower => Holding + Wait(Holding, HoldingSquared);

    /// <summary>The same with Υ + Ψ; infinite if that queue is unstable.</summary>
    public double Upper => Holding + _busy + Wait(Holding + _busy, HoldingSquared + 2 * Holding * _busy + _busySquared);

    /// <summary>
    /// The true mean wait under a static policy. Interruptions of an idle server are vacations, which add the mean
    /// remaining interruption at a random time, ν E[Ψ²] / 2a, to the M/G/1 queue's.
    /// </summary>
    public double StaticWait => Wait(Holding, HoldingSquared) + _rate * _busySquared / (2 * Slowdown);

    /// <summary>The true mean sojourn time under a static policy.</summary>
    public double Static => StaticWait + Holding;

    private double Holding => Slowdown * _tolerant.Size.Mean;

    private double HoldingSquared => Slowdown * Slowdown * _tolerant.Size.Moment(2) + _rate * _busySquared * _tolerant.Size.Mean;

    /// <summary>Null, with the reason, where the model has no such interruptions or their moments are not known.</summary>
    public static Interruptions? Of(EagerTolerantModel model, out string reason, CancellationToken cancel)
    {
        var size = model.Eager.Size;
        double rate = model.Admit * model.Eager.Rate;
        bool isOneJob = model.Limit == 1 || rate == 0;
        reason = model.Policy != EagerPolicy.ProcessorSharing && !isOneJob ? "this needs the policy ps"
            : size.Phases is null && !isOneJob ? "this needs phase-type eager sizes; use simulation"
            : double.IsInfinity(size.Moment(2) + model.Tolerant.Size.Moment(2)) ? "this needs sizes of finite variance"
            : "";
        try
        {
            var found = reason != "" ? null : new Interruptions(
                model,
                isOneJob ? (size.Mean, size.Moment(2))
                : size.IsExponential ? ExponentialBusyPeriod(rate, size.Mean, model.Limit)
                : PhaseTypeBusyPeriod(new EagerPhases(model, cancel), model.Admit, cancel));
            reason = found is null || double.IsFinite(found.Static) ? reason : "eager jobs leave the server next to no time";
            return reason == "" ? found : null;
        }
        catch (ChainTooLargeException tooLarge)
        {
            reason = tooLarge.Message;
            return null;
        }
    }

    /// <summary>The busy period with n places is one service, interrupted by busy periods with n − 1.</summary>
    private static (double, double) ExponentialBusyPeriod(double rate, double size, int limit)
    {
        double mean = 0, square = 0;
        for (int places = 1; places <= limit; places++)
        {
            mean = size * (1 + rate * mean);
            square = 2 * mean * mean + rate * size * square;
        }

        return (mean, square);
    }

    private static (double, double) PhaseTypeBusyPeriod(EagerPhases eager, double admit, CancellationToken cancel)
    {
        var (leaving, times) = eager.Excursion(eager.Rates(admit), cancel);
        var spent = 1 / leaving.Sum * leaving * times;
        return (spent.Sum, 2 * (spent * times).Sum);
    }

    /// <summary>Pollaczek and Khinchine's formula.</summary>
    private double Wait(double service, double serviceSquared) => _tolerant.Rate * service < 1
        ? _tolerant.Rate * serviceSquared / (2 * (1 - _tolerant.Rate * service))
        : double.PositiveInfinity;
}
