using DpsCluster.Queueing;

namespace DpsCluster.Campaigns.Tests.Engine;

/// <summary>Writes each model as a campaign and through the library's public members, and compares every row's bits.</summary>
public class LibraryAgreementTests
{
    private const string Light = "size: {law: exponential, mean: 1}", Wide = "size: {law: lognormal, median: 1, p99: 5}";
    private const string Metrics = "metrics: [mean_sojourn, mean_jobs, blocking, throughput, mean_slowdown, p90, jobs_tail: [2], "
        + "sojourn_given_size: [30], joint_pmf: [[1, 1]]]";

    private const string Log = "t,who,s\n0,b,2\n1,a,3\n7,b,1\n1,b,0.5\n7.25,a,4\n";

    private static readonly SizeLaw LightLaw = Exponential.FromMean(1), WideLaw = Lognormal.FromMedianAndP99(1, 5);
    private static readonly JobClass First = new(0.25, LightLaw), Second = new(0.25, LightLaw, 3);
    private static readonly (double, int, double)[] Jobs = [(0, 1, 2), (1, 0, 3), (7, 1, 1), (1, 1, 0.5), (7.25, 0, 4)];

    private static readonly Dictionary<string, (string Text, QueueModel Model)> Models = new()
    {
        ["one dps core"] = (Classes("", ""), new DpsModel(new List<JobClass> { First, Second })),
        ["unstable"] = (
            $"classes: [{{rate: 1, {Light}}}, {{rate: 0.25, {Light}, weight: 3}}]",
            Workload.Of([new(1, LightLaw), Second]).On(default)),
        ["one class overloaded"] = (
            $"discipline: gps, classes: [{{rate: 1, {Light}}}, {{rate: 0.25, {Light}, weight: 3}}]",
            Workload.Of([new(1, LightLaw), Second]).On(new() { Discipline = Discipline.Gps })),
        ["concurrency and limit"] = (
            Classes("servers: 2, concurrency: 3, limit: 4,", ""),
            Workload.Of([First, Second]).On(new() { Cores = 2, Concurrency = 3, Limit = 4 })),
        ["tables under srpt"] = (
            "discipline: srpt, classes: [{rate: 0.25, size: {law: cdf, values: [0, 1, 4], cumulative: [0, 9, 10]}}, "
                + "{rate: 0.25, size: {law: empirical, values: [1, 2], probabilities: [3, 1]}}]",
            Workload.Of(
            [
                new(0.25, Tabulated.FromCumulative([0, 1, 4], [0, 9, 10], isStep: false)),
                new(0.25, Tabulated.FromWeights([1, 2], [3, 1])),
            ]).On(new() { Discipline = Discipline.Srpt })),
        ["bursts"] = (
            Classes("limit: 5,", "arrivals: {process: bursts, levels: [1, 4], durations: [9, 1]},"),
            Workload.Of([First, Second]).WithArrivals(0, ArrivalProcess.Bursts([1, 4], [9, 1])).On(new() { Limit = 5 })),
        ["one paced stream"] = (
            "rate: 0.5, arrivals: {process: renewal, gaps: {law: deterministic}}, "
                + $"classes: [{{share: 1, {Light}}}, {{share: 1, {Light}, weight: 3}}]",
            Workload.Of([First, Second]).WithArrivals(ArrivalProcess.Renewal(Deterministic.FromMean(1))).On(default)),
        ["map"] = (
            Classes("limit: 5,", "arrivals: {process: map, d0: [[-3, 1], [1, -1.5]], d1: [[2, 0], [0, 0.5]]},"),
            Workload.Of([First, Second]).WithArrivals(0, ArrivalProcess.Map([[-3, 1], [1, -1.5]], [[2, 0], [0, 0.5]]))
                .On(new() { Limit = 5 })),
        ["closed beside open"] = (
            $"servers: 2, classes: [{{rate: 0.25, {Light}}}, {{users: 3, think: {{law: exponential, mean: 1}}, {Wide}}}]",
            Workload.Of([First, new(0, WideLaw)]).WithUsers(1, 3, LightLaw).On(new() { Cores = 2 })),
        ["joint batches"] = (
            $"limit: 6, rate: 0.25, batches: [{{p: 0.5, jobs: [1, 2]}}, {{p: 0.5, jobs: [1, 0]}}], "
                + $"classes: [{{{Light}}}, {{{Light}, weight: 3}}]",
            Workload.OfJointBatches([(LightLaw, 1), (LightLaw, 3)], [new(0.125, new List<int> { 1, 2 }), new(0.125, [1, 0])])
                .On(new() { Limit = 6 })),
        ["eager and tolerant"] = (
            $"policy: ps, limit: 2, admit: 0.5, admit_idle: 1, eager: {{rate: 0.25, {Light}}}, tolerant: {{rate: 0.25, {Light}}}",
            new EagerTolerantModel(EagerPolicy.ProcessorSharing, 2, 0.5, 1, First, First)),
        ["log of sizes"] = (
            "discipline: gps, load: 0.5, log: {file: l.csv, time: t, class: who, size: s}, classes: [{name: a, weight: 3}]",
            JobLog.FromSizes(Jobs, classes: 2).On(new() { Discipline = Discipline.Gps }, [3, 1], load: 0.5)),
        ["log of latencies"] = (
            "discipline: fcfs, log: {file: l.csv, time: t, class: who, latency: s, measured_on: {weights: {a: 2, b: 1}}}",
            JobLog.FromLatencies(Jobs, default, [2, 1]).On(new() { Discipline = Discipline.Fcfs }, [1, 1])),
    };

