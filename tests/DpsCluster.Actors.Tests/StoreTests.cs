using System.Buffers.Binary;
using System.IO.Hashing;
using DpsCluster.Campaigns;
using DpsCluster.Queueing;
using DpsCluster.Tests;
using Microsoft.Data.Sqlite;
using static DpsCluster.Campaigns.Tests.Typed;

namespace DpsCluster.Actors.Tests;

public sealed class StoreTests : IDisposable
{
    private const string Results = "persistence_id LIKE 'dps-results-%'", History = "persistence_id LIKE 'dps-campaign-%'";

    private readonly ScratchFolder _folder = new();

    /// <summary>The path holds what would break a connection string or HOCON if it were not quoted.</summary>
    private string Path => _folder["it's ${a};b=c.db"];

    [Fact]
    public async Task A_changed_file_takes_over_the_name_and_destroys_nothing()
    {
        var first = await Runs.RunAsync(Path, Parse(Runs.Sweep));
        var wider = Parse(Runs.Sweep, "sweep.w=[1, 2, 2.5, 3, 4]");
        var second = await Runs.RunAsync(Path, wider);
        Assert.Equal((50, 200), (second.Progress.Computed, second.Progress.Reused));
        Assert.Equal(await Runs.SolveAsync(wider), Runs.Export(Path));

        var back = await Runs.RunAsync(Path, Parse(Runs.Sweep));
        Assert.Equal((0, 200), (back.Progress.Computed, back.Progress.Reused));
        Assert.Equal(first.Csv, Runs.Export(Path));
    }

    [Fact]
    public async Task Two_campaigns_write_one_store_at_once_under_any_names()
    {
        string[] names = ["Robert'); DROP TABLE journal; --", "ünïcode %_ / name"];
        var runs = await Task.WhenAll(names.Select((name, i) =>
            Runs.RunAsync(Path, Parse(Runs.Sweep, $"name=\"{name}\"", $"sweep.w=[{i + 1}]"))));
        Assert.Equal(runs.Select(run => run.Csv), names.Select(name => Runs.Export(Path, name)));
        using var store = Store.Open(Path);
        Assert.Equal(names, StoredCampaign.All(store).Select(campaign => campaign.Latest.Name));
    }

    [Fact]
    public async Task Running_again_retries_the_failed_points_alone()
    {
        var campaign = Parse(Runs.Sweep, "methods=[exact]");
        var failing = await Runs.RunAsync(Path, campaign with { Methods = [new FailsAtWeightTwo()] });
        Assert.Equal(50, failing.Progress.Totals.Failed);

        var retried = await Runs.RunAsync(Path, campaign);
        Assert.Equal((50, 150, 0), (retried.Progress.Computed, retried.Progress.Reused, retried.Progress.Totals.Failed));
        Assert.Equal(await Runs.SolveAsync(campaign), Runs.Export(Path));
    }

    [Fact]
    public async Task A_point_that_lacks_memory_only_beside_others_does_not_fail()
    {
        var campaign = Parse(Runs.Sweep, "methods=[exact]");
        var greedy = new FitsOnlyAlone();
        Assert.Equal(await Runs.SolveAsync(campaign), await Runs.SolveAsync(campaign with { Methods = [greedy] }));
        Assert.NotEqual(0, greedy.Shortages);
    }

    [Theory]
    [InlineData($"DELETE FROM journal WHERE {Results} AND sequence_number = 3")]
    [InlineData($"DELETE FROM journal WHERE {Results} AND sequence_number > 3")]
    [InlineData($"DELETE FROM journal WHERE {Results}")]
    [InlineData($"DELETE FROM journal WHERE {History}")]
    [InlineData($"DELETE FROM journal WHERE {History} AND sequence_number = 1")]
    [InlineData($"UPDATE journal SET message = substr(message, 1, 40) WHERE {Results} AND sequence_number = 3")]
    [InlineData($"UPDATE journal SET message = 'text' WHERE {Results} AND sequence_number = 3")]
    [InlineData($"UPDATE journal SET manifest = 'slice-stored' WHERE {Results} AND sequence_number = 3")]
    public async Task A_store_that_lost_or_changed_an_event_is_reported_as_damaged(string damage)
    {
        await Runs.RunAsync(Path, Parse(Runs.Sweep));
        Execute(damage);
        Assert.Contains("is damaged", Assert.Throws<RunException>(() => Runs.Export(Path)).Message, StringComparison.Ordinal);
        await Assert.ThrowsAsync<RunException>(() => Runs.RunAsync(Path, Parse(Runs.Sweep)));
    }

