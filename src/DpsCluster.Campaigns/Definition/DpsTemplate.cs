using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>A model of <c>type: dps</c>.</summary>
/// <param name="total">The model's own load or rate; null if each class has its own.</param>
/// <param name="batches">The joint batches, with their probabilities for rates.</param>
internal sealed class DpsTemplate(ClassTemplate[] classes, Traffic? total, Template<JointBatch[]>? batches, Expression? limit)
    : ModelTemplate(classes)
{
    private const int FewClasses = 4;
    private readonly ClassTemplate[] _classes = classes;

    /// <summary>An infinite limit is none.</summary>
    public static int? ToLimit(double value) =>
        double.IsPositiveInfinity(value) ? null : Whole.Between("limit", value, 1, Limits.AdmissionLimit);

    public override QueueModel Build(ReadOnlySpan<double> coordinates)
    {
        var few = default(ValuesOnStack);
        Span<ClassValues> values = _classes.Length <= FewClasses ? few[.._classes.Length] : new ClassValues[_classes.Length];
        for (int k = 0; k < values.Length; k++)
        {
            values[k] = _classes[k].Evaluate(coordinates);
        }

        int? most = limit is null ? null : ToLimit(limit.Evaluate(coordinates));
        if (batches is not null)
        {
            return WithJointBatches(values, batches.Build(coordinates), coordinates, most);
        }

        double rateFactor = total is null ? 1 : RatePerShare(values, coordinates);
        var built = new JobClass[values.Length];
        for (int k = 0; k < built.Length; k++)
        {
            built[k] = values[k].ToClass(rateFactor);
        }

        return new DpsModel(ImmutableCollectionsMarshal.AsImmutableArray(built), most);
    }

    private double RatePerShare(ReadOnlySpan<ClassValues> values, ReadOnlySpan<double> coordinates)
    {
        double shares = 0, work = 0;
        foreach (var value in values)
        {
            shares += value.Rate;
            work += value.Rate * value.Size.Mean;
        }

        Require.Positive("the sum of the shares", shares);
        return total!.Rate(coordinates, work / shares) / shares;
    }

    private DpsModel WithJointBatches(
        ReadOnlySpan<ClassValues> values, JointBatch[] kinds, ReadOnlySpan<double> coordinates, int? most)
    {
        var sizes = new (SizeLaw, double)[values.Length];
        double work = 0;
        for (int k = 0; k < values.Length; k++)
        {
            sizes[k] = (values[k].Size, values[k].Weight);
            foreach (var kind in kinds)
            {
                work += kind.Rate * kind.Jobs[k] * values[k].Size.Mean;
            }
        }

        double rate = total!.Rate(coordinates, Require.Positive("the mean work of a batch", work));
        return DpsModel.WithJointBatches(sizes, Array.ConvertAll(kinds, kind => kind with { Rate = kind.Rate * rate }), most);
    }

    [InlineArray(FewClasses)]
    private struct ValuesOnStack
    {
        private ClassValues _first;
    }
}
