using DpsCluster.Tests;
using YamlDotNet.RepresentationModel;
using static DpsCluster.Cli.Tests.ContainerHosts;

namespace DpsCluster.Cli.Tests;

/// <summary>Runs the services of docker/compose.yaml, with the commands, variables and volumes that it gives them.</summary>
public sealed class ComposeTests
{
    [Fact]
    public void The_compose_file_runs_a_campaign_under_tls_serves_its_page_and_leaves_its_results_on_the_host()
    {
        Needs.That(Child.Find("docker-compose") is not null, "docker-compose, to read the compose file");
        using var hosts = new ContainerHosts("setup", "postgres", "page", "coordinator", "worker1", "worker2");
        var folder = hosts.Workspace.Folder;
        var services = ReadServices(hosts.Workspace);
        Child Start(string name, string number = "") => hosts.Start(name + number, ContainerOf(services[name]));
        void AwaitHealth(string name, string number = "") => hosts.AwaitSuccess(
            name + number, ContainerOf(services[name]).Running(services[name]["healthcheck"]["test"].Words()[1..]));

        Start("setup").Succeeds();
        hosts.StartPostgres("postgres", ContainerOf(services["postgres"]));
        AwaitHealth("postgres");
        Start("page");
        AwaitHealth("page");
        Child[] workers = [Start("worker", "1"), Start("worker", "2")];
        Array.ForEach(workers, worker => worker.Says("waiting for the coordinator"));
        AwaitHealth("worker", "1");
        var coordinator = Start("coordinator");
        AwaitHealth("coordinator");
        coordinator.Succeeds().Says("--tls");

        Assert.Equal(Sample.Expected, File.ReadAllText(folder["docker/results/results.csv"]));
        Assert.All(workers, worker => worker.Says("the campaign is finished"));
        var secrets = Directory.GetFiles(folder["worker-secrets"]).Select(Path.GetFileName).Order();
        Assert.Equal(["ca.pem", "worker.key", "worker.pem"], secrets);

        // Compose 1 prints a port as text, and Compose 2 as a mapping.
        var port = services["page"]["ports"].Items().Single();
        string[] parts = port is YamlMappingNode
            ? [$"{port["host_ip"]}", $"{port["target"]}"]
            : $"{port}".Split('/')[0].Split(':');
        Assert.Equal("127.0.0.1", parts[0]);
        string token = File.ReadAllText(folder["page-secrets/token"]);
        Assert.Contains("\"complete\"", hosts.Get("page", parts[^1], "/api/campaigns", token));
        Assert.Equal("build", services["setup"]["pull_policy"].ToString());
    }

    /// <summary>The services as Compose itself checks and expands them, from a copy of docker/.</summary>
    private static YamlNode ReadServices(Workspace workspace)
    {
        Directory.CreateDirectory(workspace.Folder["docker/results"]);
        foreach (string file in Directory.GetFiles(Repository.PathOf("docker")))
        {
            File.Copy(file, workspace.Folder[$"docker/{Path.GetFileName(file)}"]);
        }

        var config = workspace.Launch(
            [
                "env", $"CAMPAIGNS={workspace.Folder.Root}", $"CAMPAIGN={Sample.File}",
                "docker-compose", "-f", "docker/compose.yaml", "config",
            ]);
        return YamlNodes.Parse(config.Succeeds().Output).Single()["services"];
    }

    private static Container ContainerOf(YamlNode service) => new(
        service.Find("entrypoint")?.Words(),
        service.Find("command").Words(),
        [.. ((YamlMappingNode?)service.Find("environment") ?? []).Select(variable => $"{variable.Key}={variable.Value}")],
        [.. service["volumes"].Items().Select(MountOf)],
        service.Find("user")?.ToString());

    // Compose 1 prints a volume as text, and Compose 2 as a mapping.
    private static Mount MountOf(YamlNode volume) => volume is YamlScalarNode && $"{volume}".Split(':') is var parts
        ? new(parts[0], parts[1], parts[^1] == "ro")
        : new($"{volume["source"]}", $"{volume["target"]}", volume.Find("read_only") is not null);
}
