namespace DpsCluster.Cli.Tests;

/// <summary>Hosts in network namespaces of their own, joined by a bridge that reaches nothing else.</summary>
internal sealed class PrivateNetwork : IDisposable
{
    private readonly string _switch = $"dps-{Guid.NewGuid().ToString("N")[..8]}";
    private readonly List<Host> _hosts = [];

    public PrivateNetwork()
    {
        Needs.Namespaces("net");
        Child.Run("ip", "netns", "add", _switch);
        Ip(_switch, "link add name bridge type bridge");
        Ip(_switch, "link set dev bridge up");
    }

    public Host Add()
    {
        int number = _hosts.Count + 1;
        var host = new Host($"{_switch}-{number}", $"10.0.0.{number}", $"port{number}");
        Child.Run("ip", "netns", "add", host.Namespace);
        _hosts.Add(host);
        Ip(_switch, $"link add {host.Port} type veth peer name eth0 netns {host.Namespace}");
        Ip(_switch, $"link set {host.Port} master bridge up");
        Ip(host.Namespace, $"address add {host.Address}/24 dev eth0");
        Ip(host.Namespace, "link set eth0 up");
        Ip(host.Namespace, "link set lo up");
        return host;
    }

    /// <summary>Drops a host's packets silently: it sees its own link stay up.</summary>
    public void Cut(Host host) => Ip(_switch, $"link set {host.Port} nomaster");

    public void Heal(Host host) => Ip(_switch, $"link set {host.Port} master bridge");

    public void Dispose()
    {
        _hosts.ForEach(host => Child.Run("ip", "netns", "delete", host.Namespace));
        Child.Run("ip", "netns", "delete", _switch);
    }

    private static void Ip(string inside, string arguments) => Child.Run(["ip", "-n", inside, .. arguments.Split(' ')]);

    internal sealed record Host(string Namespace, string Address, string Port)
    {
        /// <summary>A command as run on this host. It keeps its process id, so signals reach it.</summary>
        public string[] Runs(params string[] command) => ["ip", "netns", "exec", Namespace, .. command];
    }
}
