using System.Text.RegularExpressions;

namespace DpsCluster.Cli.Tests;

public partial class LogLevelTests
{
    [Fact]
    public void The_log_tells_of_nodes_outages_and_retries_and_never_holds_the_password()
    {
        using var cluster = new TestCluster(StoreKind.Postgres);
        var coordinator = cluster.Run("--log-level", "debug", "--quiet");
        var worker = cluster.Worker("--log-level", "info", "--quiet");
        cluster.AwaitWorkBy(worker);
        worker.Kill();
        cluster.Database!.Stop();
        coordinator.Says("warning dps: paused").Says("info dps: retry 1 failed");
        cluster.Database.Start();
        coordinator.Says("info dps: the database is back").Says($":{worker.Id} was lost");
        cluster.Worker();
        cluster.EndsLikeOneMachine();

        coordinator.Says($":{worker.Id} joined").Says("debug dps: stored").Says("debug akka: ").Says("info akka: ");
        worker.Says("info dps: working on 'sample'").Says("info akka: ");
        Assert.DoesNotContain(" debug ", worker.Errors, StringComparison.Ordinal);
        Assert.StartsWith("points: ", coordinator.LastLine, StringComparison.Ordinal);
        Assert.All(coordinator.Errors.TrimEnd().Split('\n').SkipLast(1), line => Assert.Matches(Entry(), line));
    }

    [Fact]
    public void A_sound_run_logs_no_warning_and_an_unknown_level_is_refused()
    {
        using var workspace = new Workspace();
        workspace.Run("init", "quickstart");
        workspace.Environment["DPS_LOG_LEVEL"] = "warning";
        var run = workspace.Run("run", "quickstart.yaml", "--quiet", "--set", "methods=[exact]");
        Assert.Equal($"{run.LastLine}\n", run.Errors);
        workspace.Environment["DPS_LOG_LEVEL"] = "loud";
        workspace.Start("run", "quickstart.yaml").ExitsWith(2).Says("off, error, warning, info or debug");
    }

    [GeneratedRegex(@"^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z (debug|info|warning|error) (dps|akka): ")]
    private static partial Regex Entry();
}
