using System.Collections.Immutable;

namespace DpsCluster.Campaigns;

/// <summary>The traces and point files of one campaign: read from disk once, and from then on kept with its text.</summary>
/// <param name="folder">Where relative paths start; null to use only the files already kept.</param>
internal sealed class InputFiles(ImmutableSortedDictionary<string, byte[]> kept, string? folder)
{
    public ImmutableSortedDictionary<string, byte[]> Kept { get; private set; } = kept;

    public Warnings Warnings { get; } = new();

    /// <summary>Reads a file or a pipe to its end.</summary>
    /// <param name="refuse">Makes the error from a cause that starts with a verb.</param>
    public static byte[] ReadFromDisk(string path, long mostBytes, Func<string, InputException> refuse)
    {
        try
        {
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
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

        string path = Path.Combine(folder, written);
        path = File.Exists(path) ? path : path.Replace('\\', '/');
        long room = InputLimits.DataBytes - Kept.Values.Sum(file => file.LongLength);
        bytes = ReadFromDisk(path, room, cause => name.Error($"'{path}' {cause}"));
        Kept = Kept.Add(written, bytes);
        return bytes;
    }
}
