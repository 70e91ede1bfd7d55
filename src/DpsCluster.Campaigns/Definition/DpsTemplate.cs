using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>A model of <c>type: dps</c>.</summary>
/// <param name="total">The model's own load or rate; null if each class has its own, or the model's process has.</param>
/// <param name="batches">The joint batches, with their probabilities for rates.</param>
/// <param name="arrivals">The process of the merged stream.</param>
internal sealed class DpsTemplate(
    ClassTemplate[] classes, ServerTemplate server, Traffic? total, Template<JointBatch[]>? batches,
    Template<ArrivalProcess>? arrivals)
    : ModelTemplate([.. classes.Select(jobClass => jobClass.Name)])
{
    private const int FewClasses = 4;
    private readonly ClassTemplate[] _classes = classes;

    /// <summary>Whether it is one dps server under Poisson arrivals at every point, which is quicker to build.</summary>
    private readonly bool _isPlain = server is { Discipline: null, Servers: null, Concurrency: null } && arrivals is null
        && Array.TrueForAll(classes, jobClass => jobClass is { Arrivals: null, Population: null });

    public override QueueModel Build(ReadOnlySpan<double> coordinates)
    {
        var built = server.Build(coordinates);
        var few = default(ValuesOnStack);
        Span<ClassValues> values = _classes.Length <= FewClasses ? few[.._classes.Length] : new ClassValues[_classes.Length];
        for (int k = 0; k < values.Length; k++)
        {
            values[k] = _classes[k].Evaluate(coordinates, built.Cores);
        }

        var merged = arrivals?.Build(coordinates);
        var joint = batches is null ? null : AtTheirRates(batches.Build(coordinates), values, coordinates, built.Cores, merged);
        double rateFactor = joint is null && (total is not null || merged is not null)
            ? RatePerShare(values, coordinates, built.Cores, merged)
            : 1;
        var jobs = new JobClass[values.Length];
        for (int k = 0; k < jobs.Length; k++)
        {
            jobs[k] = values[k].ToClass(rateFactor);
        }

        return !_isPlain ? ServerModel.Of(built, WithArrivals(jobs, values), joint, merged)
            : joint is null ? new DpsModel(ImmutableCollectionsMarshal.AsImmutableArray(jobs), built.Limit)
            : DpsModel.WithJointBatches(Array.ConvertAll(jobs, one => (one.Size, one.Weight)), joint, built.Limit);
    }

    private static ClassArrivals[] WithArrivals(JobClass[] jobs, ReadOnlySpan<ClassValues> values) =>
        [.. jobs.Zip(values.ToArray(), (jobClass, value) => new ClassArrivals(jobClass, value.Process, value.Population))];

    private double RatePerShare(
        ReadOnlySpan<ClassValues> values, ReadOnlySpan<double> coordinates, int cores, ArrivalProcess? merged)
    {
        double shares = 0, work = 0;
        foreach (var value in values)
        {
            shares += value.Rate;
            work += value.Rate * value.Size.Mean;
        }

        Require.Positive("the sum of the shares", shares);
        return total is null
            ? Traffic.RateOf(merged!) / values.ToArray().Sum(value => value.Rate / (value.Batch?.Mean ?? 1))
            : total.Rate(coordinates, work / shares / cores) / shares;
    }

    private JointBatch[] AtTheirRates(
        JointBatch[] kinds, ReadOnlySpan<ClassValues> values, ReadOnlySpan<double> coordinates, int cores, ArrivalProcess? merged)
    {
        double work = 0;
        for (int k = 0; k < values.Length; k++)
        {
            foreach (var kind in kinds)
            {
                work += values[k].Population is null || kind.Jobs[k] == 0
                    ? kind.Rate * kind.Jobs[k] * values[k].Size.Mean
                    : throw new ModelException($"class {ClassNames[k]} has users, so its count in every batch must be 0");
            }
        }

        Require.Positive("the mean work of a batch", work);
        return AtRate(kinds, total?.Rate(coordinates, work / cores) ?? Traffic.RateOf(merged!));

        static JointBatch[] AtRate(JointBatch[] kinds, double rate) =>
            Array.ConvertAll(kinds, kind => kind with { Rate = kind.Rate * rate });
    }

    [InlineArray(FewClasses)]
    private struct ValuesOnStack
    {
        private ClassValues _first;
    }
}
