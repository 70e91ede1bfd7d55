using DpsCluster.Queueing.Exact;

namespace DpsCluster.Queueing.Tests;

/// <summary>What the library promises beyond its numbers, which LibraryAgreementTests holds to the tool's.</summary>
public class PublicApiTests
{
    private static readonly SizeLaw Size = Exponential.FromMean(1);
    private static readonly JobClass Half = new(0.5, Size);
    private static readonly Workload Pair = Workload.Of([Half, new(0, Size)]);
    private static readonly ArrivalProcess Paced = ArrivalProcess.Renewal(Deterministic.FromMean(1));
    private static readonly JobLog Log = JobLog.FromSizes([(0, 0, 1), (2, 0, 1)], classes: 1);

    private static readonly Dictionary<string, Func<object>> Mistakes = new()
    {
        ["servers is 0"] = () => new Server { Cores = 0 },
        ["limit is 0"] = () => new Server() with { Limit = 0 },
        ["concurrency is -1"] = () => new Server { Concurrency = -1 },
        ["discipline is 99"] = () => new Server { Discipline = (Discipline)99 },
        ["precision is NaN"] = () => new SimulationSettings { Precision = double.NaN },
        ["confidence is 95"] = () => new SimulationSettings { Confidence = 95 },
        ["max_jobs is 0"] = () => new SimulationSettings { MaxJobs = 0 },
        ["jobs is -5"] = () => new SimulationSettings { Jobs = -5 },
        ["the number of classes is 0"] = () => Workload.Of([]),
        ["one of classes is null"] = () => Workload.Of([Half, null!]),
        ["the class is 2"] = () => Pair.WithArrivals(2, Paced),
        ["needs a rate of 0"] = () => Pair.WithUsers(0, 3, null),
        ["users is -1"] = () => Pair.WithUsers(1, -1, null),
        ["class 1 has users"] = () => Pair.WithUsers(1, 3, null).WithArrivals(1, Paced),
        ["none can have a process of its own"] = () => Pair.WithArrivals(0, Paced).WithArrivals(Paced),
        ["the length of jobs is 1"] = () => Workload.OfJointBatches([(Size, 1), (Size, 1)], [new(1, [1])]),
        ["the length of jobs is 0"] = () => Workload.OfJointBatches([(Size, 1)], [default]),
        ["the total load is 0"] = () => Workload.Of([new(0, Size)]).On(default),
        ["takes neither"] = () => new EagerTolerantModel(EagerPolicy.ProcessorSharing, 1, 1, 1, Half, new(0.1, Size, 2)),
        ["policy is 7"] = () => new EagerTolerantModel((EagerPolicy)7, 1, 1, 1, Half, Half),
        ["the number of jobs is 0"] = () => JobLog.FromSizes([], 1),
        ["a job's time is NaN"] = () => JobLog.FromSizes([(double.NaN, 0, 1)], 1),
        ["a job's class is 1"] = () => JobLog.FromSizes([(0, 1, 1)], 1),
        ["a job's latency is -1"] = () => JobLog.FromLatencies([(0, 0, -1)], default, [1]),
        ["only from a dps or gps server"] = () => JobLog.FromLatencies([(0, 0, 1)], new() { Discipline = Discipline.Las }, [1]),
        ["sizes is 1.2E+308, but must be at most"] = () => JobLog.FromSizes([(0, 0, 6e307), (1, 0, 6e307)], 1),
        ["the number of weights is 2"] = () => Log.On(default, [1, 1]),
        ["load is 0"] = () => Log.On(default, [1], load: 0),
        ["count is 0"] = () => JobRecords.Of(Pair.On(default), 0, seed: 1),
        ["too many to simulate"] = () =>
            JobRecords.Of(Pair.WithArrivals(ArrivalProcess.Bursts([1, 2], [1e-4, 1e-4])).On(default), 1, seed: 1),
        ["order is -1"] = () => new FixedBatch(1).FactorialMoment(-1),
        ["99 is not a metric"] = () => Solve(new((Metric)99, 0)),
        ["the model's classes are 0 to 1"] = () => Solve(new(Metric.MeanJobs, 2)),
        ["has no value for all classes together"] = () => Solve(new(Metric.SojournQuantile, Query.AllClasses, 0.5)),
        ["asked at 99, but needs a probability"] = () => Solve(new(Metric.SojournQuantile, 0, 99)),
        ["asked at 0, but needs a size"] = () => Solve(new(Metric.SojournGivenSize, 0, 0)),
        ["jobs_pmf needs a value to ask at"] = () => Solve(new(Metric.JobsPmf, 1)),
        ["sojourn_tail needs a value to ask at"] = () => Solve(new(Metric.SojournTail, 0)),
        ["asked at 1.5, but needs a whole number"] = () => Solve(new(Metric.JobsPmf, 0, 1.5)),
        ["asked at 3, but needs no value"] = () => Solve(new(Metric.MeanJobs, 0, 3)),
        ["asked at -1, but needs a whole number"] = () => Solve(Query.JointPmf([1, -1])),
        ["give them to Query.JointPmf"] = () => Solve(new(Metric.JointPmf, Query.AllClasses)),
    };

