using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace DpsCluster.Queueing;

/// <summary>
/// Builds a 128-bit identity by value. Stored results and random streams are keyed on it, so what a type adds here
/// is part of the store format: changing it changes simulated numbers and forfeits reuse.
/// </summary>
internal sealed class Fingerprint
{
    /// <summary>A longer list, such as a trace, is hashed where it lies.</summary>
    private const int MostCopied = 1024;

    private byte[] _bytes = new byte[224];
    private int _length;

    public UInt128 Value => XxHash128.HashToUInt128(_bytes.AsSpan(0, _length));

    public Fingerprint Add(double number) => Append(number == 0 ? 0.0 : number);

    public Fingerprint AddKey(UInt128 identity) => Append(identity);

    public Fingerprint Add(string text)
    {
        Append(text.Length);
        return Append(MemoryMarshal.AsBytes(text.AsSpan()));
    }

    public Fingerprint Add(ReadOnlySpan<double> numbers)
    {
        Append(numbers.Length);
        if (numbers.Length > MostCopied)
        {
            return AddKey(XxHash128.HashToUInt128(MemoryMarshal.AsBytes(numbers)));
        }

        foreach (double number in numbers)
        {
            Add(number);
        }

        return this;
    }

    private Fingerprint Append<T>(T value)
        where T : unmanaged => Append(MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in value)));

    private Fingerprint Append(ReadOnlySpan<byte> bytes)
    {
        if (_length + bytes.Length > _bytes.Length)
        {
            Array.Resize(ref _bytes, Math.Max(2 * _bytes.Length, _length + bytes.Length));
        }

        bytes.CopyTo(_bytes.AsSpan(_length));
        _length += bytes.Length;
        return this;
    }
}
