using System.Collections.Immutable;
using System.Text;
using DpsCluster.Queueing;
using DpsCluster.Tests;
using static DpsCluster.Campaigns.Tests.Tables.Saved;
using static DpsCluster.Campaigns.Tests.Typed;

namespace DpsCluster.Campaigns.Tests.Tables;

public sealed class LogTablesTests : IDisposable
{
    private const string Usual = "time: start, class: tenant, size: ms / 1000";
    private const string Log = """
        start,tenant,client,ms
        2024-05-01T12:00:00.0000001Z,gold,10.1.2.3,1250.5
        2024-05-01T14:00:02+02:00,café,10.1.2.4,2

        """;

    private readonly ScratchFolder _folder = new();
    private InputFiles _files;

    public LogTablesTests() => _files = new(ImmutableSortedDictionary<string, byte[]>.Empty, _folder.Root);

    [Theory]
    [InlineData(Log)]
    [InlineData(
        "Requests\r\n\r\nSTART;Tenant;ms\r\n2024-05-01 12:00:00,0000001;gold;1.250,5\r\n2024-05-01 12:00:02;café;2\r\n;;\r\n")]
    [InlineData("# start tenant ms\n2024-05-01 12:00:00.0000001  gold  1250.5\n2024-05-01 12:00:02  café  2")]
    [InlineData("\"ms\"\t\"tenant\"\t\"start\"\n1,250.5\t gold \t2024-05-01 12:00:00.0000001\n"
        + "2\tcafé\t01/May/2024:12:00:02 +0000\n")]
    [InlineData("""
        {"start": "2024-05-01T12:00:00.0000001Z", "tenant": "gold", "ms": "1250.5"}
        {"ms": 2, "tenant": "caf\u00e9", "start": "2024-05-01T12:00:02Z"}
        """)]
    public void A_log_reads_the_same_however_it_was_saved(string text)
    {
        byte[][] saved = [Utf8(text), Gzip(Utf8(text)), Encoding.Latin1.GetBytes(text), Encoding.BigEndianUnicode.GetBytes(text)];
        foreach (var (i, bytes) in saved.Index())
        {
            File.WriteAllBytes(_folder[$"t{i}"], bytes);
            var log = Read(Tables(), Usual, $"t{i}");
            Assert.Equal((2, 1714564800), (log.Rows, log.Origin([])));
            Assert.Equal([1e-7, 2], TimesOf(log));
            Assert.Equal([1.2505, 0.002], log.Amounts([]));
            Assert.Equal(["café", "gold"], log.ClassNames);
            Assert.Equal([1, 0], log.Classes);
        }
    }

    [Fact]
    public void Only_the_numbers_and_classes_in_use_are_kept_and_they_serve_with_no_disk()
    {
        const string Keys = $"{Usual}, where: client != 'x'";
        _folder.Write("t", Log);
        Read(Tables(), Keys);
        string kept = Encoding.Latin1.GetString(Assert.Single(_files.Kept).Value);
        Assert.All(["10.1", "client", "2024"], text => Assert.DoesNotContain(text, kept));

        _files = new(_files.Kept, null);
        Assert.Equal([1e-7, 2], TimesOf(Read(Tables(), Keys)));
        Assert.Equal([2.501, 0.004], Read(Tables(), Keys.Replace("1000", "500")).Amounts([]));
        Assert.Contains("Run the campaign from its file", Refusal(() => Read(Tables(), Keys.Replace("ms", "$3"))));
        Assert.Contains("Run the campaign from its file", Refusal(() => Read(Tables(), Usual)));
        Assert.Contains("of kept row 2", Refusal(() => Read(Tables(), Keys.Replace("/ 1000", "- 3"))));
    }

