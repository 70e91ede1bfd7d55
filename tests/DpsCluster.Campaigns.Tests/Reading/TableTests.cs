using System.Text;
using DpsCluster.Queueing;
using static DpsCluster.Campaigns.Tests.Typed;

namespace DpsCluster.Campaigns.Tests.Reading;

public class TableTests
{
    private const string Trace = "model: {classes: [{load: 0.5, size: {law: empirical, file: t.csv, column: bytes}}]}";
    private const string Listed = $"points: p.csv\nmodel: {{classes: [{{load: load, weight: w, {Size}}}]}}";

    [Theory]
    [InlineData("id,bytes\n1,1200.5\n2,0\n3,1.125\n")]
    [InlineData("id,bytes\r\n1,1200.5\r\n\r\n  \r\n2,0\r3,1.125\r\n,\r\n")]
    [InlineData("\uFEFFbytes\n1.2005e3\n0\n1.125")]
    [InlineData("bytes\n1,125\n0\n1200,5\n")]
    [InlineData("id;bytes\n1;1,125\n2;0\n3;1.200,5\n")]
    [InlineData("id;bytes\n1;1.125\n2;0\n3;1200.5\n")]
    [InlineData("sep=;\nid;bytes;\n1;1\u00A0200,5;\n2;0;\n3;1,125;\n")]
    [InlineData("id\tBytes \n1\t1,200.5\n2\t0\n3\t1.125\n")]
    [InlineData("\"id\", \"BYTES\"\n\"a,\"\"b\"\"\nc\", \"1200.5\"\n2, 0\n3, 1.125\n")]
    [InlineData("Sizes in bytes, May\nUnit,bytes\n\nid,bytes,path\n1,1200.5,a;b\n2,0,bytes\n3,1.125,c\n")]
    [InlineData("id,bytes\n1,\"1200,5\"\n2,0\n3,\"1,125\"\n")]
    public void A_trace_reads_the_same_however_it_was_saved(string text)
    {
        var listed = Parse("model: {classes: [{load: 0.5, size: {law: empirical, values: [1200.5, 0, 1.125]}}]}").Models();
        Assert.Equal(listed, Load(Trace, ("t.csv", text)).Models());
        Assert.Equal(
            listed,
            Load(Encoding.UTF8.GetBytes(Trace), ("t.csv", [0xFF, 0xFE, .. Encoding.Unicode.GetBytes(text.TrimStart('\uFEFF'))]))
                .Models());
    }

    [Theory]
    [InlineData("id,bytes\n1,5\n\n2,-1\n", "t.csv:4:2: row 4 has the negative size '-1' in column 'bytes'.")]
    [InlineData("Title\n\nid,bytes\r\n1,5\r\n2,n/a\r\n", "t.csv:5:2: row 5 has 'n/a', not a number,")]
    [InlineData("id,bytes\n1,NaN\n", "t.csv:2:2: row 2 has 'NaN'")]
    [InlineData("id,bytes\n1,1e999\n", "t.csv:2:2: row 2 has '1e999'")]
    [InlineData("id,bytes\n1,5\n2\n", "t.csv:3:2: row 3 has nothing")]
    [InlineData("id,bytes\n1,5,5\n", "t.csv:2:3: row 2 has 3 cells, but the header has 2.")]
    [InlineData("id;bytes\n1;5\n2;1,200\n", "t.csv:3:2: '1,200' in row 3 may mean 1200 or 1.2")]
    [InlineData("id;bytes\n1;5\n2;1.200\n", "t.csv:3:2: '1.200' in row 3 may mean 1.2 or 1200")]
    [InlineData("id,bytes\n1,5\n2,6\nTotal,11\n", "t.csv:4:1: row 4 looks like a total")]
    [InlineData("bytes,disk\n1,5\" one\n2,x\n3,8\" one\n", "t.csv:2:1: row 2 has a quote that is not closed.")]
    [InlineData("bytes,disk\n1,\"one\n2,x\n", "t.csv:2:1: row 2 has a quote that is not closed.")]
    [InlineData("id,byte\n1,5\n", "t.csv has no column 'bytes'. Did you mean 'byte'?")]
    [InlineData("5\n6\n", "Give the file a header row")]
    [InlineData("bytes,bytes\n1,5\n", "in t.csv, two columns are named 'bytes'.")]
    [InlineData("id,bytes\n", "t.csv:1:1: there are no rows below the header.")]
    [InlineData("", "t.csv:1:1: the file is empty.")]
    [InlineData("bytes\n0\n0\n", "c.yaml:1:60: the mean of values is 0")]
    [InlineData("PK\u0003\u0004", "t.csv:1:1: this is a workbook or an archive.")]
    public void A_bad_trace_is_refused_at_its_row(string text, string message) =>
        Assert.Contains(message, Refusal(() => Load(Trace, ("t.csv", text))));

