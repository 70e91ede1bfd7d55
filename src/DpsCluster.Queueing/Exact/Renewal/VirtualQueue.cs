namespace DpsCluster.Queueing.Exact;

/// <summary>A model in virtual time, in which a class j job needs its size over g_j.</summary>
internal sealed class VirtualQueue
{
    private readonly TailTransform?[] _sizes;

    public VirtualQueue(DpsModel model)
    {
        Model = model;
        int[] all = [.. Enumerable.Range(0, model.Classes.Length)];
        Arriving = [.. all.Where(j => model.Classes[j].Rate > 0)];
        double heaviest = Arriving.Max(j => model.Classes[j].Weight);
        Weights = [.. model.Classes.Select(jobClass => jobClass.Weight / heaviest)];
        Companions = Array.ConvertAll(all, k => (model.JointBatches.IsEmpty ? [k] : all)
            .Select(j => (Class: j, Mean: model.Companions(k, j))).Where(others => others.Mean > 0).ToArray());
        _sizes = new TailTransform[all.Length];
        Reach = Arriving.Max(j => Sizes(j).Reach / Weights[j]);
    }

    public DpsModel Model { get; }

    /// <summary>The classes of positive rate, ascending.</summary>
    public int[] Arriving { get; }

    /// <summary>g_j, scaled so that the largest among the arriving classes is 1.</summary>
    public double[] Weights { get; }

    /// <summary>For a class k, each class j that its batches hold, with κ_kj.</summary>
    public (int Class, double Mean)[][] Companions { get; }

    /// <summary>The largest virtual size at which an arriving class's tail has a jump or a corner.</summary>
    public double Reach { get; }

    public TailTransform Sizes(int j) => _sizes[j] ??= TailTransform.Of(Model.Classes[j].Size);

    /// <summary>Σ_j κ_kj · value(j).</summary>
    public double OverCompanions(int k, Func<int, double> value) =>
        Companions[k].Sum(others => others.Mean * value(others.Class));

    /// <summary>Σ_j λ_j · value(j).</summary>
    public double OverArrivals(Func<int, double> value) => Arriving.Sum(j => Model.Classes[j].Rate * value(j));
}
