using System.Text;
using DpsCluster.Campaigns;

namespace DpsCluster.Cli;

/// <summary>One of the campaigns of the checkout's config folder, which are built in as resources.</summary>
internal sealed class BuiltInExample(string path)
{
    public const string SchemaComment = "# yaml-language-server:";

    private const int SummaryLength = 100;

    /// <summary>The resources by path. Their names are those of the machine that built the tool, which may be Windows.</summary>
    private static readonly Dictionary<string, string> Resources =
        typeof(BuiltInExample).Assembly.GetManifestResourceNames().ToDictionary(name => name.Replace('\\', '/'));

    public static BuiltInExample[] All { get; } =
    [
        .. Resources.Keys.Where(IsCampaign).OrderBy(key => key.Count('/')).ThenBy(key => key, StringComparer.Ordinal)
            .Select(key => new BuiltInExample(key)),
    ];

    public string Name => NameOf(path);

    /// <summary>The campaign, without the comment that names its schema.</summary>
    public string Text => string.Join('\n', Lines);

    private IEnumerable<string> Lines =>
        Encoding.UTF8.GetString(Read(Resources[path])).Split('\n')
            .Where(line => !line.StartsWith(SchemaComment, StringComparison.Ordinal));

    /// <exception cref="InputException">There is no such example.</exception>
    public static BuiltInExample Find(string asked)
    {
        string[] names = [.. All.Select(example => example.Name)];
        return Spelling.IndexOf(NameOf(asked), names) is >= 0 and var index ? All[index] : throw new InputException(
            $"there is no example {Spelling.Quote(asked)}. {Spelling.Suggest(NameOf(asked), names)} 'dps init' lists them all.");
    }

    public static byte[] Read(string resource)
    {
        using var stream = typeof(BuiltInExample).Assembly.GetManifestResourceStream(resource)!;
        byte[] bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }

    /// <summary>The files beside it that it names.</summary>
    public IEnumerable<(string Name, byte[] Bytes)> DataFiles()
    {
        string folder = path[..(path.LastIndexOf('/') + 1)], text = Text;
        return Resources
            .Where(resource => !IsCampaign(resource.Key) && resource.Key.StartsWith(folder, StringComparison.Ordinal)
                && text.Contains(resource.Key[folder.Length..], StringComparison.Ordinal))
            .Select(resource => (resource.Key[folder.Length..], Read(resource.Value)));
    }

    /// <summary>The start of the opening comment, less a citation that the name already gives.</summary>
    public string Summarise()
    {
        string comment = string.Join(' ', Lines.TakeWhile(line => line.StartsWith('#')).Select(line => line[1..].Trim()));
        int colon = comment.IndexOf(": ", StringComparison.Ordinal);
        bool cites = colon > 0 && comment.AsSpan(0, colon).Contains("), ", StringComparison.Ordinal);
        string summary = comment[(cites ? colon + 2 : 0)..].Split(". ")[0].TrimEnd('.');
        summary = summary.Length > 0 ? char.ToUpperInvariant(summary[0]) + summary[1..] : "";
        return summary.Length <= SummaryLength ? summary : $"{summary[..summary.LastIndexOf(' ', SummaryLength)]} ...";
    }

    private static bool IsCampaign(string path) => path.EndsWith(".yaml", StringComparison.Ordinal);

    /// <summary>An example's name is its path without the words that say nothing: <c>vis-table-1</c>.</summary>
    private static string NameOf(string path) => string.Join(
        '-',
        path.Replace(".yaml", "", StringComparison.OrdinalIgnoreCase).Split('/')
            .Where(part => part is not ("config" or "examples" or "papers")));
}
