using System.Runtime.Versioning;
using DpsCluster.Campaigns;
using DpsCluster.Tests;

namespace DpsCluster.Reports.Tests;

public sealed class OutputFileTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly ResultSet _results = Sweeps.Compute("grid");

    public static TheoryData<string> Extensions => [.. ResultFormat.All.Select(format => format.Extension)];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(Extensions))]
    public void The_extension_picks_the_format_in_any_letter_case(string extension)
    {
        string name = $"results{extension.ToUpperInvariant()}";
        File.WriteAllText(_folder[name], "old");
        new OutputFile(_folder[name]).Write(_results, default);

        Assert.True(_results.As(extension).AsSpan().SequenceEqual(File.ReadAllBytes(_folder[name])));
        Assert.Equal([name], _folder.Names);
    }

    [Theory]
    [MemberData(nameof(Extensions))]
    public void A_fault_or_an_interruption_leaves_the_old_file_and_nothing_else(string extension)
    {
        string name = $"results{extension}";
        File.WriteAllText(_folder[name], "old");
        var file = new OutputFile(_folder[name]);
        var ledger = new Ledger(_results.Campaign.Grid.Count, null);
        ledger.Add(new PointBlock { Count = 1, Summary = new BlockSummary() }, 0);
        var unreadable = new ResultSet(_results.Campaign, "1.0.0", ledger, _ => throw new IOException("the disk is gone"));

        Assert.Contains(
            "was not written: the disk is gone", Assert.Throws<IOException>(() => file.Write(unreadable, default)).Message);
        Assert.ThrowsAny<OperationCanceledException>(() => file.Write(_results, new CancellationToken(canceled: true)));
        Assert.Equal("old", File.ReadAllText(_folder[name]));
        Assert.Equal([name], _folder.Names);
    }

    [Theory]
    [InlineData("results.xlsx", ".csv, .jsonl, .parquet")]
    [InlineData("missing/results.csv", "its folder does not exist")]
    [InlineData("folder.csv", "it is a folder")]
    public void A_place_that_cannot_be_written_is_refused_beforehand(string name, string cause)
    {
        Directory.CreateDirectory(_folder["folder.csv"]);

        Assert.Contains(cause, Assert.Throws<InputException>(() => new OutputFile(_folder[name])).Message);
        Assert.Equal(["folder.csv"], _folder.Names);
    }

    [Theory]
    [InlineData("600")]
    [InlineData("666")]
    [InlineData("440")]
    [UnsupportedOSPlatform("windows")]
    public void A_replaced_file_keeps_its_mode_even_while_it_is_written(string octal)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no modes.");
        var mode = (UnixFileMode)Convert.ToInt32(octal, 8);
        string path = _folder.Write("results.csv", "old");
        File.SetUnixFileMode(path, mode);
        new OutputFile(path).Write(draft => Assert.Equal(mode, File.GetUnixFileMode(((FileStream)draft).Name)));

        Assert.Equal(("", mode), (File.ReadAllText(path), File.GetUnixFileMode(path)));
    }

    [Fact]
    public void A_link_to_itself_is_refused()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Making a link needs a privilege on Windows.");
        File.CreateSymbolicLink(_folder["link.csv"], _folder["link.csv"]);

        Assert.Contains("in a circle", Assert.Throws<InputException>(() => new OutputFile(_folder["link.csv"])).Message);
    }

    [Fact]
    public void A_link_stays_a_link()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Making a link needs a privilege on Windows.");
        File.CreateSymbolicLink(_folder["link.csv"], _folder["target.csv"]);
        new OutputFile(_folder["link.csv"]).Write(_results, default);

        Assert.NotNull(new FileInfo(_folder["link.csv"]).LinkTarget);
        Assert.Equal(_results.As(".csv"), File.ReadAllBytes(_folder["target.csv"]));
    }
}
