using System.Collections.Immutable;
using System.Diagnostics.CodeAnalysis;
using static System.FormattableString;

namespace DpsCluster.Queueing;

/// <summary>A discriminatory processor sharing queue with Poisson arrivals of single jobs or of batches.</summary>
public sealed class DpsModel : QueueModel, IModelType
{
    /// <summary>A queue whose classes arrive independently of each other.</summary>
    /// <param name="classes">The classes, each with its own rate and batch law.</param>
    /// <param name="limit">The most jobs admitted at once; null for no limit.</param>
    [SuppressMessage("ApiDesign", "RS0027", Justification = "Released. Calls that compiled against it still choose it.")]
    public DpsModel(ImmutableArray<JobClass> classes, int? limit = null)
        : this(classes, [], limit)
    {
    }

    /// <summary>A queue with no limit, whose classes arrive independently of each other.</summary>
    /// <param name="classes">The classes, each with its own rate and batch law.</param>
    public DpsModel(IEnumerable<JobClass> classes)
        : this(classes, null)
    {
    }

    /// <inheritdoc cref="DpsModel(ImmutableArray{JobClass}, int?)"/>
    public DpsModel(IEnumerable<JobClass> classes, int? limit)
        : this([.. Require.Copy(classes)], [], limit)
    {
    }

    private DpsModel(ImmutableArray<JobClass> classes, ImmutableArray<JointBatch> jointBatches, int? limit)
        : base(classes)
    {
        JointBatches = jointBatches;
        Limit = limit is { } most ? Require.Between("limit", most, 1, Limits.AdmissionLimit) : null;
        HasSingleArrivals = jointBatches.IsEmpty;
        HasEqualWeights = HasExponentialSizes = true;
        foreach (var jobClass in classes)
        {
            HasSingleArrivals &= jobClass.Batch is null;
            HasEqualWeights &= jobClass.Weight == classes[0].Weight;
            HasExponentialSizes &= jobClass.Size.IsExponential;
        }
    }

    /// <summary>The most jobs admitted at once. A batch that does not fit is admitted in part, in random order.</summary>
    public int? Limit { get; }

    /// <summary>The kinds of batch, each of positive rate, when batches mix classes; otherwise empty.</summary>
    public ImmutableArray<JointBatch> JointBatches { get; }

    static string IModelType.Description => "dps queues with one server and Poisson arrivals";

    internal bool HasSingleArrivals { get; }

    internal bool HasEqualWeights { get; }

    internal bool HasExponentialSizes { get; }

    internal bool HasPhaseTypeSizes => Classes.All(jobClass => jobClass.Size.Phases is not null);

    /// <summary>Batches per job.</summary>
    internal double BatchShare => JointBatches.IsEmpty
        ? Classes.Sum(jobClass => jobClass.BatchRate) / Rate
        : JointBatches.Sum(batch => batch.Rate) / Rate;

    internal override string? Instability =>
        Limit is null && Load >= CriticalLoad ? Invariant($"the load is {Load:G12}; a steady state needs less than 1") : null;

    /// <summary>A queue whose batches may hold jobs of several classes.</summary>
    /// <param name="classes">Each class's size law and weight; its rate follows from the batches.</param>
    /// <param name="batches">The kinds of batch.</param>
    /// <param name="limit">The most jobs admitted at once; null for no limit.</param>
    public static DpsModel WithJointBatches(
        IReadOnlyList<(SizeLaw Size, double Weight)> classes, IEnumerable<JointBatch> batches, int? limit = null)
    {
        ArgumentNullException.ThrowIfNull(classes);
        ImmutableArray<JointBatch> arriving = [.. batches.Where(batch => CountJobs(batch, classes.Count) > 0 && batch.Rate > 0)];
        return new DpsModel(
            [.. classes.Select((given, k) => new JobClass(arriving.Sum(b => b.Rate * b.Jobs[k]), given.Size, given.Weight))],
            arriving.All(batch => batch.Jobs.Sum() == 1) ? [] : arriving,
            limit);
    }

    /// <summary>f_ij = λ E[K_i (K_j − [i = j])]: ordered pairs of jobs that arrive together, per unit time.</summary>
    internal double PairRate(int i, int j) => Classes[i].Rate * Companions(i, j);

    /// <summary>κ_j = f_kj / λ_k: the mean number of other class j jobs in the batch of a class k job.</summary>
    internal double Companions(int k, int j)
    {
        if (JointBatches.IsEmpty)
        {
            return k == j && Classes[k].Batch is { } law ? law.FactorialMoment(2) / law.Mean : 0;
        }

        double pairs = 0;
        foreach (var batch in JointBatches)
        {
            pairs += batch.Rate * batch.Jobs[k] * (batch.Jobs[j] - (k == j ? 1 : 0));
        }

        return pairs > 0 ? pairs / Classes[k].Rate : 0;
    }

    private protected override void AddTo(Fingerprint fingerprint)
    {
        fingerprint.Add("dps").Add(Limit ?? 0);
        foreach (var batch in JointBatches)
        {
            fingerprint.Add(batch.Rate);
            foreach (int jobs in batch.Jobs)
            {
                fingerprint.Add(jobs);
            }
        }
    }

    private static int CountJobs(JointBatch batch, int classCount)
    {
        Require.NonNegative("a batch's rate", batch.Rate);
        int length = batch.Jobs.AsSpan().Length;
        return length == classCount
            ? batch.Jobs.Sum(jobs => Require.Between("jobs", jobs, 0, Limits.BatchSize))
            : throw Require.Refuse("the length of jobs", length, Invariant($"{classCount}, one count for each class"));
    }
}
