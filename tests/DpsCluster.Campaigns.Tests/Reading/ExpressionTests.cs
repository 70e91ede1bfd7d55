namespace DpsCluster.Campaigns.Tests.Reading;

public class ExpressionTests
{
    [Theory]
    [InlineData("1/2", 0.5)]
    [InlineData("2 * 3^2", 18)]
    [InlineData("2**3**2", 512)]
    [InlineData("-x^2", -4)]
    [InlineData("x^-1", 0.5)]
    [InlineData("8 - 2 - 1", 5)]
    [InlineData("8 / 2 / 2", 2)]
    [InlineData("1e-3 * X + .5", 0.502)]
    [InlineData("7 % x", 1)]
    [InlineData("1 - 0.9 - 0.1", 0)]
    [InlineData("1 \u2212 x", -1)]
    [InlineData("min(3, x, 5) + MAX(1, 0)", 3)]
    [InlineData("sqrt(8 * x) + log2(x) + log10(100) + pow(x, 3) + abs(-1)", 16)]
    [InlineData("log(exp(x))", 2)]
    [InlineData("floor(0.29 * 100) + ceil(0.1) + round(2.5)", 33)]
    [InlineData("if(x > 1 and not x > 3, 10, 20)", 10)]
    public void Arithmetic_is_as_on_paper(string text, double value) => Assert.Equal(value, Read(text).Evaluate([2]));

    [Theory]
    [InlineData("x^3 / (1 + x) - x % 0.7")]
    [InlineData("3^x * sqrt(x) + exp(-x)")]
    [InlineData("log(x) + log2(x) + log10(x) + abs(1 - x) + floor(x + 0.5)")]
    [InlineData("max(x, 1) * min(x^2, 3) + if(x < 1, x, 5 * x)")]
    public void A_slope_agrees_with_a_central_difference(string text)
    {
        var expression = Read(text);
        double difference = (expression.Evaluate([2 + 1e-6]) - expression.Evaluate([2 - 1e-6])) / 2e-6;
        Assert.Equal(difference, expression.Differentiate([2], [1]).Slope, tolerance: 1e-7);
    }

    private static Expression Read(string text) =>
        new ValueReader([new DeclaredAxis(new Axis("x", []), default, [])]).Number(new ScalarNode(default, text));
}
