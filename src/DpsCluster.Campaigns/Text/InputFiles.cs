using System.Collections.Immutable;

namespace DpsCluster.Campaigns;

/// <summary>The traces and point files of one campaign: read from disk once, and from then on kept with its text.</summary>
/// <param name="folder">Where relative paths start; null to use only the files already kept.</param>
internal sealed class InputFiles(ImmutableSortedDictionary<string, byte[]> kept, string? folder)
{
    private readonly Dictionary<string, TableSource> _streamed = [];
    private long _wholeBytes;

    public ImmutableSortedDictionary<string, byte[]> Kept { get; private set; } = kept;

    public Warnings Warnings { get; } = new();

    public bool HasDisk => folder is not null;

    /// <summary>Opens a file that its server may still be writing.</summary>
    public static FileStream OpenOnDisk(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);

    /// <summary>A table of any size on disk. A pipe can be read only once, so it is held in memory.</summary>
    /// <param name="refuse">As in <see cref="ReadFromDisk"/>.</param>
    public static TableSource StreamFromDisk(string path, string name, Func<string, InputException> refuse)
    {
        try
        {
            if (new FileInfo(path) is { Exists: true, Length: > 0 } file
                && (file.ResolveLinkTarget(returnFinalTarget: true) ?? file) is FileInfo { Exists: true, Length: > 0 })
            {
                OpenOnDisk(path).Dispose();
                return new TableSource(name, null, path);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            // Reading it whole fails too, and words the cause.
        }

        return new TableSource(name, ReadFromDisk(path, InputLimits.DataBytes, refuse));
    }

    /// <summary>Reads a file or a pipe to its end.</summary>
    /// <param name="refuse">Makes the error from a cause that starts with a verb.</param>
    public static byte[] ReadFromDisk(string path, long mostBytes, Func<string, InputException> refuse)
    {
        try
        {
            using var stream = OpenOnDisk(path);
            long known = stream.CanSeek ? stream.Length : 0;
            using var copy = new MemoryStream(known <= mostBytes ? (int)known : throw TooLarge());
            byte[] block = new byte[1 << 16];
            for (int read; (read = stream.Read(block)) > 0;)
            {
                copy.Write(block, 0, copy.Length + read <= mostBytes ? read : throw TooLarge());
            }

            return copy.Length == copy.Capacity ? copy.GetBuffer() : copy.ToArray();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw refuse(
                Directory.Exists(path) ? "is a folder. Name a file."
                : error is FileNotFoundException or DirectoryNotFoundException or ArgumentException
                    ? "does not exist. Check the path."
                : $"cannot be read. {error.Message}");
        }

        InputException TooLarge() => refuse(
            $"is too large. A campaign may have {InputLimits.CampaignBytes >> 20} MB, "
            + $"and its traces and point files {InputLimits.DataBytes >> 20} MB in all.");
    }

    /// <summary>The bytes of the file that a value of the campaign names.</summary>
    public byte[] Read(Node name)
    {
        string written = name.AsText("a file name");
        if (Kept.TryGetValue(written, out byte[]? bytes))
        {
            return bytes;
        }

        if (folder is null)
        {
            throw name.Error($"{Spelling.Quote(written)} was not stored with the campaign. Run the campaign from its file.");
        }

        string path = PathOf(written);
        bytes = ReadFromDisk(path, InputLimits.DataBytes - _wholeBytes, cause => name.Error($"'{path}' {cause}"));
        _wholeBytes += bytes.Length;
        return Keep(written, bytes, name);
    }

    /// <summary>The file that a value names, which is not kept. It needs <see cref="HasDisk"/>.</summary>
    public TableSource Stream(Node name)
    {
        string written = name.AsText("a file name"), path = PathOf(written);
        return _streamed.TryGetValue(written, out var source)
            ? source
            : _streamed[written] = StreamFromDisk(path, written, cause => name.Error($"'{path}' {cause}"));
    }

    /// <summary>Keeps bytes with the campaign, unless it has some by that key, and gives those that it then has.</summary>
    public byte[] Keep(string key, byte[] bytes, Node name)
    {
        if (!Kept.ContainsKey(key))
        {
            Kept = bytes.Length + Kept.Values.Sum(file => file.LongLength) <= InputLimits.KeptBytes
                ? Kept.Add(key, bytes)
                : throw name.Error($"with this, the campaign's data takes more than {InputLimits.KeptBytes >> 20} MB. Use less.");
        }

        return Kept[key];
    }

    private string PathOf(string written) =>
        Path.Combine(folder!, written) is var path && File.Exists(path) ? path : path.Replace('\\', '/');
}
