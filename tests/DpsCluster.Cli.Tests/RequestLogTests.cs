using System.Text;

namespace DpsCluster.Cli.Tests;

public class RequestLogTests
{
    private const string Campaign = """
        name: site
        sweep: {w: [1, 2, 4, 8], d: [dps, gps, srpt]}
        model:
          discipline: d
          log: {file: access.csv, time: at, class: tenant, size: ms / 1000, where: "url != '/secret-health'"}
          classes: [{name: "=gold", weight: w}]
        metrics: [mean_sojourn, p99]
        """;

    [Fact]
    public void A_campaign_resumes_on_a_cluster_without_its_log_and_stores_no_unused_column()
    {
        using var workspace = WithLog();
        string expected = workspace.Run("solve", "site.yaml").Output, address = $"127.0.0.1:{Workspace.FreePort()}";
        var first = workspace.Start("run", "site.yaml", "--listen", address, "--workers", "0").Says("waiting for workers");
        workspace.Await(first, "site", "dps.db", _ => true);
        first.Kill();
        File.Delete(workspace.Folder["access.csv"]);

        var second = workspace.Start("resume", "site", "--listen", address, "--workers", "0");
        workspace.Start("worker", "--join", address, "--workers", "1", "--once");
        second.Succeeds();
        Assert.Equal(expected, workspace.Run("export", "site").Output);
        string stored = string.Concat(
            Directory.GetFiles(workspace.Folder.Root, "dps.db*")
                .Select(file => Encoding.Latin1.GetString(File.ReadAllBytes(file))));
        Assert.Contains("=gold", stored);
        Assert.All(["203.0.113.", "/user/", "client_address"], secret => Assert.DoesNotContain(secret, stored));
    }

    [Fact]
    public void Plan_shows_what_it_understood_and_jobs_shows_each_job()
    {
        using var workspace = WithLog();
        string plan = workspace.Run("plan", "site.yaml").Output;
        Assert.Contains("log: 4,001 jobs, span 80, load 0.5001, 0 rows skipped", plan);
        Assert.Contains("class bulk: 2,000 jobs, rate 25, mean size 0.01, load 0.25", plan);

        // The first job shares the core with the second from 5 ms on.
        Assert.Equal(
            "job,class,arrival,size,sojourn\n0,'=gold,0,0.01,0.015\n", workspace.Run("jobs", "site.yaml", "--count", "1").Output);
        workspace.Run("jobs", "site.yaml", "--point", "11", "--out", "jobs.csv");
        Assert.Equal(4002, File.ReadLines(workspace.Folder["jobs.csv"]).Count());
        workspace.Start("jobs", "site.yaml", "--point", "12").ExitsWith(2).Says("from 0 to 11");
    }

    private static Workspace WithLog()
    {
        var workspace = new Workspace();
        File.WriteAllText(workspace.Folder["site.yaml"], Campaign);
        File.WriteAllLines(
            workspace.Folder["access.csv"],
            Enumerable.Range(0, 4001).Select(i => FormattableString.Invariant(
                $"{(20 * i - (i % 4 == 1 ? 15 : 0)) / 1e3},203.0.113.{i % 200},/user/{i},{(i % 2 == 0 ? "=gold" : "bulk")},10"))
                .Prepend("at,client_address,url,tenant,ms"));
        return workspace;
    }
}