    public static TheoryData<string> Messages => [.. Mistakes.Keys];

    [Theory]
    [MemberData(nameof(Messages))]
    public void A_mistake_is_refused_with_its_cause(string message) =>
        Assert.Contains(message, Assert.ThrowsAny<ArgumentException>(Mistakes[message]).Message, StringComparison.Ordinal);

    [Fact]
    public void The_default_server_is_one_dps_core() =>
        Assert.Equal(new Server { Discipline = Discipline.Dps, Cores = 1 }, default);

    [Fact]
    public void A_workload_keeps_nothing_of_the_caller_s_and_is_not_changed_by_its_copies()
    {
        JobClass[] classes = [Half];
        var workload = Workload.Of(classes);
        classes[0] = new(0.9, Size);
        workload.WithArrivals(0, Paced);

        // M/M/1 at load 1/2.
        Assert.Equal(2, Methods.Exact.Solve(workload.On(default), new(Metric.MeanSojourn, 0)).Value, 1e-12);
    }

    [Fact]
    public void Every_method_is_both_a_property_and_in_the_list() => Assert.Equal(
        Methods.All,
        typeof(Methods).GetProperties().Select(one => one.GetValue(null)).OfType<Method>());

    [Fact]
    public void No_queries_give_no_results() => Assert.All(Methods.All, one => Assert.Empty(one.SolveAll(Pair.On(default), [])));

    [Fact]
    public void The_means_of_a_model_with_an_overloaded_class_are_refused()
    {
        var model = Workload.Of([new(2, Size), new(0.1, Size)]).On(new() { Discipline = Discipline.Gps });

        Assert.Contains(
            "unstable", Assert.Throws<NoExactAnswerException>(() => ExactMeans.Of(model)).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(Discipline.Dps)]
    [InlineData(Discipline.Las)]
    public void A_simulation_that_would_never_end_stops_when_it_is_cancelled(Discipline discipline)
    {
        var endless = Methods.SimulationWith(new() { Jobs = long.MaxValue }, seed: 1);
        using var source = new CancellationTokenSource(TimeSpan.FromMilliseconds(200));
        var model = Workload.Of([Half]).On(new() { Discipline = discipline });

        Assert.ThrowsAny<OperationCanceledException>(() => endless.Solve(model, new(Metric.MeanJobs, 0), source.Token));
    }

    [Fact]
    public void The_formula_for_srpt_stops_when_it_is_cancelled()
    {
        var solver = new OneServer((ServerModel)Pair.On(new() { Discipline = Discipline.Srpt }), new(canceled: true));

        // The token is cancelled only within the query, which needs no quadrature. With many classes that part is long.
        Assert.Throws<OperationCanceledException>(
            () => solver.Fill([new(Metric.SojournGivenSize, 0, 1e-200)], new Answer[1], CancellationToken.None));
    }

    [Fact]
    public void The_recovery_of_sizes_stops_when_it_is_cancelled() =>
        Assert.Throws<OperationCanceledException>(() => JobLog.FromLatencies([(0, 0, 1)], default, [1], new(canceled: true)));

    [Fact]
    public void The_least_probability_of_all_has_a_result() =>
        Assert.Equal(Status.Imprecise, Solve(new(Metric.SojournQuantile, 0, double.Epsilon)).Status);

    private static QueryResult Solve(Query query) => Methods.Exact.Solve(Pair.On(default), query);
}
