using static System.FormattableString;

namespace DpsCluster.Queueing;

/// <summary>Classes of jobs and how they arrive, for any server. Immutable: each <c>With</c> method returns a copy.</summary>
public sealed class Workload
{
    private readonly ClassArrivals[] _classes;
    private readonly JointBatch[]? _joint;
    private readonly ArrivalProcess? _merged;

    private Workload(ClassArrivals[] classes, JointBatch[]? joint, ArrivalProcess? merged)
    {
        Require.Between("the number of classes", classes.Length, 1, Limits.Classes);
        if ((joint is not null || merged is not null) && Array.Exists(classes, one => one.Process is not null))
        {
            throw new ModelException(
                "the classes come in one stream, by joint batches or a common process, so none can have a process of its own");
        }

        (_classes, _joint, _merged) = (classes, joint, merged);
    }

    /// <summary>Classes with independent Poisson arrivals.</summary>
    /// <param name="classes">The classes, each with its own rate and batch law.</param>
    public static Workload Of(IEnumerable<JobClass> classes) =>
        new(Array.ConvertAll(Require.Copy(classes), one => new ClassArrivals(one)), null, null);

    /// <summary>Poisson arrivals of batches that may hold jobs of several classes.</summary>
    /// <param name="classes">Each class's size law and weight; its rate follows from the batches.</param>
    /// <param name="batches">The kinds of batch.</param>
    public static Workload OfJointBatches(IEnumerable<(SizeLaw Size, double Weight)> classes, IEnumerable<JointBatch> batches)
    {
        var joint = Require.Copy(batches);
        var model = DpsModel.WithJointBatches(Require.Copy(classes), joint);
        return new([.. model.Classes.Select(one => new ClassArrivals(one))], joint, null);
    }

    /// <summary>All open classes come in one stream, at their rates: a model's <c>arrivals</c>.</summary>
    /// <param name="process">The pattern of that stream.</param>
    public Workload WithArrivals(ArrivalProcess process)
    {
        ArgumentNullException.ThrowIfNull(process);
        return new(_classes, _joint, process);
    }

    /// <summary>One class comes in a stream of its own, at its rate: a class's <c>arrivals</c>.</summary>
    /// <param name="jobClass">The class's index.</param>
    /// <param name="process">The pattern of its stream.</param>
    public Workload WithArrivals(int jobClass, ArrivalProcess process)
    {
        ArgumentNullException.ThrowIfNull(process);
        return ClassAt(jobClass) is { Population: null } open
            ? With(jobClass, open with { Process = process })
            : throw new ModelException(Invariant($"class {jobClass} has users, so it cannot have an arrival process"));
    }

    /// <summary>Makes a class closed: each of its users thinks, sends one job and waits for it.</summary>
    /// <param name="jobClass">The index of a class of rate 0, with no batch law or arrival process.</param>
    /// <param name="users">From 0 to 1,000,000.</param>
    /// <param name="think">The law of the thinking times; null if the users do not think.</param>
    public Workload WithUsers(int jobClass, int users, SizeLaw? think) =>
        ClassAt(jobClass) is { Class: { Rate: 0, Batch: null }, Process: null } closed
            ? With(jobClass, closed with { Population = new(Require.Between("users", users, 0, Limits.Users), think) })
            : throw new ModelException(
                Invariant($"the users of class {jobClass} bring its jobs, so it needs a rate of 0, and no batches or process"));

    /// <summary>The queue in which a server serves these classes.</summary>
    /// <param name="server">Its cores, discipline and bounds.</param>
    /// <exception cref="ModelException">No class brings work, or users who do not think fill the limit.</exception>
    public QueueModel On(Server server) => ServerModel.Of(server, _classes, _joint, _merged);

    private ClassArrivals ClassAt(int jobClass) => _classes[Require.Between("the class", jobClass, 0, _classes.Length - 1)];

    private Workload With(int jobClass, ClassArrivals changed) =>
        new([.. _classes[..jobClass], changed, .. _classes[(jobClass + 1)..]], _joint, _merged);
}
