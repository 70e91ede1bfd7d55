using System.Text.Json.Nodes;
using DpsCluster.Tests;

namespace DpsCluster.Cli.Tests;

public sealed class CommandLineTests : IDisposable
{
    private const string Small = """
        sweep:
          load: [0.25, 0.5]
          sizes:
            "=1+1": {law: exponential, mean: 1}
        model:
          type: dps
          load: load
          classes:
            - {name: "[red]İı", share: 1, size: sizes}
            - {name: api, share: 1, weight: 8, size: {law: exponential, mean: 0.5}}
        methods: [exact, heavy_traffic]
        """;

    private readonly Workspace _workspace = new();

    public CommandLineTests() => _workspace.Folder.Write("small.yaml", Small);

    [Fact]
    public void The_quickstart_ends_with_a_summary_and_outliers_and_solve_gives_the_same_table()
    {
        string quickstart = Repository.PathOf("config/quickstart.yaml");
        var run = _workspace.Run("run", quickstart, "--out", "results.csv");
        run.Says("rows: 576 ok").Says("heavy_traffic");
        Assert.Equal(("", "points: 48 computed, 0 reused"), (run.Output, run.LastLine));

        string table = File.ReadAllText(_workspace.Folder["results.csv"]);
        const string Header =
            "point,load,w,burst,class,metric,at,method,value,ci_low,ci_high,reference,rel_error,outlier,status,note\n";
        Assert.StartsWith(Header, table, StringComparison.Ordinal);
        Assert.Equal(table, _workspace.Run("solve", quickstart, "--workers", "1").Output);
        var files = Directory.GetFiles(_workspace.Folder.Root).Select(Path.GetFileName).Order();
        Assert.Equal(["dps.db", "results.csv", "small.yaml"], files);

        int flagged = table.AsSpan().Count(",yes,");
        Assert.Equal(flagged, (int)JsonNode.Parse(_workspace.Run("status", "quickstart", "--json").Output)!["outliers"]!);
        Assert.Equal(flagged, _workspace.Run("outliers", "quickstart").Output.AsSpan().Count(",yes,"));
        string worst = _workspace.Run("outliers", "quickstart", "--threshold", "1", "--top", "5").Output;
        Assert.Equal(2, worst.AsSpan().Count(",yes,"));
    }

    [Theory]
    [InlineData("run missing.yaml", "missing.yaml")]
    [InlineData("run small.yaml --set simulation.precison=0.1", "precision")]
    [InlineData("run small.yaml --out results.xls", ".csv")]
    [InlineData("run small.yaml --out nowhere/results.csv", "folder does not exist")]
    [InlineData("run small.yaml --workers many", "whole number")]
    [InlineData("run small.yaml --workers 0", "--listen")]
    [InlineData("run small.yaml --listen 4053", "HOST:PORT")]
    [InlineData("run small.yaml --listen 127.0.0.1:0 --tls none", "dps certs")]
    [InlineData("run small.yaml --config none.hocon", "none.hocon")]
    [InlineData("run small.yaml --stor x.db", "dps run --help")]
    [InlineData("resume small", "no campaign 'small'")]
    [InlineData("outliers small --threshold 0,1", "0.05")]
    [InlineData("run small.yaml --stor postgres://me:secret@db/runs", "postgres://me:***@db/runs")]
    [InlineData("status postgres://me@db/runs?password=secret", "password=***'")]
    [InlineData("status --stor password='se\\'cret'", "password=***'")]
    [InlineData("worker", "--join")]
    [InlineData("frobnicate", "dps --help")]
    public void Bad_input_is_explained_before_anything_is_stored(string command, string hint)
    {
        var refused = _workspace.Start(command.Split(' ')).ExitsWith(2).Says(hint);
        Assert.Equal("", refused.Output);
        Assert.Equal(["small.yaml"], Directory.GetFiles(_workspace.Folder.Root).Select(Path.GetFileName));
    }

    [Theory]
    [InlineData("akka.logger-startup-timeout = soon", 2)]
    [InlineData("akka.persistence.journal.sql.plugin-dispatcher = none", 1)]
    public void Settings_that_stop_the_actors_from_starting_end_the_run(string settings, int code) =>
        _workspace.Start("run", "small.yaml", "--config", _workspace.Folder.Write("bad.hocon", settings))
            .ExitsWith(code).Says("--config");

