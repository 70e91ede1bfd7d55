using System.IO.Compression;
using System.Text;
using DpsCluster.Queueing;

namespace DpsCluster.Campaigns.Tests.Tables;

/// <summary>Tables saved as the file <c>t</c>, and what a law or a log takes from them.</summary>
internal static class Saved
{
    public static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    public static byte[] Gzip(byte[] bytes, int copies = 1)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            gzip.Write(bytes);
        }

        return [.. Enumerable.Repeat(packed.ToArray(), copies).SelectMany(member => member)];
    }

    public static Campaign Law(string keys, byte[] table, string before = "") =>
        Typed.Load(Utf8($"{before}\nmodel: {{classes: [{{load: 0.5, size: {{file: t, {keys}}}}}]}}"), ("t", table));

    public static Campaign Law(string keys, string table, string before = "") => Law(keys, Utf8(table), before);

    public static SizeLaw Size(this Campaign campaign, long point = 0) => campaign.Dps(point).Classes[0].Size;

    /// <summary>Whether the first class has just these sizes, equally likely.</summary>
    public static void HasSizes(this Campaign campaign, string sizes) => Assert.Equal(
        Typed.Parse($"model: {{classes: [{{load: 0.5, size: {{law: empirical, values: [{sizes}]}}}}]}}").Models(),
        campaign.Models());
}
