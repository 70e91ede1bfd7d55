namespace DpsCluster.Queueing;

/// <summary>One class of jobs: how often they come, how large they are and how the server favours them.</summary>
public sealed class JobClass
{
    /// <summary>Describes a class. Its arrivals are Poisson, unless a <see cref="Workload"/> gives it others.</summary>
    /// <param name="rate">λ_k, in jobs (not batches) per unit time: 0 or more.</param>
    /// <param name="size">The law of B_k.</param>
    /// <param name="weight">g_k, above 0.</param>
    /// <param name="batch">How many of its jobs arrive together; null for one at a time.</param>
    public JobClass(double rate, SizeLaw size, double weight = 1, BatchLaw? batch = null)
    {
        ArgumentNullException.ThrowIfNull(size);
        Rate = Require.NonNegative("rate", rate);
        Size = size;
        Weight = Require.Positive("weight", weight);
        Batch = batch?.FactorialMoment(2) > 0 ? batch : null;
    }

    /// <summary>λ_k, in jobs per unit time.</summary>
    public double Rate { get; }

    /// <summary>The law of B_k.</summary>
    public SizeLaw Size { get; }

    /// <summary>g_k. Under dps a job gets the share g_k / Σ g_j n_j of the server.</summary>
    public double Weight { get; }

    /// <summary>The law of the class's own batches; null if every batch is one job.</summary>
    public BatchLaw? Batch { get; }

    /// <summary>ρ_k = λ_k E[B_k].</summary>
    public double Load => Rate * Size.Mean;

    /// <summary>The class's own batches per unit time.</summary>
    internal double BatchRate => Rate / (Batch?.Mean ?? 1);

    internal JobClass AtRate(double rate) => new(rate, Size, Weight, Batch);

    internal void AddTo(Fingerprint fingerprint)
    {
        Size.AddTo(fingerprint.Add(Rate).Add(Weight));
        Batch?.AddTo(fingerprint.Add("batch"));
    }
}