    [Fact]
    public void A_fault_in_a_campaign_names_its_file_and_line()
    {
        _workspace.Folder.Write("bad.yaml", "model:\n  type: dps\n  clases: []\n");
        _workspace.Start("run", "bad.yaml").ExitsWith(2).Says("bad.yaml:3:").Says("classes");
    }

    [Fact]
    public void Options_come_from_the_environment_and_the_command_line_wins()
    {
        (_workspace.Environment["DPS_STORE"], _workspace.Environment["DPS_QUIET"]) = ("from-environment.db", "1");
        _workspace.Environment["DPS_SET"] = "name=other; sweep.load=[0.1]";
        var overridden = _workspace.Run("run", "small.yaml", "--set", "sweep.load=[0.1, 0.2, 0.3]");
        Assert.Equal("points: 3 computed, 0 reused\n", overridden.Errors);
        Assert.Contains("other", _workspace.Run("status").Output, StringComparison.Ordinal);
        Assert.Equal("[]\n", _workspace.Run("status", "--json", "--store", "elsewhere.db").Output);
    }

    [Theory]
    [InlineData("de_DE.UTF-8")]
    [InlineData("tr_TR.ISO-8859-9")]
    public void A_locale_changes_no_byte_of_output(string locale)
    {
        string[] Outputs() =>
            [_workspace.Run("solve", "small.yaml").Output, _workspace.Run("plan", "small.yaml").Output.Split("time:")[0]];
        string[] plain = Outputs();
        _workspace.Environment["LC_ALL"] = _workspace.Environment["LANG"] = locale;
        Assert.Equal(plain, Outputs());
        Assert.Contains("0,0.25,'=1+1,[red]İı,mean_sojourn,", plain[0], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("")]
    [InlineData("1")]
    public void On_a_terminal_there_is_a_bar_and_labels_stay_text_and_no_color_is_heeded(string noColor)
    {
        (_workspace.Environment["NO_COLOR"], _workspace.Environment["TERM"]) = (noColor, "xterm");
        string screen = _workspace.OnTerminal("run small.yaml", 120).Output;
        Assert.Contains("░", screen, StringComparison.Ordinal);
        Assert.Contains("[red]İı", screen, StringComparison.Ordinal);
        Assert.Equal(noColor.Length == 0, System.Text.RegularExpressions.Regex.IsMatch(screen, @"\e\[3\d(;\d+)*m"));
    }

    [Fact]
    public void A_closed_pipe_ends_an_export_quietly()
    {
        var piped = _workspace.Shell("""
            ("$0" solve small.yaml --quiet --set 'sweep.load={from: 0.1, to: 0.9, count: 1e5}'; echo "exit $?" >&2) | head -1
            """);
        Assert.StartsWith("point,", piped.Output, StringComparison.Ordinal);
        Assert.Equal("points: 100000 computed, 0 reused\nexit 0\n", piped.Errors);
    }

    [Fact]
    public void Plan_says_what_would_be_unstable_and_stores_nothing()
    {
        string plan = _workspace.Run("plan", "small.yaml", "--set", "sweep.load=[0.5, 1, 2]").Output;
        Assert.Contains("points: 3\n", plan, StringComparison.Ordinal);
        Assert.Contains("unstable: 2 points", plan, StringComparison.Ordinal);
        Assert.Contains("time: about", plan, StringComparison.Ordinal);
        Assert.False(File.Exists(_workspace.Folder["dps.db"]));
    }

    [Fact]
    public void Every_command_has_an_example_in_its_help_and_a_place_in_the_manual()
    {
        string manual = File.ReadAllText(Repository.PathOf("docs/reference/commands.md"));
        var commands = _workspace.Run("--help").Output.Split("Commands:")[1].Split("Example:")[0]
            .Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Where(line => line.Length > 2 && line[2] != ' ')
            .Select(line => line.Trim().Split(' ')[0])
            .ToList();
        Assert.Contains("worker", commands);
        Assert.All(commands, command =>
        {
            string help = _workspace.Run(command, "--help").Output;
            Assert.Contains($"Example:\n  dps {command}", help, StringComparison.Ordinal);
            Assert.Contains($"`dps {command}", manual, StringComparison.Ordinal);
            var options = help.Split([' ', '\n']).Where(word => word.StartsWith("--", StringComparison.Ordinal));
            Assert.All(options, option => Assert.Contains(option.TrimEnd(',', ';', '.'), manual, StringComparison.Ordinal));
        });
        Assert.Matches(@"^\d+\.\d+\.\d+\n$", _workspace.Run("--version").Output);
    }

    public void Dispose() => _workspace.Dispose();
}
