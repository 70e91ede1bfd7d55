using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace DpsCluster.Campaigns;

/// <summary>
/// The one place where bytes become text: UTF-8, UTF-16 or UTF-32, marked or not, and failing those Windows-1252.
/// </summary>
internal static class TextDecoder
{
    public const int SampleBytes = 4096;

    /// <exception cref="InputException">The bytes are not text.</exception>
    public static StreamReader Open(byte[] bytes, string fileName)
    {
        var (encoding, skip) = Detect(bytes, fileName);
        var stream = new MemoryStream(bytes, skip, bytes.Length - skip, writable: false);
        return new StreamReader(stream, encoding, detectEncodingFromByteOrderMarks: false, bufferSize: 1 << 14);
    }

    /// <summary>Text that is too long to check first: where it is not UTF-8, each stray byte is taken for Windows-1252.</summary>
    /// <param name="start">Its first <see cref="SampleBytes"/>.</param>
    public static StreamReader Open(ReadOnlySpan<byte> start, Func<Stream> open, string fileName)
    {
        var (encoding, skip) = Detect(start, fileName);
        if (encoding.IsSingleByte || encoding is UTF8Encoding)
        {
            encoding = Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, new Windows1252Fallback());
        }

        var stream = open();
        stream.ReadExactly(stackalloc byte[skip]);
        return new StreamReader(stream, encoding, detectEncodingFromByteOrderMarks: false, bufferSize: 1 << 16);
    }

    /// <summary>
    /// Refuses text that would be taken for Windows-1252 but is not: UTF-8 with a stray byte, or another script's code page,
    /// which shows in long runs of bytes beyond ASCII. It is for files whose words reach the results.
    /// </summary>
    public static void RequireKnownEncoding(ReadOnlySpan<byte> bytes, string fileName)
    {
        bool isForeign = false;
        int first = -1;
        for (int at = 0, run = 0, end = Detect(bytes, fileName).Encoding.IsSingleByte ? bytes.Length : 0; at < end; at++)
        {
            bool isUtf8 = Rune.DecodeFromUtf8(bytes[at..], out _, out int length) == OperationStatus.Done;
            first = first < 0 && !isUtf8 ? at : first;
            run = bytes[at] < 0x80 ? 0 : run + 1;
            isForeign |= run >= 4 || (isUtf8 && length > 1);
            at += isUtf8 ? length - 1 : 0;
        }

        if (isForeign)
        {
            var place = new Place(fileName, 1 + bytes[..first].Count((byte)'\n'), first - bytes[..first].LastIndexOf((byte)'\n'));
            throw place.Error("the text here is in an encoding that cannot be told for sure. Save the file as UTF-8.");
        }
    }

    private static (Encoding Encoding, int MarkLength) Detect(ReadOnlySpan<byte> bytes, string fileName)
    {
        switch (bytes)
        {
            case [0xFF, 0xFE, 0, 0, ..]:
                return (Encoding.UTF32, 4);
            case [0, 0, 0xFE, 0xFF, ..]:
                return (new UTF32Encoding(bigEndian: true, byteOrderMark: false), 4);
            case [0xFF, 0xFE, ..]:
                return (Encoding.Unicode, 2);
            case [0xFE, 0xFF, ..]:
                return (Encoding.BigEndianUnicode, 2);
            case [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] or [0x1F, 0x8B, ..]:
                throw new InputException($"{fileName}:1:1: this is a workbook or an archive. Save or unpack it as plain text.");
        }

        var sample = bytes[..Math.Min(bytes.Length, SampleBytes)];
        if (sample.Contains((byte)0))
        {
            return (UnmarkedUtf16(sample) ?? throw new InputException($"{fileName}:1:1: this is not text. Save it as UTF-8."), 0);
        }

        int mark = bytes.StartsWith(Encoding.UTF8.Preamble) ? 3 : 0;
        return (Utf8.IsValid(bytes) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252)!, mark);
    }

    /// <summary>Mostly Latin text in UTF-16 has a zero in every other byte.</summary>
    private static Encoding? UnmarkedUtf16(ReadOnlySpan<byte> sample)
    {
        int little = 0, big = 0;
        for (int i = 0; i + 1 < sample.Length; i += 2)
        {
            little += sample[i] != 0 && sample[i + 1] == 0 ? 1 : 0;
            big += sample[i] == 0 && sample[i + 1] != 0 ? 1 : 0;
        }

        return little > sample.Length / 3 ? Encoding.Unicode : big > sample.Length / 3 ? Encoding.BigEndianUnicode : null;
    }

    private sealed class Windows1252Fallback : DecoderFallback
    {
        public override int MaxCharCount => 3;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new Characters();

        private sealed class Characters : DecoderFallbackBuffer
        {
            private string _text = "";
            private int _next;

            public override int Remaining => _text.Length - _next;

            public override bool Fallback(byte[] bytesUnknown, int index)
            {
                (_text, _next) = (CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytesUnknown), 0);
                return true;
            }

            public override char GetNextChar() => Remaining > 0 ? _text[_next++] : '\0';

            public override bool MovePrevious() => _next > 0 && _next-- > 0;
        }
    }
}