    [Fact]
    public void An_endless_row_is_refused() => Assert.Contains(
        "t.csv:3:1: the row is longer than", Refusal(() => Load(Trace, ("t.csv", "bytes\n1\n\"" + new string('1', 40 << 20)))));

    [Fact]
    public void A_million_rows_are_read_and_read_again_with_the_file_gone()
    {
        var text = new StringBuilder("id,bytes\n");
        for (int row = 1; row <= 1_000_000; row++)
        {
            text.Append(row).Append(',').Append(row * 7 % 1000).Append(".5\n");
        }

        var source = Load(Trace, ("t.csv", text.ToString()))
            .Source with
        { Overrides = ["sweep.k=[1, 2]", "model.classes.0.size.scale=k/1000"] };
        var campaign = CampaignReader.Parse(source);

        Assert.Equal(0.5, campaign.Dps(0).Classes[0].Size.Mean, 1e-12);
        Assert.Equal(1, campaign.Dps(1).Classes[0].Size.Mean, 1e-12);
    }

    [Fact]
    public void A_trace_s_file_and_column_may_be_axes()
    {
        var campaign = Load(
            "sweep: {day: {mon: a.csv, tue: b.csv}, side: [in, out]}\n"
            + "model: {classes: [{load: 0.5, size: {law: empirical, file: day, column: side}}]}",
            ("a.csv", "in,out\n1,2\n"),
            ("b.csv", "out,in\n4,3\n"));
        Assert.Equal([1, 2, 3, 4], Enumerable.Range(0, 4).Select(point => campaign.Dps(point).Classes[0].Size.Mean));
    }

    [Theory]
    [InlineData("load,w\n0.5,1\n0.25,2.5\n")]
    [InlineData("Runs for the load study\n\nLOAD;W ;\r\n0,5;1;\r\n;;\r\n25%;\"2,5\";\r\n")]
    [InlineData("traffic\tpolicy\nload\tw\n0.5\t1\n0.25\t2.5")]
    public void A_point_file_gives_an_axis_for_each_column(string text)
    {
        var campaign = CampaignReader.Parse(Load(Listed, ("p.csv", text)).Source);
        Assert.Equal(["load", "w"], campaign.Grid.Axes.Select(axis => axis.Name));
        Assert.Equal([[0.5, 1], [0.25, 2.5]], campaign.Points());
    }

    [Fact]
    public void Text_columns_are_labels_and_pick_options()
    {
        var campaign = Load(
            "sweep: {law: {a: {law: exponential, mean: 1}, b: {law: deterministic, mean: 1}}, w: [1, 2]}\npoints: p.csv\n"
            + "model: {classes: [{load: load, weight: w, size: law}]}",
            ("p.csv", "case,law,load\npeak,B,0.9\n,a,0.1\npeak,a,0.8\n"));

        Assert.Equal(["law", "w", "case", "load"], campaign.Grid.Axes.Select(axis => axis.Name));
        Assert.Equal(["peak", ""], campaign.Grid.Axes[2].Labels);
        Assert.Equal(
            [[1, 1, 0, 0.9], [0, 1, 1, 0.1], [0, 1, 0, 0.8], [1, 2, 0, 0.9], [0, 2, 1, 0.1], [0, 2, 0, 0.8]], campaign.Points());
        Assert.IsType<Deterministic>(campaign.Dps(0).Classes[0].Size);
    }

    [Theory]
    [InlineData("load,w\n0.5,1\n0.6,x\n", "p.csv:3:2: row 3 has 'x' in column 'w', where the campaign needs a number.")]
    [InlineData("load,w\n0.5,1\n0.6,\n", "p.csv:3:2: row 3 has nothing in column 'w'")]
    [InlineData("load,w,note\n0.5,1,a\n", "p.csv:1:3: 'note' is the name of a result column.")]
    [InlineData("load,w,w\n0.5,1,1\n", "p.csv:1:3: 'w' names two axes.")]
    [InlineData(",load,w\n0,0.5,1\n", "p.csv:1:1: column 1 has no name.")]
    public void A_bad_point_file_is_refused_at_its_cell(string text, string message) =>
        Assert.Contains(message, Refusal(() => Load(Listed, ("p.csv", text))));
}
