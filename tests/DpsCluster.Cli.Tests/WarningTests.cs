namespace DpsCluster.Cli.Tests;

public sealed class WarningTests : IDisposable
{
    private readonly Workspace _workspace = new();

    public WarningTests() => _workspace.Folder.Write(
        "c.yaml", "sweep: {w: [1]}\nmodel: {classes: [{load: 0.5, size: {law: exponential, mean: w}}]}");

    [Fact]
    public void Every_command_that_reads_a_campaign_warns_first()
    {
        string[][] commands =
            [["plan", "c.yaml"], ["jobs", "c.yaml"], ["solve", "c.yaml", "--quiet"], ["run", "c.yaml"], ["resume", "c"]];
        Assert.All(commands, command => Assert.StartsWith(
            "warning: --set sweep.w=1,4: '1,4' is read as the one number 1.4.",
            _workspace.Run([.. command, .. command[0] == "resume" ? [] : new[] { "--set", "sweep.w=1,4" }]).Errors,
            StringComparison.Ordinal));
    }

    [Fact]
    public void Many_warnings_are_cut_short()
    {
        var unused = Enumerable.Range(0, 30).SelectMany(axis => new[] { "--set", $"sweep.x{axis}=1" });
        string[] lines = _workspace.Run(["plan", "c.yaml", .. unused]).Errors.TrimEnd().Split('\n');
        Assert.Equal((9, "warning: and 22 more"), (lines.Length, lines[^1]));
    }

    [Fact]
    public void Resume_keeps_an_override_that_was_given_twice()
    {
        _workspace.Run("run", "c.yaml", "--set", "sweep.w=3", "--set", "sweep.w=5", "--set", "sweep.w=3");
        _workspace.Run("resume", "c", "--set", "seed=2");
        Assert.StartsWith("0,3,", _workspace.Run("export", "c").Output.Split('\n')[1], StringComparison.Ordinal);
    }

    public void Dispose() => _workspace.Dispose();
}
