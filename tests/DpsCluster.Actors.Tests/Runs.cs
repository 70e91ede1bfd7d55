using System.Collections.Concurrent;
using System.Text;
using DpsCluster.Campaigns;
using DpsCluster.Reports;
using DpsCluster.Tests;

namespace DpsCluster.Actors.Tests;

/// <summary>Runs campaigns on real actors in this process.</summary>
internal static class Runs
{
    public const string Sweep = """
        name: sweep
        sweep: {load: {from: 0.1, to: 0.9, count: 50}, w: [1, 2, 3, 4]}
        model:
          type: dps
          load: load
          classes: [{share: 1, size: {law: exponential, mean: 2}}, {share: 2, weight: w, size: {law: exponential, mean: 1}}]
        methods: [exact, heavy_traffic]
        """;

    public static async Task<(string Csv, RunProgress Progress)> RunAsync(
        Store store, Campaign campaign, RunOptions? options = null, ConcurrentQueue<string>? notices = null)
    {
        using var deadline = new CancellationTokenSource(Waiting.Deadline);
        RunProgress? progress = null;
        options ??= new RunOptions(Cores: 2);
        var results = await Task.Run(() => CampaignRunner.RunAsync(store, campaign, options, Observe, deadline.Token));
        return (Csv(results), progress!);

        void Observe(RunEvent happened)
        {
            progress = happened as RunProgress ?? progress;
            if (happened is Notice notice)
            {
                notices?.Enqueue(notice.Text);
            }
        }
    }

    public static async Task<(string Csv, RunProgress Progress)> RunAsync(string path, Campaign campaign)
    {
        using var store = Store.Open(path);
        return await RunAsync(store, campaign);
    }

    public static async Task<string> SolveAsync(Campaign campaign)
    {
        using var store = new ScratchStore();
        return (await RunAsync(store, campaign)).Csv;
    }

    public static string Export(string path, string name = "sweep")
    {
        using var store = Store.Open(path);
        return Csv(StoredCampaign.Find(store, name).Results());
    }

    private static string Csv(ResultSet results)
    {
        using var bytes = new MemoryStream();
        CsvTable.Write(results, bytes, CancellationToken.None);
        return Encoding.UTF8.GetString(bytes.ToArray());
    }
}
