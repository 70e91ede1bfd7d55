using System.Net;
using System.Net.Sockets;
using DpsCluster.Actors;
using DpsCluster.Tests;

namespace DpsCluster.Cli.Tests;

/// <summary>A user's empty folder, and the <c>dps</c> processes started in it.</summary>
internal sealed class Workspace : IDisposable
{
    private readonly List<Child> _children = [];

    public ScratchFolder Folder { get; } = new();

    /// <summary>Variables for the processes started from here on.</summary>
    public Dictionary<string, string> Environment { get; } = [];

    /// <summary>A loopback port that was free a moment ago.</summary>
    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    public Child Start(params string[] arguments) => Launch([Child.Dps, .. arguments]);

    public Child Launch(IEnumerable<string> command)
    {
        var child = new Child(command, Folder.Root, Environment);
        _children.Add(child);
        return child;
    }

    /// <summary>Runs <c>dps</c>, which must succeed.</summary>
    public Child Run(params string[] arguments) => Start(arguments).Succeeds();

    /// <summary>Starts <c>dps serve</c> on a free port, and returns its address on loopback.</summary>
    public string Serve(string host = "127.0.0.1") => SiteOf(Start("serve", "--http", $"{host}:0"));

    /// <summary>The address on loopback of a <c>dps serve</c>, once it listens.</summary>
    public static string SiteOf(Child server)
    {
        string said = server.Says("Ctrl-C").Errors;
        return $"http://127.0.0.1:{said[(said.LastIndexOf(':') + 1)..said.LastIndexOf('/')]}/";
    }

    /// <summary>Runs a shell script in which <c>$0</c> is the tool.</summary>
    public Child Shell(string script, params string[] prefix)
    {
        Needs.Unix();
        return Launch([.. prefix, "sh", "-c", script, Child.Dps]);
    }

    /// <summary>Runs <c>dps</c> on a pseudo-terminal. Its output is then the screen, with both streams.</summary>
    public Child OnTerminal(string arguments, int columns)
    {
        Needs.That(OperatingSystem.IsLinux() && Child.Find("script") is not null, "util-linux's script, for a terminal");
        return Shell($"script -qec \"stty cols {columns} rows 40; '$0' {arguments}\" /dev/null").Succeeds();
    }

    /// <summary>Where a campaign stands, read without the delay of starting a process; null until it is stored.</summary>
    public CampaignStatus? Status(string name, string store = "dps.db")
    {
        using var opened = Store.Open(store.Contains("://", StringComparison.Ordinal) ? store : Folder[store]);
        return new StoreFollower(opened).Read(CampaignId.Of(name), CancellationToken.None);
    }

    /// <summary>Waits until a running campaign's status meets a condition.</summary>
    public CampaignStatus Await(Child coordinator, string name, string store, Func<CampaignStatus, bool> condition)
    {
        CampaignStatus? status = null;
        bool met = false;
        Waiting.Until(
            () => coordinator.HasExited | (met = (status = Status(name, store)) is not null && condition(status)),
            () => $"progress. {string.Join("\n---\n", _children.Select(child => child.Errors))}");
        Assert.True(met, $"The coordinator ended first. It said:\n{coordinator.Errors}");
        return status!;
    }

    public void Dispose()
    {
        _children.ForEach(child => child.Dispose());
        Folder.Dispose();
    }
}
