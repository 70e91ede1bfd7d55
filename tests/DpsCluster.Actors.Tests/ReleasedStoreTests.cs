using System.IO.Compression;
using DpsCluster.Tests;
using static DpsCluster.Campaigns.Tests.Typed;

namespace DpsCluster.Actors.Tests;

/// <summary>
/// tests/stores holds a store of each format, as its release wrote it, with that release's exports. They are never written again.
/// Each has a finished campaign, "whole", that changed once and reads a trace, and one that was killed, "killed".
/// </summary>
public sealed class ReleasedStoreTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public static TheoryData<int> Formats => [.. Enumerable.Range(1, EventFrame.FormatVersion)];

    [Theory]
    [MemberData(nameof(Formats))]
    public async Task A_released_store_exports_what_it_did_and_its_campaigns_go_on(int format)
    {
        string released = Repository.PathOf($"tests/stores/format-{format}"), path = _folder["dps.db"];
        await using (var packed = new GZipStream(File.OpenRead($"{released}/dps.db.gz"), CompressionMode.Decompress))
        await using (var file = File.Create(path))
        {
            await packed.CopyToAsync(file);
        }

        Assert.Equal(await File.ReadAllTextAsync($"{released}/whole.csv"), Runs.Export(path, "whole"));
        Assert.Equal(await File.ReadAllTextAsync($"{released}/killed.csv"), Runs.Export(path, "killed"));

        using var store = Store.Open(path);
        var killed = StoredCampaign.Find(store, "killed");
        Assert.False(killed.Results().Totals.IsComplete);

        // A formula of a later revision is computed again, so it is the finished points' simulations that must be reused.
        var finished = Parse(killed.Latest.Campaign.Text, "name=killed", "methods=[simulation]", "sweep.load=[0.1, 0.2]");
        Assert.Equal(2, (await Runs.RunAsync(store, finished)).Progress.Reused);

        var resumed = await Runs.RunAsync(store, killed.Parse(killed.Latest));
        Assert.Equal((true, 0), (resumed.Progress.Totals.IsComplete, resumed.Progress.Totals.Failed));
        Assert.StartsWith(await File.ReadAllTextAsync($"{released}/killed.csv"), resumed.Csv, StringComparison.Ordinal);
    }

    public void Dispose() => _folder.Dispose();
}
