using DpsCluster.Tests;
using YamlDotNet.RepresentationModel;
using static DpsCluster.Cli.Tests.ContainerHosts;

namespace DpsCluster.Cli.Tests;

/// <summary>
/// Runs the pods of docker/kubernetes, with the arguments, variables, secrets and probes that the manifests give them.
/// Whether Kubernetes accepts the manifests is for .ci/kubernetes-check.
/// </summary>
public sealed class KubernetesTests : IDisposable
{
    private const string Database = "dps-postgres", Page = "dps-page", Coordinator = "dps-coordinator", Worker = "dps-worker";

    private static readonly YamlNode Kustomization = Read("kustomization.yaml").Single();
    private static readonly YamlNode[] Resources = [.. Kustomization["resources"].Words().SelectMany(Read)];
    private static readonly Dictionary<string, string> Passwords =
        new() { ["database"] = "a-password", ["token"] = "a-token-for-the-page" };

    private readonly ContainerHosts _hosts = new(Database, Page, Coordinator, Worker);

    [Fact]
    public void The_pods_answer_their_probes_and_run_a_campaign_under_tls()
    {
        _hosts.Workspace.Run("certs", "secrets");
        File.Copy(Repository.PathOf("config/quickstart.yaml"), _hosts.Workspace.Folder["campaign.yaml"]);
        GenerateVolumes();

        _hosts.StartPostgres(Database, ContainerOf(Database));
        string[] isReady = SpecOf(Database)["readinessProbe"]["exec"]["command"].Words();
        _hosts.AwaitSuccess(Database, ContainerOf(Database).Running(isReady));
        _hosts.Start(Page, ContainerOf(Page));
        string[] awaitDatabase = Pod(Coordinator)["initContainers"][0]["command"].Words();
        _hosts.Start(Coordinator, ContainerOf(Coordinator).Running(awaitDatabase)).Succeeds();
        var coordinator = _hosts.Start(Coordinator, ContainerOf(Coordinator));
        Probe(Page);
        Probe(Coordinator);
        _hosts.Start(Worker, ContainerOf(Worker));
        Probe(Worker);
        coordinator.Succeeds().Says("--tls");

        string exported = _hosts.Start(Page, ContainerOf(Page).Running("dps", "export", "campaign")).Succeeds().Output;
        Assert.Equal(_hosts.Workspace.Run("solve", "campaign.yaml").Output, exported);
        string port = Resource("Service", Page)["spec"]["ports"][0]["port"].ToString();
        Assert.Contains("\"complete\"", _hosts.Get(Page, port, "/api/campaigns", Passwords["token"]));

        // The hosts have the names of the services, so each service must lead to the pod of its name.
        Assert.All([Database, Page, Coordinator], name =>
        {
            var service = Resource("Service", name)["spec"];
            Assert.Equal(Template(name)["metadata"]["labels"], service["selector"]);
            var exposed = service["ports"].Items().Single();
            Assert.Equal(SpecOf(name)["ports"].Named(exposed["name"])["containerPort"], exposed["port"]);
        });
    }

    public void Dispose() => _hosts.Dispose();

    private static IEnumerable<YamlNode> Read(string file) =>
        YamlNodes.Parse(File.ReadAllText(Repository.PathOf($"docker/kubernetes/{file}")));

    private static YamlNode Resource(string kind, string name) =>
        Resources.Single(resource => $"{resource["kind"]}" == kind && $"{resource["metadata"]["name"]}" == name);

    private static YamlNode Template(string name) => Resources.Where(resource => $"{resource["metadata"]["name"]}" == name)
        .Select(resource => resource["spec"].Find("template")).OfType<YamlNode>().Single();

    private static YamlNode Pod(string name) => Template(name)["spec"];

    private static YamlNode SpecOf(string name) => Pod(name)["containers"].Items().Single();

    private static Container ContainerOf(string name)
    {
        YamlNode container = SpecOf(name), user = Pod(name)["securityContext"];
        var mounts =
            from mount in container["volumeMounts"].Items()
            let volume = Pod(name).Find("volumes")?.Named(mount["name"])
            let source = volume?.Find("secret")?["secretName"] ?? volume?.Find("configMap")?["name"]
            where source is not null
            select new Mount($"{source}", $"{mount["mountPath"]}", ReadOnly: true);
        return new(
            container.Find("command")?.Words(),
            container.Find("args").Words(),
            [.. container["env"].Items().Select(variable => $"{variable["name"]}={ValueOf(variable)}")],
            [.. mounts],
            $"{user["runAsUser"]}:{user["runAsGroup"]}");
    }

    private static string ValueOf(YamlNode variable)
    {
        if (variable.Find("valueFrom")?["secretKeyRef"] is not { } secret)
        {
            return $"{variable["value"]}";
        }

        Assert.Equal(["secrets/passwords.env"], Kustomization["secretGenerator"].Named(secret["name"])["envs"].Words());
        return Passwords[$"{secret["key"]}"];
    }

    /// <summary>A folder for each secret and config map, readable by all as Kubernetes mounts it.</summary>
    private void GenerateVolumes()
    {
        var folder = _hosts.Workspace.Folder;
        foreach (var volume in Kustomization["secretGenerator"].Items().Concat(Kustomization["configMapGenerator"].Items()))
        {
            foreach (string file in volume.Find("files").Words())
            {
                Child.Run("install", "-D", "--mode=644", "--target-directory", folder[$"{volume["name"]}"], folder[file]);
            }
        }
    }

    private void Probe(string name)
    {
        foreach (string kind in new[] { "startupProbe", "readinessProbe", "livenessProbe" })
        {
            var request = SpecOf(name)[kind]["httpGet"];
            _hosts.Get(name, $"{SpecOf(name)["ports"].Named(request["port"])["containerPort"]}", $"{request["path"]}");
        }
    }
}
