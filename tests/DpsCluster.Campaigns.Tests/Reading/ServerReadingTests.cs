using DpsCluster.Queueing;
using static DpsCluster.Campaigns.Tests.Typed;

namespace DpsCluster.Campaigns.Tests.Reading;

public class ServerReadingTests
{
    private const string Valid = """
        model:
          servers: 4
          discipline: gps
          classes:
            - {load: 0.2, size: {law: exponential, mean: 2}, arrivals: {process: bursts, levels: [1, 10], durations: [90, 10]}}
            - {size: {law: exponential, mean: 1}, arrivals: {process: map, d0: [[-3, 1], [1, -2]], d1: [[2, 0], [0, 1]]}}
            - {users: 5, think: {law: exponential, mean: 8}, size: {law: exponential, mean: 1}}
        metrics: [p99.9]
        """;

    [Fact]
    public void A_load_fills_all_servers_and_a_map_keeps_its_own_rate()
    {
        var model = (ServerModel)Parse(Valid).Model.Build([]);
        Assert.Equal(new Server(Discipline.Gps, 4), model.Server);
        Assert.Equal(0.2 * 4 / 2, model.Sources[0].Process!.Rate, 1e-12);
        Assert.Equal((2 + 1) / 2.0, model.Classes[1].Rate, 1e-12);
        Assert.Equal(5, model.Users);
    }

    [Theory]
    [InlineData("servers: 1, discipline: dps, concurrency: none", "")]
    [InlineData("", "arrivals: {process: poisson},")]
    [InlineData("", "arrivals: {process: renewal, gaps: {law: exponential}},")]
    [InlineData("", "arrivals: {process: bursts, levels: [2, 2], durations: [1, 5]},")]
    public void The_plain_queue_is_one_model_however_it_is_written(string server, string arrivals) =>
        Assert.Equal(Parse(Model).Models(), Parse($"model: {{classes: [{{load: 0.5, {arrivals} {Size}}}], {server}}}").Models());

    [Theory]
    [InlineData("users: 5", "users: 5, rate: 1",
        "7:24: each of the class's 'users' sends one job and waits for it, so it takes no 'rate'.")]
    [InlineData("users: 5", "users: 2.5", "7:15: users is 2.5, but must be a whole number")]
    [InlineData("users: 5", "rate: 1", "7:24: only a closed class thinks.")]
    [InlineData("think: {law: exponential, mean: 8}, ", "", "7:7: a class has no 'think'.")]
    [InlineData("{law: exponential, mean: 8}", "8", "7:25: '8' is not a law of thinking times. Write one such as")]
    [InlineData(
        "[1, -2]", "[1, -1.5]", "6:72: row 2 of d0 and d1 adds up to 0.5, but must add up to 0. Make d0's diagonal entry -2")]
    [InlineData("[[-3, 1], [1, -2]]", "[[-2, 0], [1, -2]]", "6:72: some phase of d0 and d1 never leads to another.")]
    [InlineData("[90, 10]", "[90]", "5:64: the number of durations is 1, but must be 2, one for each level")]
    [InlineData("[1, 10]", "[0, 0]", "5:64: the sum of the levels is 0")]
    [InlineData("load: 0.2, ", "", "5:7: the class has no rate. Give it a 'rate' or a 'load'.")]
    [InlineData("bursts", "burst", "5:74: unknown process 'burst'. Did you mean 'bursts'?")]
    [InlineData("gps", "cfs", "3:15: ")]
    [InlineData("servers: 4", "servers: 0.5", "2:12: servers is 0.5, but must be a whole number from 1 to 100000.")]
    [InlineData("servers: 4", "concurrency: 0", "2:16: concurrency is 0, but must be a whole number")]
    [InlineData("servers: 4", "arrivals: {process: poisson}", "2:13: the model's 'arrivals' need its 'load' or 'rate'")]
    [InlineData("p99.9", "p100", "8:11: 'p100' is not a percentile above 0 and below 100.")]
    public void A_meaningless_combination_is_refused_with_its_line(string written, string instead, string message) =>
        Assert.StartsWith($"c.yaml:{message}", Refusal(() => Parse(Valid.Replace(written, instead, StringComparison.Ordinal))));
}
