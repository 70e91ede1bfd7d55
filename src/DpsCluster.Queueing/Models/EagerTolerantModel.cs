using static System.FormattableString;

namespace DpsCluster.Queueing;

/// <summary>How admitted eager jobs use the server.</summary>
public enum EagerPolicy
{
    /// <summary>They pre-empt the tolerant jobs and share the whole server.</summary>
    ProcessorSharing,

    /// <summary>Each takes 1/limit of the server, and the tolerant jobs get the rest.</summary>
    CapacityDivision,
}

/// <summary>Eager jobs, served at once or lost, beside tolerant jobs that wait (Kavitha and Sinha).</summary>
/// <remarks>Class 0 is the eager one, and class 1 the tolerant one.</remarks>
public sealed class EagerTolerantModel : QueueModel, IModelType
{
    internal const int EagerIndex = 0;
    internal const int TolerantIndex = 1;

    /// <summary>Describes the queue. Both classes have single Poisson arrivals and weight 1.</summary>
    /// <param name="policy">How admitted eager jobs use the server.</param>
    /// <param name="limit">K, the most eager jobs present at once: from 1 to 1,000,000.</param>
    /// <param name="admit">p, the probability of admitting an eager job that finds room and a tolerant job present.</param>
    /// <param name="admitIdle">The same probability while no tolerant job is present.</param>
    /// <param name="eager">The jobs that are served at once or lost.</param>
    /// <param name="tolerant">The jobs that wait, and are served in order of arrival.</param>
    public EagerTolerantModel(EagerPolicy policy, int limit, double admit, double admitIdle, JobClass eager, JobClass tolerant)
        : base([Plain(eager, nameof(eager)), Plain(tolerant, nameof(tolerant))])
    {
        Policy = Enum.IsDefined(policy) ? policy : throw Require.Refuse("policy", (int)policy, "a member of EagerPolicy");
        Limit = Require.Between("limit", limit, 1, Limits.AdmissionLimit);
        (Admit, AdmitIdle) = (Require.Probability("admit", admit), Require.Probability("admit_idle", admitIdle));
    }

    /// <summary>How admitted eager jobs use the server.</summary>
    public EagerPolicy Policy { get; }

    /// <summary>K, the most eager jobs present at once.</summary>
    public int Limit { get; }

    /// <summary>p, the probability of admitting an eager job that finds room and a tolerant job present.</summary>
    public double Admit { get; }

    /// <summary>The same probability while no tolerant job is present.</summary>
    public double AdmitIdle { get; }

    static string IModelType.Description => "models of type eager_tolerant";

    internal JobClass Eager => Classes[EagerIndex];

    internal JobClass Tolerant => Classes[TolerantIndex];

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
    internal double Admission(int eager, int tolerant) => eager >= Limit ? 0 : tolerant > 0 ? Admit : AdmitIdle;

    /// <summary>P_B when eager jobs are always admitted with the given probability. It holds for every size law.</summary>
    internal double StaticBlocking(double probability)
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

    private static JobClass Plain(JobClass given, string name)
    {
        ArgumentNullException.ThrowIfNull(given, name);
        return given is { Weight: 1, Batch: null }
            ? given
            : throw new ModelException($"the {name} class has a weight or a batch law, but this model takes neither");
    }
}
