namespace DpsCluster.Queueing.Tests;

public class ExactMeansTests
{
    [Fact]
    public void Two_exponential_classes_get_the_means_of_Fayolle_s_closed_form()
    {
        var web = new JobClass(rate: 0.25, Exponential.FromMean(2), weight: 1);
        var api = new JobClass(rate: 0.25, Exponential.FromMean(1), weight: 3);
        var means = ExactMeans.Of(new DpsModel([web, api]));

        Assert.Equal(8.8, means.Sojourn[0], 1e-13);
        Assert.Equal(2.4, means.Sojourn[1], 1e-13);
        Assert.Equal(5.6, means.OverallSojourn, 1e-13);
        Assert.Equal(2.2, means.Jobs[0], 1e-13);
        Assert.Equal(2.8, means.TotalJobs, 1e-13);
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
