using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace DpsCluster.Cli.Tests;

public sealed partial class ResumeTests : IDisposable
{
    private readonly Workspace _workspace = new();

    public ResumeTests() => Sample.WriteTo(_workspace);

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void Killed_again_and_again_a_campaign_exports_the_bytes_of_an_unbroken_run(int workers)
    {
        var random = new Random(workers);
        var run = _workspace.Start("run", Sample.File, "--workers", $"{workers}");
        long work = Sample.Work(_workspace.Await(run, Sample.Name, "dps.db", _ => true));
        Sample.DeleteFrom(_workspace);
        for (int kills = 0; kills < 6; kills++)
        {
            // Every third kill falls somewhere in the start-up, the others somewhere in the work.
            if (kills % 3 != 2)
            {
                work = Sample.Work(_workspace.Await(run, Sample.Name, "dps.db", status => Sample.Work(status) > work));
            }

            Thread.Sleep(random.Next(kills % 3 == 2 ? 1200 : 60));
            run.Kill();
            Assert.Equal("interrupted", _workspace.Status(Sample.Name)!.State);
            run = _workspace.Start("resume", Sample.Name, "--workers", $"{workers}");
        }

        Assert.NotEqual(0, Tally(run.Succeeds()).Reused);
        Assert.Equal(Sample.Expected, _workspace.Run("export", Sample.Name).Output);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_signal_stops_a_run_which_says_how_to_carry_on(bool controlC)
    {
        var run = _workspace.Start("run", Sample.File, "--workers", "1", "--store", "my store.db", "--quiet");
        _workspace.Await(run, Sample.Name, "my store.db", status => status.Totals.Done > 0);
        (controlC ? run.Interrupt : (Action)run.Terminate)();

        run.ExitsWith(130).Says("dps resume sample --store 'my store.db' --workers 1");
        Assert.InRange(Tally(run).Computed, 0, _workspace.Status(Sample.Name, "my store.db")!.Totals.Done);
    }

    [Fact]
    public void While_a_run_writes_status_and_export_work_and_a_second_run_is_refused()
    {
        var run = _workspace.Start("run", Sample.File, "--workers", "1");
        _workspace.Await(run, Sample.Name, "dps.db", status => status.Totals.Done > 3);
        var (status, export) = (_workspace.Start("status", Sample.Name, "--json"), _workspace.Start("export", Sample.Name));
        var json = JsonNode.Parse(status.Succeeds().Output)!;
        export.Succeeds().Says("is not finished");
        run.Freeze();
        _workspace.Start("run", Sample.File).ExitsWith(1).Says("already running");
        run.Thaw();

        Assert.Equal(("sample", "running", Sample.Points), ((string)json["name"]!, (string)json["state"]!, (int)json["points"]!));
        Assert.InRange((int)json["points_done"]!, 4, Sample.Points - 1);
        Assert.ProperSubset(Sample.Expected.Split('\n').ToHashSet(), export.Output.Split('\n').ToHashSet());
        Assert.Equal((Sample.Points, 0), Tally(run.Succeeds()));
        Assert.Equal(Sample.Expected, _workspace.Run("export", Sample.Name).Output);
        Assert.Equal((0, Sample.Points), Tally(_workspace.Run("run", Sample.File, "--quiet")));
    }

    [Fact]
    public void A_full_disk_is_a_clear_error_and_the_run_carries_on_once_there_is_room()
    {
        Needs.Namespaces("mount");
        _workspace.Folder.Write("large.yaml", """
            sweep: {load: {from: 0.1, to: 0.9, count: 100000}}
            model: {type: dps, load: load, classes: [{share: 1, size: {law: exponential, mean: 1}}]}
            """);
        var script = _workspace.Shell(
            """
            mkdir disk && mount -t tmpfs -o size=1m none disk || exit
            "$0" run large.yaml --store disk/dps.db --quiet; echo "run $?"
            mount -o remount,size=20m disk
            "$0" resume large --store disk/dps.db --quiet; echo "resume $?"
            mount -o remount,size=5m disk
            "$0" export large --store disk/dps.db --out disk/all.csv; echo "export $?"
            ls disk
            mount -o remount,ro disk # as an archive would be
            mkdir 'a%41b ?#' && mount --bind disk 'a%41b ?#' # what a URI must escape
            "$0" export large --store 'a%41b ?#/dps.db' | cksum; "$0" solve large.yaml --quiet | cksum
            """,
            "unshare",
            "--mount");

        string[] lines = script.Succeeds().Output.Split('\n');
        Assert.Equal(["run 1", "resume 0", "export 1", "dps.db"], lines[..4]);
        Assert.Equal(lines[4], lines[5]);
        script.Says("disk/dps.db is full").Says("dps resume large").Says("all.csv was not written");
    }

    [Fact]
    public void An_output_file_that_cannot_be_replaced_is_refused_before_the_run()
    {
        Needs.Namespaces("mount");
        Sample.WriteTo(_workspace);
        string results = _workspace.Folder.Write("results.csv", "old");

        // As a container's volume of one file: it can be written, but not replaced.
        _workspace
            .Shell("""mount --bind results.csv results.csv && "$0" run sample.yaml --out results.csv""", "unshare", "--mount")
            .ExitsWith(2).Says("--out results.csv cannot be written");
        Assert.Equal("old", File.ReadAllText(results));
        Assert.Equal(["results.csv", Sample.File, "sizes.csv"], _workspace.Folder.Names);
    }

    public void Dispose() => _workspace.Dispose();

    private static (long Computed, long Reused) Tally(Child run)
    {
        var line = TallyLine().Match(run.LastLine);
        Assert.True(line.Success, run.Errors);
        return (long.Parse(line.Groups[1].ValueSpan, provider: null), long.Parse(line.Groups[2].ValueSpan, provider: null));
    }

    [GeneratedRegex(@"^points: (\d+) computed, (\d+) reused\r?$")]
    private static partial Regex TallyLine();
}
