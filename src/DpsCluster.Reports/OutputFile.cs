using DpsCluster.Campaigns;

namespace DpsCluster.Reports;

/// <summary>The file of an <c>--out</c> option, which is written whole or not at all.</summary>
internal sealed class OutputFile
{
    private readonly string _target;

    /// <summary>Checks that the file could be written, so that a long run does not end in a slip of the hand.</summary>
    public OutputFile(string path)
    {
        Path = path;
        Format = ResultFormat.All.FirstOrDefault(format => path.EndsWith(format.Extension, StringComparison.OrdinalIgnoreCase))
            ?? throw new InputException(
                $"--out {path}: the extension picks the format. Use {string.Join(", ", ResultFormat.All.Select(format => format.Extension))}");
        var file = new FileInfo(path);
        _target = file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
        try
        {
            using var trial = Directory.Exists(_target) ? throw new IOException("it is a folder") : CreateDraft(FileOptions.DeleteOnClose);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            string cause = fault switch
            {
                DirectoryNotFoundException => "its folder does not exist",
                UnauthorizedAccessException => "permission is denied",
                _ => fault.Message.TrimEnd('.'),
            };
            throw new InputException($"--out {path} cannot be written: {cause}. Choose another place");
        }
    }

    public string Path { get; }

    public ResultFormat Format { get; }

    public void Write(ResultSet results, CancellationToken cancel) => Write(draft => Format.Write(results, draft, cancel));

    public void Write(Action<Stream> write)
    {
        var draft = CreateDraft(FileOptions.None);
        try
        {
            using (draft)
            {
                write(draft);
                draft.Flush(flushToDisk: true);
            }

            File.Move(draft.Name, _target, overwrite: true);
        }
        catch (IOException fault)
        {
            string cause = fault.Message.Split(" : ")[0].TrimEnd('.');
            throw new IOException($"{Path} was not written: {cause}. Free some space, or choose another place", fault);
        }
        finally
        {
            File.Delete(draft.Name);
        }
    }

    private FileStream CreateDraft(FileOptions options) =>
        new($"{_target}.{Guid.NewGuid().ToString("N")[..8]}.part", FileMode.CreateNew, FileAccess.Write, FileShare.Read, 1 << 16, options);
}