    [Fact]
    public async Task No_damage_to_the_file_gives_a_different_export()
    {
        string whole = (await Runs.RunAsync(Path, Parse(Runs.Sweep, "sweep.load.count=500"))).Csv;
        byte[] sound = await File.ReadAllBytesAsync(Path);
        var random = new Random(1);
        int refused = 0;
        for (int trial = 0; trial < 150; trial++)
        {
            byte[] bytes = [.. sound];
            int at = random.Next(bytes.Length);
            switch (trial % 3)
            {
                case 0:
                    bytes = bytes[..at];
                    break;
                case 1:
                    bytes[at] ^= (byte)(1 << random.Next(8));
                    break;
                default:
                    bytes.AsSpan(at, Math.Min(4096, bytes.Length - at)).Clear();
                    break;
            }

            await File.WriteAllBytesAsync(_folder[$"{trial}.db"], bytes);
            try
            {
                Assert.Equal(whole, Runs.Export(_folder[$"{trial}.db"]));
            }
            catch (Exception clear) when (clear is RunException or InputException)
            {
                refused++;
            }
        }

        Assert.InRange(refused, 50, 150);
    }

    [Fact]
    public async Task A_store_of_a_later_format_is_refused_with_the_remedy()
    {
        await Runs.RunAsync(Path, Parse(Runs.Sweep));
        byte[] frame = [EventFrame.FormatVersion + 1, .. new byte[sizeof(ulong)]];
        ulong checksum = XxHash3.HashToUInt64(frame.AsSpan(0, 1), (long)XxHash3.HashToUInt64("run-ended"u8));
        BinaryPrimitives.WriteUInt64LittleEndian(frame.AsSpan(1), checksum);
        Execute($"UPDATE journal SET message = x'{Convert.ToHexString(frame)}' WHERE manifest = 'run-ended'");
        Assert.Contains("Upgrade dps", Assert.Throws<RunException>(() => Runs.Export(Path)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_file_that_is_no_store_is_left_as_it_is()
    {
        string notes = _folder.Write("notes.txt", new string('x', 5000));
        var refusal = await Assert.ThrowsAsync<RunException>(() => Runs.RunAsync(notes, Parse(Runs.Sweep)));
        Assert.Contains("not a dps store", refusal.Message, StringComparison.Ordinal);
        Assert.Equal(new string('x', 5000), await File.ReadAllTextAsync(notes));
    }

    [Fact]
    public async Task Another_programs_table_named_journal_is_called_that_and_left_as_it_is()
    {
        Execute("CREATE TABLE Journal (day, entry); INSERT INTO Journal VALUES (1, 'rain')");
        byte[] before = await File.ReadAllBytesAsync(Path);
        RunException[] refusals =
        [
            await Assert.ThrowsAsync<RunException>(() => Runs.RunAsync(Path, Parse(Runs.Sweep))),
            Assert.Throws<RunException>(() => Runs.Export(Path)),
        ];
        Assert.All(refusals, refusal => Assert.Contains("table named journal that is not a dps store", refusal.Message));
        Assert.Equal(before, await File.ReadAllBytesAsync(Path));
    }

    public void Dispose() => _folder.Dispose();

    private void Execute(string sql)
    {
        var settings = new SqliteConnectionStringBuilder { DataSource = Path, Pooling = false };
        using var connection = new SqliteConnection(settings.ConnectionString);
        connection.Open();
        using var command = new SqliteCommand(sql, connection);
        Assert.NotEqual(0, command.ExecuteNonQuery());
    }

    private sealed class FitsOnlyAlone() : Formula("exact", MethodKind.Exact, Methods.Exact.Revision)
    {
        private int _inside;

        public int Shortages { get; private set; }

        public override void Evaluate(
            QueueModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel)
        {
            bool crowded = Interlocked.Increment(ref _inside) > 1;
            Shortages += crowded ? 1 : 0;
            Waiting.Until(() => Shortages > 0, () => "a second thread");
            Interlocked.Decrement(ref _inside);
            Methods.ExactFormula.Evaluate(crowded ? throw new InsufficientMemoryException() : model, queries, answers, cancel);
        }
    }

    private sealed class FailsAtWeightTwo() : Formula("exact", MethodKind.Exact, Methods.Exact.Revision)
    {
        public override void Evaluate(
            QueueModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel) =>
            Methods.ExactFormula.Evaluate(
                model.Classes[1].Weight == 2 ? throw new InvalidOperationException() : model, queries, answers, cancel);
    }
}
