using System.Text.Json.Nodes;

namespace DpsCluster.Cli.Tests;

public class JoiningTests
{
    [Theory]
    [InlineData(StoreKind.Sqlite)]
    [InlineData(StoreKind.Postgres)]
    public void Three_workers_join_late_with_no_file_and_no_store(StoreKind store)
    {
        using var cluster = new TestCluster(store);
        cluster.RunPatiently().Says("waiting for workers");
        Sample.DeleteFrom(cluster.Workspace);
        Child[] workers = [cluster.FrozenWorker("--once"), cluster.FrozenWorker("--once"), cluster.FrozenWorker("--once")];
        cluster.Coordinator.Says($":{workers[0].Id}: 1 core,");
        Array.ForEach(workers, worker => worker.Thaw());

        cluster.EndsLikeOneMachine();
        Assert.All(workers, worker => worker.Succeeds());
        string report = cluster.Workspace.Run("status", Sample.Name, "--json", "--store", cluster.Store).Output;
        var nodes = JsonNode.Parse(report)!["nodes"]!.AsArray();
        Assert.Equal(3, nodes.Count);
        Assert.Equal(Sample.Points, nodes.Sum(node => (int)node!["points"]!));
    }

    [Fact]
    public void Under_tls_only_a_worker_of_the_same_authority_gets_work_and_the_others_are_told_why()
    {
        using var cluster = new TestCluster(StoreKind.Sqlite);
        var workspace = cluster.Workspace;
        workspace.Run("certs", "ours");
        workspace.Run("certs", "theirs");
        cluster.Run("--tls", "ours").Says("listening");

        cluster.Worker().ExitsWith(1).Says("needs a certificate");
        cluster.Worker("--tls", "theirs").ExitsWith(1).Says("from another authority");
        Assert.Equal(0, workspace.Await(cluster.Coordinator, Sample.Name, cluster.Store, _ => true).Totals.Done);

        // It dials another name than the one that the coordinator advertises.
        File.Delete(workspace.Folder["ours/ca.key"]);
        string alias = cluster.Address.Replace("127.0.0.1", "localhost", StringComparison.Ordinal);
        workspace.Start("worker", "--join", alias, "--tls", "ours");
        cluster.EndsLikeOneMachine();
    }

    [Fact]
    public void A_worker_with_tls_is_told_that_its_coordinator_has_none()
    {
        using var cluster = new TestCluster(StoreKind.Sqlite);
        cluster.Workspace.Run("certs", "certs");
        cluster.Run().Says("listening");
        cluster.Worker("--tls", "certs").ExitsWith(1).Says("does not use TLS");
    }

    [Fact]
    public void Listening_beyond_loopback_needs_tls_or_consent()
    {
        using var workspace = new Workspace();
        Sample.WriteTo(workspace);
        workspace.Start("run", Sample.File, "--listen", "0.0.0.0:0").ExitsWith(2).Says("--insecure");
        Assert.False(File.Exists(workspace.Folder["dps.db"]));
    }

    [Fact]
    public void No_port_is_open_without_listen()
    {
        using var network = new PrivateNetwork();
        using var workspace = new Workspace();
        var host = network.Add();
        Sample.WriteTo(workspace);
        foreach (bool listens in (bool[])[false, true])
        {
            string store = $"{listens}.db";
            string[] listening = listens ? ["--listen", "127.0.0.1:4053"] : [];
            var run = workspace.Launch(
                host.Runs([Child.Dps, "run", Sample.File, "--workers", "1", "--store", store, .. listening]));
            workspace.Await(run, Sample.Name, store, status => Sample.Work(status) > 0);
            Assert.Equal(listens, Child.Run(host.Runs("ss", "-Hltun")).Length > 0);
            run.Kill();
        }
    }
}
