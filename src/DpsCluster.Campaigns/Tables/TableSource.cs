using System.IO.Compression;

namespace DpsCluster.Campaigns;

/// <summary>The text of a table, gzipped or not, which can be read from its start more than once.</summary>
/// <param name="Name">The file as the campaign names it.</param>
/// <param name="Bytes">Its contents, if they are in memory.</param>
/// <param name="Path">Where it is otherwise.</param>
internal sealed record TableSource(string Name, byte[]? Bytes, string? Path = null)
{
    public static bool IsGzip(ReadOnlySpan<byte> start) => start is [0x1F, 0x8B, ..];

    public StreamReader Open()
    {
        if (Bytes is not null && !IsGzip(Bytes))
        {
            return TextDecoder.Open(Bytes, Name);
        }

        Span<byte> start = stackalloc byte[TextDecoder.SampleBytes];
        using (var sample = new CheckedStream(this))
        {
            start = start[..sample.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        }

        return TextDecoder.Open(start, () => new CheckedStream(this), Name);
    }

    /// <summary>Unpacks, and makes an input error of a damaged file or of one that unpacks without end.</summary>
    private sealed class CheckedStream : Stream
    {
        private readonly string _name;
        private readonly Stream _stream;
        private long _room = long.MaxValue;

        public CheckedStream(TableSource source)
        {
            _name = source.Name;
            _stream = source.Bytes is { } bytes ? new MemoryStream(bytes, writable: false) : InputFiles.OpenOnDisk(source.Path!);
            bool isGzip = IsGzip([(byte)_stream.ReadByte(), (byte)_stream.ReadByte()]);
            _stream.Position = 0;
            if (isGzip)
            {
                _room = Math.Max(InputLimits.DataBytes, InputLimits.GzipRatio * _stream.Length);
                _stream = new GZipStream(_stream, CompressionMode.Decompress);
            }
        }

        public override bool CanRead => true;

        public override bool CanSeek => false;

        public override bool CanWrite => false;

        public override long Length => throw new NotSupportedException();

        public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

        public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

        public override int Read(Span<byte> buffer)
        {
            try
            {
                int read = _stream.Read(buffer);
                return (_room -= read) >= 0 ? read : throw new InputException(
                    $"{_name}: it unpacks to more than {InputLimits.GzipRatio} times its size. "
                    + "If that is right, unpack it first.");
            }
            catch (InvalidDataException)
            {
                throw new InputException($"{_name}: the gzip data is damaged or cut short. Copy the file again.");
            }
            catch (IOException error)
            {
                throw new InputException($"{_name}: the file cannot be read. {error.Message}");
            }
        }

        public override void Flush()
        {
        }

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();

        public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

        protected override void Dispose(bool disposing)
        {
            _stream.Dispose();
            base.Dispose(disposing);
        }
    }
}
