using System.Runtime.InteropServices;

namespace DpsCluster.Cli;

/// <summary>The reader of standard output has gone, as <c>head</c> does. That ends a command quietly.</summary>
internal sealed class ClosedPipeException() : Exception("standard output was closed");

/// <summary>Standard output as a stream that notices a closed pipe, which the console's own stream hides.</summary>
internal sealed class StandardOutput : Stream
{
    private const short PollError = 0x8, PollHangUp = 0x10;

    private readonly Stream _console = Console.OpenStandardOutput();

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    /// <summary>For short text, which a closed pipe may as well swallow.</summary>
    public static StreamWriter OpenText() => new(Console.OpenStandardOutput()) { NewLine = "\n" };

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        _console.Write(buffer);
        var request = new PollRequest { Descriptor = 1 };
        if (!OperatingSystem.IsWindows() && Poll(ref request, 1, 0) > 0 && (request.Happened & (PollError | PollHangUp)) != 0)
        {
            throw new ClosedPipeException();
        }
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Flush() => _console.Flush();

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    [DllImport("libc", EntryPoint = "poll")]
    private static extern int Poll(ref PollRequest request, nuint count, int milliseconds);

    private struct PollRequest
    {
        public int Descriptor;
        public short Wanted, Happened;
    }
}
