using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// The counts of the classes, and the speeds that <see cref="Sharing"/> gives them. A queue keeps coming back to the same
/// counts, so their speeds are remembered, under Σ n_k · code_k with random 64-bit codes.
/// </summary>
internal sealed unsafe class SpeedTable : IDisposable
{
    private const int Doubles = 1 << 15;

    private readonly Sharing _sharing;
    private readonly int[] _counts;
    private readonly ulong[] _codes;

    /// <summary>Rows of a key, each class's speed, and each speed's reciprocal.</summary>
    private readonly double* _rows;
    private readonly int _shift, _rowLength;
    private ulong _key = 1;

    public SpeedTable(ServerModel model)
    {
        (_sharing, _counts, _rowLength) = (model.NewSharing(), new int[model.Classes.Length], 1 + 2 * model.Classes.Length);
        _codes = [.. _counts.Select((_, k) => (ulong)new Fingerprint().Add(k).Value)];
        _shift = 64 - int.Log2(Doubles / _rowLength);
        _rows = (double*)NativeMemory.AllocZeroed((nuint)_rowLength << (64 - _shift), sizeof(double));
    }

    /// <summary>Changes a count. Returns the speeds and then their reciprocals, which are good until the next call.</summary>
    [MethodImpl(Compile.Inline)]
    public double* Step(int jobClass, int step)
    {
        _counts[jobClass] += step;
        ulong key = _key += (ulong)step * _codes[jobClass];
        double* row = _rows + (nint)(key >> _shift) * _rowLength;
        if (*(ulong*)row != key)
        {
            Fill(row);
        }

        return row + 1;
    }

    public void CopyFrom(SpeedTable other)
    {
        other._counts.CopyTo(_counts, 0);
        _key = other._key;
    }

    public void Dispose() => NativeMemory.Free(_rows);

    [MethodImpl(Compile.Hot)]
    private void Fill(double* row)
    {
        *(ulong*)row++ = _key;
        _sharing.Speeds(_counts, new Span<double>(row, _counts.Length));
        for (int k = 0; k < _counts.Length; k++)
        {
            row[_counts.Length + k] = 1 / row[k];
        }
    }
}
