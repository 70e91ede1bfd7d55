using System.Runtime.CompilerServices;
using MathNet.Numerics.Statistics;

namespace DpsCluster.Queueing.Replaying;

/// <summary>One class's admitted jobs in a replay. The slowdowns are those of the jobs of positive size.</summary>
internal sealed class ClassSample
{
    /// <summary>Leaves a number's exponent and four bits more, by which values are first put in buckets.</summary>
    private const int BucketShift = 48;

    private readonly double[] _sojourns, _sizes;
    private readonly int[] _rows;

    /// <param name="sojourns">Of all the log's jobs; NaN for one that was turned away.</param>
    [MethodImpl(Compile.Hot)]
    public ClassSample(LogModel model, int jobClass, double[] sojourns)
    {
        var (times, sizes, stretch) = (model.Log.Times, model.Log.Sizes, model.Stretch);
        (_sojourns, _sizes, _rows) = (sojourns, sizes, model.Log.RowsOf(jobClass));
        double sojourn = 0, size = 0, slowdown = 0, last = 0;
        int jobs = 0, positive = 0;
        foreach (int row in _rows)
        {
            if (sojourns[row] is >= 0 and var own)
            {
                (jobs, sojourn, size) = (jobs + 1, sojourn + own, size + sizes[row]);
                (positive, slowdown) = sizes[row] > 0 ? (positive + 1, slowdown + own / sizes[row]) : (positive, slowdown);
                last = double.MaxNative(last, stretch * times[row] + own);
            }
        }

        (Jobs, Positive, Sojourn, Size, Slowdown, LastDeparture) = (jobs, positive, sojourn, size, slowdown, last);
    }

    public int Jobs { get; }

    /// <summary>The jobs of positive size.</summary>
    public int Positive { get; }

    /// <summary>The sum of the sojourn times.</summary>
    public double Sojourn { get; }

    /// <summary>The sum of the sizes.</summary>
    public double Size { get; }

    /// <summary>The sum of the slowdowns.</summary>
    public double Slowdown { get; }

    public double LastDeparture { get; }

    public int CountBeyond(double time) => _rows.Count(row => _sojourns[row] > time);

    /// <summary>The least value that at least a share of the jobs do not exceed; NaN if there are none.</summary>
    [MethodImpl(Compile.Hot)]
    public double Quantile(double share, bool ofSlowdown)
    {
        int rank = (int)Math.Ceiling(share * (ofSlowdown ? Positive : Jobs) * (1 - 1e-14)), bucket = 0;
        if (rank == 0)
        {
            return double.NaN;
        }

        // A job that does not count has the value NaN or infinity, and so one of the last buckets.
        int[] counts = new int[1 << (63 - BucketShift)];
        foreach (int row in _rows)
        {
            counts[BucketOf(ValueOf(row, ofSlowdown))]++;
        }

        for (; counts[bucket] < rank; bucket++)
        {
            rank -= counts[bucket];
        }

        double[] near = new double[counts[bucket]];
        int found = 0;
        foreach (int row in _rows)
        {
            if (ValueOf(row, ofSlowdown) is var value && BucketOf(value) == bucket)
            {
                near[found++] = value;
            }
        }

        return ArrayStatistics.OrderStatisticInplace(near, rank);
    }

    private static int BucketOf(double value) => (int)((BitConverter.DoubleToUInt64Bits(value) << 1) >> (BucketShift + 1));

    [MethodImpl(Compile.Inline)]
    private double ValueOf(int row, bool ofSlowdown) => ofSlowdown ? _sojourns[row] / _sizes[row] : _sojourns[row];
}
