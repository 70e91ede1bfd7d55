using System.Numerics;
using System.Runtime.InteropServices;

namespace DpsCluster.Queueing.Exact;

/// <summary>
/// The stationary vector of a banded chain whose leaks lead to state 0, by Grassmann, Taksar and Heyman's elimination.
/// It only adds, multiplies and divides positive numbers, so stiffness and tiny probabilities cost no digits.
/// </summary>
internal sealed class Elimination
{
    /// <summary>Pivots applied in one pass over a row.</summary>
    private const int Together = 4;

    private readonly SparseChain _chain;

    /// <summary>Each row's envelope, fill-in included: from its first column up to, but not including, its end.</summary>
    private readonly int[] _first, _end;
    private readonly int _slots, _slotLength;
    private readonly double _multipliers;

    /// <summary>Room for the multipliers, kept from one solve to the next.</summary>
    private double[]? _kept;

    public Elimination(SparseChain chain)
    {
        (_chain, _first, _end) = (chain, new int[chain.States], new int[chain.States]);
        for (int i = 0, end = 0; i < chain.States; i++)
        {
            int first = i;
            end = Math.Max(end, i + 1);
            for (int e = chain.Start[i]; e < chain.Start[i + 1]; e++)
            {
                (first, end) = (Math.Min(first, chain.Targets[e]), Math.Max(end, chain.Targets[e] + 1));
            }

            (_first[i], _end[i]) = (first, end);
            (_slots, _slotLength) = (Math.Max(_slots, i - first + 1), Math.Max(_slotLength, end - i + Together));
            _multipliers += i - first;
            Work += (i - first + 8.0) * (end - i + 8);
        }
    }

    /// <summary>About the number of multiplications in a solve.</summary>
    public double Work { get; }

    public bool Fits => _multipliers + (double)_slots * _slotLength <= ChainCaps.Factors;

    /// <summary>The probabilities, at the chain's present rates.</summary>
    public double[] Solve(CancellationToken cancel)
    {
        int states = _chain.States, stored = 0;
        double[] multipliers = _kept ??= GC.AllocateUninitializedArray<double>((int)_multipliers);
        double[] row = new double[states], pivots = new double[states], leaks = new double[states], entries = new double[states];

        // Only the latest pivot rows are kept, as the probabilities of going on to each later state.
        double[] recent = new double[_slots * _slotLength];
        Span<double> Onward(int k) => recent.AsSpan(k % _slots * _slotLength, _slotLength);

        entries[0] = 1;
        for (int i = 0; i < states; i++)
        {
            cancel.ThrowIfCancellationRequested();
            _chain.Push(_chain.Start[i], _chain.Start[i + 1], 1, row);
            int k = _first[i];
            for (; k + Together <= i; k += Together)
            {
                int end = Math.Max(_end[k + Together - 1], k + Together);
                Absorb(row.AsSpan(k, end - k), Onward(k), Onward(k + 1), Onward(k + 2), Onward(k + 3));
            }

            for (; k < i; k++)
            {
                Vectors.AddScaledToStart(row.AsSpan(k + 1), row[k], Onward(k)[..(_end[k] - k - 1)]);
            }

            double leak = _chain.Leaks[i];
            for (k = _first[i]; k < i; k++)
            {
                leak += row[k] * leaks[k];
                multipliers[stored++] = row[k];
            }

            Span<double> later = row.AsSpan(i + 1, _end[i] - i - 1), onward = Onward(i);
            pivots[i] = leak + Vectors.Sum(later);
            leaks[i] = leak / pivots[i];
            onward.Clear();
            Vectors.AddScaledToStart(onward, 1 / pivots[i], later);
            Vectors.AddScaledToStart(entries.AsSpan(i + 1), entries[i], onward[..later.Length]);
            row.AsSpan(_first[i], _end[i] - _first[i]).Clear();
        }

        return Substitute(multipliers, pivots, entries);
    }

    /// <summary>Sends a row's first four rates on by four consecutive pivot rows.</summary>
    private static void Absorb(Span<double> row, Span<double> a, Span<double> b, Span<double> c, Span<double> d)
    {
        double first = row[0], second = row[1] += first * a[0];
        double third = row[2] += first * a[1] + second * b[0];
        double fourth = row[3] += first * a[2] + second * b[1] + third * c[0];
        row = row[4..];
        var target = MemoryMarshal.Cast<double, Vector<double>>(row);
        var fromA = MemoryMarshal.Cast<double, Vector<double>>(a[3..])[..target.Length];
        var fromB = MemoryMarshal.Cast<double, Vector<double>>(b[2..])[..target.Length];
        var fromC = MemoryMarshal.Cast<double, Vector<double>>(c[1..])[..target.Length];
        var fromD = MemoryMarshal.Cast<double, Vector<double>>(d)[..target.Length];
        for (int j = 0; j < target.Length; j++)
        {
            target[j] += first * fromA[j] + second * fromB[j] + (third * fromC[j] + fourth * fromD[j]);
        }

        for (int j = target.Length * Vector<double>.Count; j < row.Length; j++)
        {
            row[j] += first * a[j + 3] + second * b[j + 2] + (third * c[j + 1] + fourth * d[j]);
        }
    }

    /// <summary>From the last state down, rescaling on the way because probabilities may span more than a double can.</summary>
    private double[] Substitute(double[] multipliers, double[] pivots, double[] entries)
    {
        int last = pivots.Length - 1, stored = multipliers.Length, top = last, lowest = last;
        double[] weights = new double[pivots.Length];
        double restarts = entries[last] < pivots[last] * 1e100 ? 1 : pivots[last] > 0 ? pivots[last] / entries[last] : 0;
        for (int i = last; i >= 0; i--)
        {
            weights[i] = i == last && restarts < 1 ? 1 : (weights[i] + restarts * entries[i]) / pivots[i];
            if (weights[i] > 1e100)
            {
                double shrink = 1 / weights[i];
                restarts *= shrink;
                for (int j = lowest; j <= top; j++)
                {
                    weights[j] *= shrink;
                }

                while (weights[top] == 0)
                {
                    top--;
                }
            }

            stored -= i - _first[i];
            lowest = Math.Min(lowest, _first[i]);
            Vectors.AddScaledToStart(weights.AsSpan(_first[i]), weights[i], multipliers.AsSpan(stored, i - _first[i]));
        }

        double total = weights.Sum();
        return Array.ConvertAll(weights, weight => weight / total);
    }
}
