using System.Net;
using System.Text;
using DpsCluster.Campaigns;

namespace DpsCluster.Reports.Html;

/// <summary>Writes results as one page that needs no network, by filling the slots of Page/page.html.</summary>
internal static class HtmlReport
{
    public static void Write(ResultSet results, Stream output, CancellationToken cancel)
    {
        var digest = new Digest(results, cancel);

        // Between the braces of a slot stands the name of a resource, or of something computed.
        string[] parts = Read("page.html").Split(["{{", "}}"], StringSplitOptions.None);
        for (int i = 0; i < parts.Length; i++)
        {
            if (i % 2 == 1 && parts[i] == "data")
            {
                new PageData(digest).Write(output);
                continue;
            }

            output.Write(Encoding.UTF8.GetBytes(parts[i] switch
            {
                var text when i % 2 == 0 => text,
                "name" => WebUtility.HtmlEncode(results.Campaign.Name),
                var name when name.EndsWith(".txt", StringComparison.Ordinal) => WebUtility.HtmlEncode(Read(name)),
                var name => Read(name),
            }));
        }
    }

    private static string Read(string resource)
    {
        using var reader = new StreamReader(typeof(HtmlReport).Assembly.GetManifestResourceStream(resource)!);
        return reader.ReadToEnd();
    }
}
