using System.Collections.Immutable;

namespace DpsCluster.Queueing;

/// <summary>A server and the classes of jobs that share it. Immutable, and valid once built.</summary>
public abstract class QueueModel
{
    /// <summary>
    /// A load this close to 1 is 1 but for rounding: shares that were asked to add up to 1 can fall just short.
    /// </summary>
    internal const double CriticalLoad = 1 - 1e-13;

    private protected QueueModel(ImmutableArray<JobClass> classes)
    {
        Require.Between("the number of classes", classes.Length, 1, Limits.Classes);
        Classes = classes;
        foreach (var jobClass in classes)
        {
            Rate += jobClass.Rate;
            Load += jobClass.Load;
        }

        Require.Positive("the total load", Load);
    }

    /// <summary>The classes, in the order given. Some may have no arrivals, but not all.</summary>
    /// <remarks>
    /// They say nothing of arrival processes. A closed class has the rate that it would have if its jobs never shared a core,
    /// and a log's class has its mean size for a law.
    /// </remarks>
    public ImmutableArray<JobClass> Classes { get; }

    /// <summary>Jobs offered per unit time, over all classes.</summary>
    public double Rate { get; }

    /// <summary>ρ, the work offered per unit time. It is not divided by the number of cores.</summary>
    public double Load { get; }

    /// <summary>Why no class has a steady state, or null if some class has. Methods are asked about such models only.</summary>
    internal abstract string? Instability { get; }

    /// <summary>Why a class has no steady state, or null if it has. Below 0 it asks about all classes together.</summary>
    internal virtual string? InstabilityOf(int jobClass) => Instability;

    /// <summary>The model's identity by value.</summary>
    internal UInt128 Identify()
    {
        var fingerprint = new Fingerprint().Add(Classes.Length);
        foreach (var jobClass in Classes)
        {
            jobClass.AddTo(fingerprint);
        }

        AddTo(fingerprint);
        return fingerprint.Value;
    }

    private protected abstract void AddTo(Fingerprint fingerprint);
}
