using DpsCluster.Queueing;
using static System.FormattableString;

namespace DpsCluster.Campaigns;

/// <summary>A method's answer as a search uses it: a value to steer by, and how far it can be trusted.</summary>
/// <param name="Value">NaN if there is none.</param>
/// <param name="Bounds">The confidence interval, or all that the value could be if it has none.</param>
/// <param name="Flaw">Why the value cannot be relied on; null if it is sound.</param>
internal readonly record struct Measurement(double Value, Bounds Bounds, string? Flaw, bool IsSupported = true)
{
    /// <summary>A run of fixed length is ok at any relative half-width. Beyond this one, only its interval counts.</summary>
    private const double WidestSound = 0.25;

    /// <summary>The estimate for an event never seen: as good as 0, but with a logarithm and a reciprocal.</summary>
    public const double NeverSeen = 1e-100;

    public static Measurement Of(Answer answer) => answer switch
    {
        { Status: Status.Ok, HasValue: true } => new(answer.Value, Bounds.At(answer.Value), null),
        { Status: Status.Imprecise } => new(answer.Value, Bounds.NonNegative, answer.Note),
        _ => new(double.NaN, Bounds.NonNegative, answer.Note ?? "the method does not apply", IsSupported: false),
    };

    /// <param name="settings">The campaign's own, though the run may have been asked for more precision.</param>
    public static Measurement Of((Answer Answer, double Low, double High) simulated, SimulationSettings settings)
    {
        var (answer, low, high) = simulated;
        if (!(low <= high))
        {
            return Of(answer);
        }

        var bounds = new Bounds(low, high);
        string remedy = settings.Jobs is null ? "raise simulation.max_jobs" : "raise simulation.jobs";
        if (!answer.HasValue)
        {
            return new(NeverSeen, bounds, Invariant($"never seen, so only known to be below {high:G2}; {remedy}"));
        }

        double halfWidth = low == high ? 0 : (high - low) / 2 / Math.Abs(answer.Value);
        string? flaw = halfWidth <= settings.Target ? null
            : answer.Status != Status.Ok ? answer.Note
            : halfWidth > WidestSound ? Invariant($"only known to lie between {low:G2} and {high:G2}; {remedy}")
            : null;
        return new(answer.Value, bounds, flaw);
    }

    /// <summary>The first of two that is sound, or else the first that is supported.</summary>
    public Measurement Or(Measurement other) => Flaw is not null && (other.Flaw is null || !IsSupported) ? other : this;

    /// <summary>This value's signed error relative to a reference. It is not finite where the reference alone is 0.</summary>
    public Measurement ErrorAgainst(Measurement reference)
    {
        double error = Value == reference.Value ? 0 : (Value - reference.Value) / reference.Value;
        var bounds = Bounds / reference.Bounds - Bounds.At(1);
        return (Flaw ?? reference.Flaw) is null
            ? new(error, Bounds.IsPoint && reference.Bounds.IsPoint ? Bounds.At(error) : bounds, null)
            : new(error, bounds.IsPoint ? Bounds.Any : bounds, Flaw ?? $"its reference is imprecise: {reference.Flaw}");
    }
}
