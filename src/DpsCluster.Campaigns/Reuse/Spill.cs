using Microsoft.Win32.SafeHandles;

namespace DpsCluster.Campaigns;

/// <summary>
/// Records that are appended and read back by position: in memory while they are few, then in a temporary file that
/// disappears with the process. Safe to use from several threads.
/// </summary>
internal sealed class Spill : IDisposable
{
    private const int BufferBytes = 16 << 20, FirstRead = 256;

    private readonly Lock _gate = new();
    private readonly MemoryStream _buffer = new();
    private SafeFileHandle? _file;
    private long _flushed;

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

    public byte[] Read(long position)
    {
        lock (_gate)
        {
            if (position >= _flushed)
            {
                var held = _buffer.GetBuffer().AsSpan((int)(position - _flushed));
                return held.Slice(sizeof(int), BitConverter.ToInt32(held)).ToArray();
            }

            Span<byte> start = stackalloc byte[FirstRead];
            int got = RandomAccess.Read(_file!, start, position) - sizeof(int);
            byte[] record = new byte[BitConverter.ToInt32(start)];
            start.Slice(sizeof(int), Math.Min(got, record.Length)).CopyTo(record);
            while (got < record.Length)
            {
                int more = RandomAccess.Read(_file!, record.AsSpan(got), position + sizeof(int) + got);
                got += more > 0 ? more : throw new EndOfStreamException("a temporary file was cut short");
            }

            return record;
        }
    }

    public void Dispose()
    {
        _file?.Dispose();
        _buffer.Dispose();
    }

    private static SafeFileHandle CreateFile()
    {
        string path = Path.GetTempFileName();
        bool windows = OperatingSystem.IsWindows();
        var file = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, windows ? FileOptions.DeleteOnClose : FileOptions.None);
        if (!windows)
        {
            // Unlinked at once, it leaves nothing behind even if the process is killed.
            File.Delete(path);
        }

        return file;
    }
}
