using DpsCluster.Campaigns;
using DpsCluster.Queueing;
using Status = DpsCluster.Queueing.Status;

namespace DpsCluster.Cli.Tests;

public sealed class FigureTests
{
    private const double None = double.NaN;

    [Theory]
    [InlineData(Status.Ok, 9.99996, None, None, "", "10.00")]
    [InlineData(Status.Ok, 123456.7, None, None, "", "123500")]
    [InlineData(Status.Ok, 1.23456e-9, None, None, "", "1.235e-9")]
    [InlineData(Status.Ok, -0.5, None, None, "", "-0.5000")]
    [InlineData(Status.Ok, 0, None, None, "", "0")]
    [InlineData(Status.Ok, 712.64, None, None, "good to 3 digits: its error is about 0.0004", "713")]
    [InlineData(Status.Ok, 50.9876, 50.7, 51.52, "", "50.99 ± 0.53")]
    [InlineData(Status.Ok, 2.34567, 2.24607, 2.4, "", "2.35 ± 0.10")]
    [InlineData(Status.Ok, 2, 1.9999999999, 2.0000000001, "", "2.00000 ± 1e-5")]
    [InlineData(Status.Ok, 0, 0, 0, "", "0 ± 0")]
    [InlineData(Status.Imprecise, 7645.3, 7000, 9000, "", "~7600 ± 1400")]
    [InlineData(Status.Imprecise, 7645.3, None, None, "", "~7645")]
    [InlineData(Status.Imprecise, None, 0, 3e-6, "", "~ <3.0e-6")]
    [InlineData(Status.Imprecise, None, None, None, "", "imprecise")]
    [InlineData(Status.Unstable, None, None, None, "", "unstable")]
    public void A_value_has_the_digits_that_it_is_known_to(
        Status status, double value, double low, double high, string note, string expected)
    {
        var row = new ResultRow("a", default, Methods.Exact, value, new(low, high), "", None, Verdict.None, status, note);
        var figure = Figure.Of(row, scale: 1);
        Assert.Equal(expected, figure.Value + figure.Spread);
    }
}
