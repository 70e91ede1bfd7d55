using static System.FormattableString;

namespace DpsCluster.Queueing;

/// <summary>How admitted eager jobs use the server.</summary>
internal enum EagerPolicy
{
    /// <summary>They pre-empt the tolerant jobs and share the whole server.</summary>
    ProcessorSharing,

    /// <summary>Each takes 1/limit of the server, and the tolerant jobs get the rest.</summary>
    CapacityDivision,
}

/// <summary>Eager jobs, served at once or lost, beside tolerant jobs that wait (Kavitha and Sinha).</summary>
internal sealed class EagerTolerantModel(
    EagerPolicy policy, int limit, double admit, double admitIdle, JobClass eager, JobClass tolerant)
    : QueueModel([eager, tolerant]), IModelType
{
    public const int EagerIndex = 0;
    public const int TolerantIndex = 1;

    static string IModelType.Description => "models of type eager_tolerant";

    public EagerPolicy Policy { get; } = policy;

    /// <summary>K, the most eager jobs present at once.</summary>
    public int Limit { get; } = Require.Between("limit", limit, 1, Limits.AdmissionLimit);

    /// <summary>p, the probability of admitting an eager job that finds room and a tolerant job present.</summary>
    public double Admit { get; } = Require.Probability("admit", admit);

    /// <summary>The same probability while no tolerant job is present.</summary>
    public double AdmitIdle { get; } = Require.Probability("admit_idle", admitIdle);

    public JobClass Eager => Classes[EagerIndex];

    public JobClass Tolerant => Classes[TolerantIndex];

    internal override string? Instability
    {
        get
        {
            double left = 1 - Eager.Load * (1 - StaticBlocking(Admit));
            return Tolerant.Rate > 0 && Tolerant.Load >= left - (1 - CriticalLoad)
                ? Invariant($"the tolerant load is {Tolerant.Load:G12}, but eager jobs leave only {left:G12} of the server")
                : null;
        }
    }

    /// <summary>The probability of admitting an eager job that finds so many jobs of each class.</summary>
    public double Admission(int eager, int tolerant) => eager >= Limit ? 0 : tolerant > 0 ? Admit : AdmitIdle;

    /// <summary>P_B when eager jobs are always admitted with the given probability. It holds for every size law.</summary>
    public double StaticBlocking(double probability)
    {
        // Erlang's recursion for the probability that a birth-death chain cut off at n is full.
        double full = 1;
        for (int n = 1; n <= Limit; n++)
        {
            double ratio = probability * Eager.Load * (Policy == EagerPolicy.CapacityDivision ? (double)Limit / n : 1);
            full = ratio * full / (1 + ratio * full);
        }

        return 1 - probability + probability * full;
    }

    private protected override void AddTo(Fingerprint fingerprint) =>
        fingerprint.Add("eager_tolerant").Add((int)Policy).Add(Limit).Add(Admit).Add(AdmitIdle);
}
