using System.Text.Json;
using DpsCluster.Tests;
using YamlDotNet.RepresentationModel;

namespace DpsCluster.Cli.Tests;

/// <summary>
/// Runs the services of docker/compose.yaml without a container engine. Each is a process with network and mount
/// namespaces of its own, and with the entry point, user, command, environment and volumes that the files give it.
/// The machine's PostgreSQL stands in for that image.
/// </summary>
public sealed class ComposeTests : IDisposable
{
    private static readonly ILookup<string, string> Image = File.ReadLines(Repository.PathOf("docker/Dockerfile"))
        .Select(line => line.Split(' ', 2)).ToLookup(words => words[0], words => words[^1]);

    private readonly Workspace _workspace = new();

    [Fact]
    public void The_compose_file_runs_a_campaign_under_tls_and_leaves_its_results_on_the_host()
    {
        Needs.That(Child.Find("docker-compose") is not null, "docker-compose, to read the compose file");
        string postgresPrograms = Postgres.Programs();
        using var network = new PrivateNetwork();
        var services = ReadServices();
        string[] hostNames = ["setup", "postgres", "coordinator", "worker1", "worker2"];
        var hosts = hostNames.ToDictionary(name => name, _ => network.Add());
        _workspace.Folder.Write("hosts", string.Concat(hosts.Select(host => $"{host.Value.Address} {host.Key}\n")));

        Start(services["setup"], hosts["setup"]).Succeeds();
        var database = Start(services["postgres"], hosts["postgres"], "65534:65534",
        [
            "sh", "-ec",
            $"""
            cd /srv/data; mkdir -p pg
            {postgresPrograms}/initdb -D pg -U "$POSTGRES_USER" -A scram-sha-256 --pwfile "$POSTGRES_PASSWORD_FILE" --no-sync >&2
            echo "CREATE DATABASE $POSTGRES_USER" | {postgresPrograms}/postgres --single -D pg postgres >&2
            echo 'host all all all scram-sha-256' >> pg/pg_hba.conf
            exec {postgresPrograms}/postgres -D pg -h '*' -k ''
            """,
        ]);
        try
        {
            database.Says("ready to accept connections");
            Child.Run(hosts["postgres"].Runs([.. Words(services["postgres"]["healthcheck"]["test"]).Skip(1)]));
            Child[] workers = [Start(services["worker"], hosts["worker1"]), Start(services["worker"], hosts["worker2"])];
            Array.ForEach(workers, worker => worker.Says("waiting for the coordinator"));
            Start(services["coordinator"], hosts["coordinator"]).Succeeds().Says("--tls");

            Assert.Equal(Sample.Expected, File.ReadAllText(_workspace.Folder["docker/results/results.csv"]));
            Assert.All(workers, worker => worker.Says("the campaign is finished"));
            var secrets = Directory.GetFiles(_workspace.Folder["worker-secrets"]).Select(Path.GetFileName).Order();
            Assert.Equal(["ca.pem", "worker.key", "worker.pem"], secrets);
            Assert.NotEqual("0", Image["USER"].Single().Split(':')[0]);
        }
        finally
        {
            database.Interrupt();
            database.Finish();
        }
    }

    public void Dispose() => _workspace.Dispose();

    private static IEnumerable<string> Words(YamlNode list) => ((YamlSequenceNode)list).Select(word => word.ToString());

    /// <summary>The services as Compose itself checks and expands them, from a copy of docker/.</summary>
    private YamlNode ReadServices()
    {
        Directory.CreateDirectory(_workspace.Folder["docker/results"]);
        foreach (string file in Directory.GetFiles(Repository.PathOf("docker")))
        {
            File.Copy(file, _workspace.Folder[$"docker/{Path.GetFileName(file)}"]);
        }

        Sample.WriteTo(_workspace);
        Child.Run("chmod", "a+rx", _workspace.Folder.Root);
        var config = _workspace.Launch(
            [
                "env", $"CAMPAIGNS={_workspace.Folder.Root}", $"CAMPAIGN={Sample.File}",
                "docker-compose", "-f", "docker/compose.yaml", "config",
            ]);
        var yaml = new YamlStream();
        yaml.Load(new StringReader(config.Succeeds().Output));
        return yaml.Documents[0].RootNode["services"];
    }

    private Child Start(YamlNode node, PrivateNetwork.Host host, string? user = null, string[]? command = null)
    {
        var service = ((YamlMappingNode)node).ToDictionary(entry => entry.Key.ToString(), entry => entry.Value);
        string folder = Image["WORKDIR"].Last(), program = Image["COPY"].Last().Split(' ')[^1];
        List<string> script =
        [
            "set -e", "mount -t tmpfs none /srv", $"mkdir -p {folder} /srv/data /srv/tool", "chmod 777 /srv/data",
            $"mount --bind '{AppContext.BaseDirectory}' /srv/tool", $"mount --bind '{_workspace.Folder["hosts"]}' /etc/hosts",
            $"mount -t tmpfs none {Path.GetDirectoryName(program)}", $"ln -s /srv/tool {program}",
        ];
        foreach (var volume in (YamlSequenceNode)service["volumes"])
        {
            // Compose 1 prints a volume as text, and Compose 2 as a mapping.
            string[] parts = volume is YamlMappingNode
                ? [$"{volume["source"]}", $"{volume["target"]}"]
                : volume.ToString().Split(':');
            string source = _workspace.Folder[parts[0]];
            if (parts[1].StartsWith("/srv/", StringComparison.Ordinal))
            {
                script.Add(File.Exists(source) ? $"touch {parts[1]}" : $"mkdir -p '{source}' {parts[1]}");
                script.Add($"mount --bind {(parts[^1] == "ro" ? "-o ro" : "")} '{source}' {parts[1]}");
            }
        }

        string[] ids = (user ?? service.GetValueOrDefault("user")?.ToString() ?? Image["USER"].Single()).Split(':');
        script.Add($"cd {folder}");
        script.Add($"export {Image["ENV"].Single()}");
        script.Add($"exec setpriv --reuid {ids[0]} --regid {ids[1]} --clear-groups \"$@\"");
        var environment = service.GetValueOrDefault("environment") as YamlMappingNode ?? [];
        return _workspace.Launch(host.Runs(
        [
            "sh", "-c", string.Join('\n', script), "sh", "env", "HOME=/srv/data",
            .. environment.Select(variable => $"{variable.Key}={variable.Value}"),
            .. command ?? (service.TryGetValue("entrypoint", out var entry)
                ? Words(entry)
                : JsonSerializer.Deserialize<string[]>(Image["ENTRYPOINT"].Single())!),
            .. service.TryGetValue("command", out var arguments) ? Words(arguments) : [],
        ]));
    }
}
