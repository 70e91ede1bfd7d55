using DpsCluster.Tests;

namespace DpsCluster.Queueing.Tests;

public class ExactMeansTests
{
    [Fact]
    public void The_example_of_the_guide_gives_the_values_that_it_states()
    {
        // guide:
        var web = new JobClass(rate: 0.25, Exponential.FromMean(2), weight: 1);
        var api = new JobClass(rate: 0.25, Exponential.FromMean(1), weight: 3);
        var means = ExactMeans.Of(new DpsModel([web, api]));
        double webTime = means.Sojourn[0];  // 8.8
        double apiTime = means.Sojourn[1];  // 2.4
        // end

        Assert.Equal(8.8, webTime, 1e-13);
        Assert.Equal(2.4, apiTime, 1e-13);
        Assert.Equal(5.6, means.OverallSojourn, 1e-13);
        Assert.Equal(2.2, means.Jobs[0], 1e-13);
        Assert.Equal(2.8, means.TotalJobs, 1e-13);
    }

    [Fact]
    public void The_guide_holds_the_code_that_is_tested()
    {
        var example = File.ReadLines(Repository.PathOf("tests/DpsCluster.Queueing.Tests/ExactMeansTests.cs"))
            .Select(line => line.Trim()).SkipWhile(line => line != "// guide:").Skip(1).TakeWhile(line => line != "// end");

        Assert.Contains(
            $"```csharp\nusing DpsCluster.Queueing;\n\n{string.Join('\n', example)}\n```",
            File.ReadAllText(Repository.PathOf("docs/guides/library.md")),
            StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1.25, "unstable: the load is 1.25")]
    [InlineData(1 - 1e-12, "imprecise: the load is so near 1")]
    public void A_doubtful_value_is_never_returned(double load, string message)
    {
        var model = new DpsModel([new JobClass(load, Exponential.FromMean(1))]);

        Assert.Contains(
            message, Assert.Throws<NoExactAnswerException>(() => ExactMeans.Of(model)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_model_beyond_every_solver_is_refused()
    {
        var model = new DpsModel(
            [new JobClass(0.2, Deterministic.FromMean(1)), new JobClass(0.2, Deterministic.FromMean(2), 3)], limit: 5);

        Assert.Contains(
            "cannot be solved exactly", Assert.Throws<NoExactAnswerException>(() => ExactMeans.Of(model)).Message,
            StringComparison.Ordinal);
    }

    [Fact]
    public void A_long_computation_can_be_cancelled()
    {
        var model = new DpsModel([new JobClass(0.2, Erlang.FromMean(900, 1)), new JobClass(0.2, Exponential.FromMean(2), 3)]);

        Assert.ThrowsAny<OperationCanceledException>(() => ExactMeans.Of(model, new CancellationToken(canceled: true)));
    }
}