    public static TheoryData<string> Names => [.. Models.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Every_formula_gives_the_tool_s_rows(string name)
    {
        Method[] formulas = [.. Methods.All.Except([Methods.Simulation])];
        Agree(name, $"methods: [{string.Join(", ", formulas)}]", formulas);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_simulation_gives_the_tool_s_rows_for_the_same_seed(string name) => Agree(
        name,
        "methods: [simulation]\nseed: 5\nsimulation: {precision: 0.05, confidence: 0.9, max_jobs: 400000}",
        Methods.SimulationWith(new() { Precision = 0.05, Confidence = 0.9, MaxJobs = 400_000 }, seed: 5));

    [Fact]
    public void So_does_one_of_fixed_length() => Agree(
        "one dps core",
        "methods: [simulation]\nsimulation: {jobs: 50000, control_variates: false}",
        Methods.SimulationWith(new() { Jobs = 50_000, ControlVariates = false }, seed: 1));

    [Fact]
    public void So_does_one_with_the_defaults_which_the_tool_shares_out_in_slices() =>
        Agree("one dps core", "methods: [simulation]", Methods.Simulation);

    private static string Classes(string server, string arrivals) =>
        $"{server} classes: [{{{arrivals} rate: 0.25, {Light}}}, {{rate: 0.25, {Light}, weight: 3}}]";

    private static void Agree(string name, string keys, params Method[] methods)
    {
        var (text, model) = Models[name];
        var campaign = Typed.Load($"model: {{{text}}}\n{Metrics}\n{keys}", ("l.csv", Log));
        var rows = InlineRun.Rows(new InlineRun(seed: 3, cores: 4).Run(campaign)).ConvertAll(found => found.Row);

        Assert.Equal([model.Identify()], campaign.Models());
        foreach (var method in methods)
        {
            // In the opposite order, which must not matter.
            ResultRow[] own = [.. rows.Where(row => row.Method.Name == method.Name).Reverse()];
            Assert.Equal(campaign.Queries.Count, own.Length);
            Assert.Equal(
                own.Select(row => (row.Status, row.Value, row.Interval.Low, row.Interval.High, row.Note)),
                method.SolveAll(model, own.Select(row => row.Query))
                    .Select(result => (result.Status, result.Value, result.Low, result.High, result.Note ?? "")));
        }
    }
}
