namespace DpsCluster.Campaigns;

internal static class SymbolicLinks
{
    /// <summary>The full path of the file that a path leads to, which need not exist.</summary>
    public static string Follow(string path)
    {
        var file = new FileInfo(path);
        try
        {
            return file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
        }
        catch (IOException)
        {
            throw new InputException($"{path} is a symbolic link that leads to no file, but in a circle. Name another file");
        }
    }
}
