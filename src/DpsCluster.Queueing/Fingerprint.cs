using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace DpsCluster.Queueing;

/// <summary>
/// Builds a 128-bit identity by value. Stored results and random streams are keyed on it, so what a type adds here
/// is part of the store format: changing it changes simulated numbers and forfeits reuse.
/// </summary>
internal sealed class Fingerprint
{
    private readonly XxHash128 _hash = new();

    public UInt128 Value => _hash.GetCurrentHashAsUInt128();

    public Fingerprint Add(double number) => Append(number == 0 ? 0.0 : number);

    public Fingerprint AddKey(UInt128 identity) => Append(identity);

    public Fingerprint Add(string text)
    {
        Append(text.Length);
        _hash.Append(MemoryMarshal.AsBytes(text.AsSpan()));
        return this;
    }

    public Fingerprint Add(ReadOnlySpan<double> numbers)
    {
        Append(numbers.Length);
        foreach (double number in numbers)
        {
            Add(number);
        }

        return this;
    }

    private Fingerprint Append<T>(T value)
        where T : unmanaged
    {
        _hash.Append(MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in value)));
        return this;
    }
}