    [Fact]
    public void Each_use_of_one_file_finds_its_own_extract()
    {
        string[] uses =
            ["time: t, size: a, missing: skip", "time: t, size: a + b, missing: skip", "time: t, size: b, missing: skip"];
        _folder.Write("t", "t,a,b\n1,1,\n2,2,20\n3,,30\n");
        double[][] expected = [[1, 2], [22], [20, 30]];
        Assert.Equal(expected, uses.Select(keys => Read(Tables(), keys).Amounts([])));
        _files = new(_files.Kept, null);
        Assert.Equal(expected, uses.Select(keys => Read(Tables(), keys).Amounts([])));
        Assert.Equal([1, 2, 1], uses.Select(keys => Read(Tables(), keys).Skipped));
    }

    [Fact]
    public void All_dates_count_from_one_origin()
    {
        _folder.Write("t", Log);
        _folder.Write("u", "end,took\n2024-05-01 11:59:59.75,0.5\n");
        var tables = Tables();
        var (first, second) = (Read(tables, Usual), Read(tables, "time: end - took, latency: took", "u"));
        Assert.Equal([-0.75], second.Times([], first.Origin([])));
        Assert.Equal(0, Read(tables, "time: took, size: took", "u").Origin([]));
    }

    /// <summary>Each is two jobs, 50 ns apart, of 100 and 300 ns.</summary>
    [Theory]
    [InlineData("time: t / 1e9, size: (e - t) / 1e9",
        "1700000000000000001,1700000000000000101", "1700000000000000051,1700000000000000351")]
    [InlineData("time: t, size: abs(t - e)",
        "1700000000.00000005,1700000000.00000015", "1700000000.0000001,1700000000.000000400")]
    [InlineData("time: 'min(t, e) % 60', size: e - t",
        "1700000040,1700000040.0000001", "1700000040.00000005,1700000040.00000035")]
    [InlineData("time: e / 1000 - t, size: t", "1e-7,1700000000000.0001", "3e-7,1700000000000.00035")]
    public void Timestamps_keep_all_their_digits(string keys, string first, string second)
    {
        _folder.Write("t", $"t,e\n{first}\n{second}\n");
        var log = Read(Tables(), keys);
        Assert.Equal(50e-9, TimesOf(log)[1] - TimesOf(log)[0], 1e-15);
        Assert.Equal([100e-9, 300e-9], log.Amounts([]), (a, b) => Math.Abs(a - b) < 1e-15);
    }

    [Theory]
    [InlineData("size: epoch - date", "0.25 1.5")]
    [InlineData("size: n, where: epoch > '2023-11-14 22:13:21'", "2")]
    [InlineData("size: n, where: date < 1700000001", "1")]
    [InlineData("size: n, where: date > '2023-11-14 22:13:21.9999999'", "2")]
    [InlineData("size: n, where: epoch <= 1700000000.25", "1")]
    [InlineData("size: n / (epoch - date) * (date - '2023-11-14 22:13:20')", "0 2.6666666666666665")]
    public void A_date_is_seconds_since_1970_beside_any_number(string keys, string sizes)
    {
        _folder.Write("t", "date,epoch,n\n2023-11-14 22:13:20,1700000000.25,1\n2023-11-14 22:13:22,1700000003.5,2\n");
        var log = Read(Tables(), $"time: date * 1000, {keys}");
        Assert.Equal(sizes, string.Join(' ', log.Amounts([]).Select(size => FormattableString.Invariant($"{size}"))));
        Assert.Equal(1700000000000, log.Times([], 0)[0], 2000.0);
    }

    [Fact]
    public void Gaps_are_summed_with_no_drift_and_a_row_takes_a_few_bytes()
    {
        _folder.Write("t", "gap,size\n" + string.Concat(Enumerable.Range(0, 100_000).Select(row => $"0.1,{row % 977}.25\n")));
        Assert.Equal(10_000, TimesOf(Read(Tables(), "gap: gap, size: size"))[^1]);
        Assert.InRange(_files.Kept.Values.Single().Length, 0, 400_000);
    }

