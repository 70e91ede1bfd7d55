using System.Net;
using System.Text;
using System.Text.Json;
using DpsCluster.Campaigns;

namespace DpsCluster.Reports.Html;

/// <summary>Fills the slots of Page/page.html: a report holds its results, and the live page is sent them.</summary>
internal static class HtmlPage
{
    private static readonly Lazy<byte[]> LiveBytes = new(() =>
    {
        using var bytes = new MemoryStream();
        Write(bytes, digest: null);
        return bytes.ToArray();
    });

    public static byte[] Live => LiveBytes.Value;

    /// <summary>Writes results as one page that needs no network.</summary>
    public static void WriteReport(ResultSet results, Stream output, CancellationToken cancel) =>
        Write(output, new Digest(results, quick: false, cancel));

    private static void Write(Stream output, Digest? digest)
    {
        // Between the braces of a slot stands the name of a resource, or of something computed.
        string[] parts = Read("page.html").Split(["{{", "}}"], StringSplitOptions.None);
        for (int i = 0; i < parts.Length; i++)
        {
            if (i % 2 == 1 && parts[i] == "data" && digest is not null)
            {
                new PageData(digest).Write(output);
                continue;
            }

            output.Write(Encoding.UTF8.GetBytes(parts[i] switch
            {
                var text when i % 2 == 0 => text,
                "data" => "",
                "name" => WebUtility.HtmlEncode(digest?.Results.Campaign.Name ?? "dps"),
                "kind" => digest is null ? "live" : "report",
                "connections" => digest is null ? "'self'" : "'none'",
                "modules" => ImportMap(),
                var name when name.EndsWith(".txt", StringComparison.Ordinal) => WebUtility.HtmlEncode(Read(name)),
                var name => Read(name),
            }));
        }
    }

    /// <summary>
    /// Each module as a data URL, since a page opened from a file may import no other file. A data URL has no folder, so
    /// relative imports become bare ones.
    /// </summary>
    private static string ImportMap() => JsonSerializer.Serialize(new
    {
        imports = typeof(HtmlPage).Assembly.GetManifestResourceNames()
            .Where(name => name.EndsWith(".js", StringComparison.Ordinal) && name != "plotly.js").Order(StringComparer.Ordinal)
            .ToDictionary(name => name, name => "data:text/javascript;base64," + Convert.ToBase64String(
                Encoding.UTF8.GetBytes(Read(name).Replace(" from \"./", " from \"", StringComparison.Ordinal)))),
    });

    private static string Read(string resource)
    {
        using var reader = new StreamReader(typeof(HtmlPage).Assembly.GetManifestResourceStream(resource)!);
        return reader.ReadToEnd();
    }
}
