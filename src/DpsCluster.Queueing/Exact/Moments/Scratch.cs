using System.Buffers;

namespace DpsCluster.Queueing.Exact;

/// <summary>Working space that allocates nothing: the caller's stack when that is large enough, or else a pooled array.</summary>
internal readonly ref struct Scratch
{
    private readonly double[]? _rented;

    public Scratch(Span<double> stack, int length)
    {
        if (length > stack.Length)
        {
            stack = _rented = ArrayPool<double>.Shared.Rent(length);
        }

        Values = stack[..length];
    }

    /// <summary>The space, which is not cleared.</summary>
    public Span<double> Values { get; }

    public void Dispose()
    {
        if (_rented is not null)
        {
            ArrayPool<double>.Shared.Return(_rented);
        }
    }
}