    [Theory]
    [InlineData("where: k == 'a', missing: skip", 1, 15)]
    [InlineData("where: g > 0, missing: skip", 1, 3, 15)]
    public void A_dropped_row_s_gap_still_passes(string keys, params int[] times)
    {
        _folder.Write("t", "g,s,k\n1,1,a\n2,1,b\n-1,1,b\n-,1,b\n4,-,a\n8,1,a\n16,-,b\n");
        Assert.Equal(times.Select(time => (double)time), TimesOf(Read(Tables(), $"gap: g, size: s, {keys}")));
        _files = new(_files.Kept, null);
        Assert.Equal(times.Select(time => 2.0 * time), TimesOf(Read(Tables(), $"gap: 2 * g, size: s, {keys}")));
        Assert.Contains("Run the campaign from its file", Refusal(() => Read(Tables(), $"gap: s, size: g, {keys}")));
    }

    [Fact]
    public void A_size_may_depend_on_axes_and_is_then_checked_at_each_point()
    {
        _folder.Write("t", "t,a,b\n1,5,1\n2,7,2\n");
        var root = new Section(YamlLoader.Load("sweep: {k: [1, 4], side: [a, b]}", "c.yaml"), "a campaign", Keys.Campaign);
        var values = new ValueReader(new GridReader(root, _files).Axes);
        var log = Read(new LogTables(values, _files), "time: t, size: side - k");
        Assert.Equal(3UL, log.Axes);
        Assert.Equal([1, 3], log.Amounts([4, 0]));
        Assert.Equal([0, 1], log.Amounts([1, 1]));
        Assert.Throws<ModelException>(() => log.Amounts([4, 1]));
        Assert.True(values.IsUsed(0) && values.IsUsed(1));
    }

    [Fact]
    public void A_class_may_be_an_expression()
    {
        _folder.Write("t", "t,status\n1,200\n2,404\n3,206\n");
        var log = Read(Tables(), "time: t, size: 0.5, class: floor(status / 100)");
        Assert.Equal(["2", "4", "2"], log.Classes.Select(place => log.ClassNames[place]));
    }

    [Theory]
    [InlineData($"{Log}5,gold,x,1\n", "t:4:1: row 4 has '5', not a date, in column 'start'.")]
    [InlineData($"{Log}2024-05-01 12:00:03,,x,1\n", "t:4:2: row 4 has nothing in column 'tenant'.")]
    [InlineData($"{Log}2024-05-01 12:00:03,go", "t:4:4: row 4 has nothing in column 'ms'. It is the last row")]
    [InlineData("start,tenant,ms\n01/02/2024 10:00,a,1\n", "Write dates as 2024-05-31")]
    public void A_bad_log_is_refused_at_its_row(string text, string message)
    {
        _folder.Write("t", text);
        Assert.Contains(message, Refusal(() => Read(Tables(), Usual)));
    }

    [Fact]
    public void Too_many_classes_and_a_late_change_of_decimal_mark_are_refused()
    {
        _folder.Write(
            "t", "t;n\n0;0.5\n" + string.Concat(Enumerable.Range(1, 20_000).Select(row => $"{row};1.200\n")) + "1;1,5\n");
        Assert.Contains("t:1002:1: with '1000', 'class' has more", Refusal(() => Read(Tables(), "time: t, size: n, class: t")));
        Assert.Contains("t:20003:2: '1,5' in row 20003 puts in doubt", Refusal(() => Read(Tables(), "time: t, size: n")));
    }

    public void Dispose() => _folder.Dispose();

    private static LogColumns Read(LogTables tables, string keys, string file = "t") =>
        tables.Read(new Section(YamlLoader.Load($"{{{keys}}}", "c.yaml"), "a log", Keys.Log), new ScalarNode(default, file));

    private static double[] TimesOf(LogColumns log) => log.Times([], log.Origin([]));

    private LogTables Tables() => new(new ValueReader([]), _files);
}
