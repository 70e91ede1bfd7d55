using Microsoft.Win32.SafeHandles;

namespace DpsCluster.Campaigns;

/// <summary>
/// Records that are appended and read back by position: in memory while they are few, then in a temporary file that
/// disappears with the process. Safe to use from several threads.
/// </summary>
internal sealed class Spill : IDisposable
{
    private const int BufferBytes = 16 << 20, ReadAhead = 4096;

    private readonly Lock _gate = new();
    private readonly MemoryStream _buffer = new();
    private SafeFileHandle? _file;
    private long _flushed, _windowStart;
    private byte[] _window = new byte[ReadAhead];
    private int _windowLength;

    public long Append(ReadOnlySpan<byte> record)
    {
        lock (_gate)
        {
            if (_buffer.Length + sizeof(int) + record.Length > BufferBytes && _buffer.Length > 0)
            {
                RandomAccess.Write(_file ??= CreateFile(), _buffer.GetBuffer().AsSpan(0, (int)_buffer.Length), _flushed);
                _flushed += _buffer.Length;
                _buffer.SetLength(0);
            }

            long position = _flushed + _buffer.Length;
            Span<byte> length = stackalloc byte[sizeof(int)];
            BitConverter.TryWriteBytes(length, record.Length);
            _buffer.Write(length);
            _buffer.Write(record);
            return position;
        }
    }

    /// <summary>The record at a position; empty just past the last.</summary>
    /// <param name="next">The position of the record after it.</param>
    public byte[] Read(long position, out long next)
    {
        lock (_gate)
        {
            byte[] record = position == _flushed + _buffer.Length ? []
                : Bytes(position + sizeof(int), BitConverter.ToInt32(Bytes(position, sizeof(int)))).ToArray();
            next = Math.Min(position + sizeof(int) + record.Length, _flushed + _buffer.Length);
            return record;
        }
    }

    public void Dispose()
    {
        _file?.Dispose();
        _buffer.Dispose();
    }

    /// <summary>
    /// Bytes of one record. Reading ahead makes neighbours cheap, and records are mostly wanted in their order.
    /// </summary>
    private ReadOnlySpan<byte> Bytes(long position, int count)
    {
        if (position >= _flushed)
        {
            return _buffer.GetBuffer().AsSpan((int)(position - _flushed), count);
        }

        if (position < _windowStart || position + count > _windowStart + _windowLength)
        {
            _window = _window.Length < count ? new byte[count] : _window;
            var wanted = _window.AsSpan(0, Math.Max(count, ReadAhead));
            for ((_windowStart, _windowLength) = (position, 0); _windowLength < count;)
            {
                int more = RandomAccess.Read(_file!, wanted[_windowLength..], position + _windowLength);
                _windowLength += more > 0 ? more : throw new EndOfStreamException("a temporary file was cut short");
            }
        }

        return _window.AsSpan((int)(position - _windowStart), count);
    }

    private static SafeFileHandle CreateFile()
    {
        string path = Path.GetTempFileName();
        bool windows = OperatingSystem.IsWindows();
        var options = windows ? FileOptions.DeleteOnClose : FileOptions.None;
        var file = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, options);
        if (!windows)
        {
            // Unlinked at once, it leaves nothing behind even if the process is killed.
            File.Delete(path);
        }

        return file;
    }
}
