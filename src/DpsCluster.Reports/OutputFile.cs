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
                $"--out {path}: the extension picks the format. "
                + $"Use {string.Join(", ", ResultFormat.All.Select(format => format.Extension))}");
        _target = SymbolicLinks.Follow(path);
        try
        {
            if (Directory.Exists(_target))
            {
                throw new IOException("it is a folder");
            }

            CreateDraft(FileOptions.DeleteOnClose).Dispose();
            CheckReplaceable();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            string cause = fault switch
            {
                DirectoryNotFoundException => "its folder does not exist",
                UnauthorizedAccessException => "permission is denied",
                _ => Cause(fault),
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
            throw new IOException($"{Path} was not written: {Cause(fault)}. Free some space, or choose another place", fault);
        }
        finally
        {
            File.Delete(draft.Name);
        }
    }

    private static string Cause(Exception fault) => fault.Message.Split(" : ")[0].TrimEnd('.');

    private string NameBeside(string ending) => $"{_target}.{Guid.NewGuid().ToString("N")[..8]}.{ending}";

    /// <summary>
    /// A file can be replaced just if it can be renamed. Its mode does not tell: it may be a mount point, immutable, or another
    /// user's in a sticky folder.
    /// </summary>
    private void CheckReplaceable()
    {
        if (File.Exists(_target))
        {
            // With overwriting, a move is one rename, and never falls back on a copy.
            string aside = NameBeside("old");
            File.Move(_target, aside, overwrite: true);
            File.Move(aside, _target, overwrite: true);
        }
    }

    /// <summary>A draft has the mode of the file that it replaces from the start, so that private results stay private.</summary>
    private FileStream CreateDraft(FileOptions options)
    {
        var how = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.Write,
            BufferSize = 1 << 16,
            Options = options,
        };
        if (OperatingSystem.IsWindows() || !File.Exists(_target))
        {
            return new FileStream(NameBeside("part"), how);
        }

        var mode = File.GetUnixFileMode(_target);
        how.UnixCreateMode = mode;
        var draft = new FileStream(NameBeside("part"), how);

        // The umask may have cleared some bits. Where modes are fixed, as on FAT, they are equal and cannot be set.
        if (File.GetUnixFileMode(draft.SafeFileHandle) != mode)
        {
            File.SetUnixFileMode(draft.SafeFileHandle, mode);
        }

        return draft;
    }
}
