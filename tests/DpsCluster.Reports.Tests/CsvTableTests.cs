using System.Text;
using DpsCluster.Campaigns;
using DpsCluster.Queueing;

namespace DpsCluster.Reports.Tests;

public sealed class CsvTableTests
{
    private const string Header = "point,class,metric,at,method,value,ci_low,ci_high,reference,rel_error,outlier,status,note\n";

    private static readonly Campaign NoAxes = Sweeps.Compute("no axes").Campaign;

    [Theory]
    [InlineData("plain größe", "plain größe")]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("  =1+1", "'  =1+1")]
    [InlineData("+A1", "'+A1")]
    [InlineData("-A1", "'-A1")]
    [InlineData("@SUM(A1)", "'@SUM(A1)")]
    [InlineData("\tx", "\"'\tx\"")]
    [InlineData("-1.5", "-1.5")]
    [InlineData("a,b", "\"a,b\"")]
    [InlineData("a;=1+1", "\"a;=1+1\"")]
    [InlineData("say \"no\"", "\"say \"\"no\"\"\"")]
    [InlineData("two\nlines\r\n", "\"two\nlines\r\n\"")]
    [InlineData("=\"a\",1", "\"'=\"\"a\"\",1\"")]
    public void Text_stays_one_cell_of_text(string text, string cell) =>
        Assert.Equal($"{Header}7,{cell},mean_sojourn,,exact,1,,,,,,ok,{cell}\n", Write(text, 1));

    [Theory]
    [InlineData(0.1 + 0.2, "0.30000000000000004")]
    [InlineData(-2.2250738585072014e-308, "-2.2250738585072014E-308")]
    [InlineData(-0.0, "0")]
    [InlineData(double.NaN, "")]
    [InlineData(double.PositiveInfinity, "")]
    public void Numbers_keep_every_digit_or_are_absent(double value, string cell) =>
        Assert.Equal($"{Header}7,a,mean_sojourn,,exact,{cell},,,,,,ok,a\n", Write("a", value));

    [Fact]
    public void Axis_names_and_labels_are_guarded_too()
    {
        var results = Computed.Of($"sweep: {{load: [0.5], w: [1], '=axis': {{'@label': 1}}}}\n{Computed.Model}");
        string[] lines = Encoding.UTF8.GetString(results.As(".csv")).Split('\n');

        Assert.StartsWith("point,load,w,'=axis,class,", lines[0], StringComparison.Ordinal);
        Assert.StartsWith("0,0.5,1,'@label,web,", lines[1], StringComparison.Ordinal);
    }

    private static string Write(string text, double value)
    {
        using var bytes = new MemoryStream();
        var query = new Query(Metric.MeanSojourn, 0);
        var row = new ResultRow(
            text, query, Methods.Exact, value, ConfidenceInterval.None, "", double.NaN, Verdict.None, Status.Ok, text);
        CsvTable.Write(NoAxes, [new PlacedRow(7, [], row)], bytes);
        return Encoding.UTF8.GetString(bytes.ToArray());
    }
}
