namespace DpsCluster.Cli.Tests;

public class LosingWorkersTests
{
    [Theory]
    [InlineData(StoreKind.Sqlite)]
    [InlineData(StoreKind.Postgres)]
    public void Killing_one_worker_and_then_all_of_them_changes_nothing(StoreKind store)
    {
        using var cluster = new TestCluster(store);
        cluster.Run();
        var first = cluster.Worker();
        cluster.AwaitWorkBy(first);
        first.Kill();

        Child[] others = [cluster.FrozenWorker(), cluster.Worker()];
        cluster.AwaitWorkBy(others[1]);
        Array.ForEach(others, worker => worker.Kill());
        cluster.Coordinator.Says("was lost", times: 3);

        cluster.Worker();
        cluster.EndsLikeOneMachine();
    }

    [Theory]
    [InlineData(StoreKind.Sqlite)]
    [InlineData(StoreKind.Postgres)]
    public void A_frozen_worker_loses_its_items_and_rejoins_when_thawed(StoreKind store)
    {
        using var cluster = new TestCluster(store);
        cluster.Run();
        var frozen = cluster.FrozenWorker();
        cluster.Coordinator.Says("was lost");

        var relief = cluster.Worker();
        cluster.AwaitWorkBy(relief);
        relief.Terminate();
        relief.Succeeds();
        cluster.Coordinator.Says($":{relief.Id} left");

        frozen.Thaw();
        cluster.EndsLikeOneMachine();
    }

    [Fact]
    public void A_worker_that_stalls_does_not_hold_up_the_end()
    {
        using var cluster = new TestCluster(StoreKind.Sqlite);
        cluster.RunPatiently();
        cluster.FrozenWorker();
        cluster.Worker();
        cluster.EndsLikeOneMachine();
        Assert.DoesNotContain("was lost", cluster.Coordinator.Errors, StringComparison.Ordinal);
    }
}
