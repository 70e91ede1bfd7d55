using System.Buffers;
using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Simulation;

/// <summary>Sorts the sojourn times of departures into a buffer for each class.</summary>
internal sealed class ClassBuffers(int classes) : IDisposable
{
    /// <summary>Up to so many classes, a pass for each two is quicker than one pass whose counts wait on each other.</summary>
    private const int FewClasses = 4;

    private readonly double[][] _values = [.. Enumerable.Repeat(Array.Empty<double>(), classes)];
    private readonly int[] _counts = new int[classes];

    public int Count(int jobClass) => _counts[jobClass];

    /// <summary>Empties a class's buffer. Its values are good until the next <see cref="Add"/>.</summary>
    public ReadOnlySpan<double> Take(int jobClass)
    {
        (int count, _counts[jobClass]) = (_counts[jobClass], 0);
        return _values[jobClass].AsSpan(0, count);
    }

    [MethodImpl(Compile.Hot)]
    public void Add(ReadOnlySpan<Departure> departures)
    {
        if (classes > FewClasses)
        {
            foreach (ref readonly var job in departures)
            {
                Reserve(job.Class, 1)[_counts[job.Class]++] = job.Sojourn;
            }

            return;
        }

        for (int k = 0; k < classes; k += 2)
        {
            // Every time is written, and kept only if it is of this class, so that there is no branch to mispredict.
            int other = Math.Min(k + 1, classes - 1);
            ref double values = ref Reserve(k, departures.Length + 1)[0], others = ref Reserve(other, departures.Length + 1)[0];
            nint count = _counts[k], otherCount = _counts[other];
            foreach (ref readonly var job in departures)
            {
                Unsafe.Add(ref values, count) = Unsafe.Add(ref others, otherCount) = job.Sojourn;
                (count, otherCount) = (count + (job.Class == k ? 1 : 0), otherCount + (job.Class == other ? 1 : 0));
            }

            (_counts[k], _counts[other]) = ((int)count, (int)otherCount);
        }
    }

    public void Dispose() => Array.ForEach(_values, values => ArrayPool<double>.Shared.Return(values));

    [MethodImpl(Compile.Inline)]
    private double[] Reserve(int jobClass, int more) =>
        _counts[jobClass] + more <= _values[jobClass].Length ? _values[jobClass] : Grow(jobClass, more);

    private double[] Grow(int jobClass, int more)
    {
        double[] longer = ArrayPool<double>.Shared.Rent(_counts[jobClass] + more);
        _values[jobClass].AsSpan(0, _counts[jobClass]).CopyTo(longer);
        ArrayPool<double>.Shared.Return(_values[jobClass]);
        return _values[jobClass] = longer;
    }
}
