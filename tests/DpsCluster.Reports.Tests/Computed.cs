using DpsCluster.Campaigns;
using DpsCluster.Campaigns.Tests;

namespace DpsCluster.Reports.Tests;

/// <summary>Computes campaigns on the calling thread, with no actors and no store.</summary>
internal static class Computed
{
    /// <summary>Two exponential classes, over the axes <c>load</c> and <c>w</c>.</summary>
    public const string Model = """
        model:
          type: dps
          load: load
          classes:
            - {name: web, share: 0.415, size: {law: exponential, mean: 2}}
            - {name: api, share: 0.585, weight: w, size: {law: exponential, mean: 1}}
        """;

    /// <param name="mostPoints">Where the run is cut off.</param>
    public static ResultSet Of(string yaml, long mostPoints = long.MaxValue) =>
        new InlineRun { MostPoints = mostPoints }.Run(yaml);

    public static byte[] As(this ResultSet results, string extension)
    {
        using var bytes = new MemoryStream();
        ResultFormat.All.Single(format => format.Extension == extension).Write(results, bytes, default);
        return bytes.ToArray();
    }
}
