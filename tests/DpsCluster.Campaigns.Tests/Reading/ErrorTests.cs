using static DpsCluster.Campaigns.Tests.Typed;

namespace DpsCluster.Campaigns.Tests.Reading;

public class ErrorTests
{
    private const string Valid = """
        sweep:
          load: [0.5, 0.7]
          burst: {one: {law: fixed, size: 1}}
        model:
          load: load
          classes:
            - {name: web, share: 1, size: {law: exponential, mean: 2}}
            - {name: api, share: 2, weight: 3, batch: burst, size: {law: erlang, phases: 2, mean: 1}}
        metrics: [mean_sojourn]
        methods: [exact]

        """;

    private const string Search = "methods: [exact]\nsearch:\n  over: {w: {from: 1, to: 2}}\n  ";

    [Theory]
    [InlineData("weight:", "wieght:", "8:29: unknown key 'wieght' in a class. Did you mean 'weight'?")]
    [InlineData("methods:", "method:", "10:1: unknown key 'method' in a campaign. Did you mean 'methods'?")]
    [InlineData("weight: 3", "weight:3", "8:29: unknown key 'weight:3' in a class. Put a space after the colon.")]
    [InlineData("weight: 3", "weight: 3, weight: 4", "8:40: duplicate key 'weight', first given on line 8.")]
    [InlineData("weight: 3", "weight: 3, Weight: 4", "8:40: duplicate key 'weight'")]
    [InlineData("weight: 3", "weight: ", "8:29: 'weight' has no value.")]
    [InlineData("weight: 3", "weight: 0", "8:37: weight is 0, but must be a finite number above 0.")]
    [InlineData(
        "weight: 3", "weight: -load", "8:7: every point is invalid. At load = 0.5, burst = one: class api: weight is -0.5")]
    [InlineData("weight: 3", "weight: '1,000'", "8:37: '1,000' may have a decimal comma or set off thousands. Write 1 or 1000.")]
    [InlineData("weight: 3", "weight: burst", "3:16: found a mapping here. Write a number")]
    [InlineData("load: load", "load: laod/2", "5:9: in 'laod/2', 'laod' is neither a number nor an axis. Did you mean 'load'?")]
    [InlineData("load: load", "load: (load", "5:9: in '(load', the end comes too soon. Add ')'.")]
    [InlineData("load: load", "load: 2 load", "5:9: in '2 load', 'load' is out of place.")]
    [InlineData("load: load", "load: load < 1", "5:9: in 'load < 1', a condition stands where a number should.")]
    [InlineData("load: load", "load: sqr(load)", "5:9: in 'sqr(load)', there is no function 'sqr'. Did you mean 'sqrt'?")]
    [InlineData("load: load", "load: load * 0,5", "5:9: in 'load * 0,5', a comma stands outside a function.")]
    [InlineData("  load: load\n", "", "6:26: a share needs a total.")]
    [InlineData("share: 1", "rate: 1", "7:25: both the model and this class say how much arrives.")]
    [InlineData("share: 1, ", "", "7:7: the class has no 'share'")]
    [InlineData("name: api", "name: web", "8:14: 'web' names two classes.")]
    [InlineData("name: api", "name: All", "8:14: 'All' stands for all classes together")]
    [InlineData("exponential", "exponental", "7:41: unknown size law 'exponental'. Did you mean 'exponential'?")]
    [InlineData("mean: 2", "mean: 2, rate: 1", "7:35: the exponential law is given mean and rate. Give it mean; or rate.")]
    [InlineData("phases: 2", "phases: 2.5", "8:60: phases is 2.5, but must be a whole number from 1 to 1000.")]
    [InlineData("size: 1}", "size: 1e7}", "8:7: every point is invalid. At load = 0.5, burst = one: class api: size is 10000000")]
    [InlineData("batch: burst", "batch: brust", "8:47: 'brust' is not a batch law.")]
    [InlineData("{law: fixed, size: 1}", "burst", "3:16: the axis 'burst' is defined by itself")]
    [InlineData("  load: [", "  value: [", "2:3: 'value' is the name of a result column.")]
    [InlineData("[0.5, 0.7]", "[0,5, 0,7]", "2:10: '0,5' looks like a number with a decimal comma")]
    [InlineData("[0.5, 0.7]", "[0,5,0,7]", "2:10: '0,5' looks like a number with a decimal comma")]
    [InlineData("[0.5, 0.7]", "[0,5; 0,7]", "2:10: '0,5' looks like a number with a decimal comma")]
    [InlineData("[0.5, 0.7]", "[1, 2,5, 3]", "2:13: '2,5' looks like a number with a decimal comma")]
    [InlineData("[0.5, 0.7]", "[0,05]", "2:10: '0,05' looks like a number with a decimal comma")]
    [InlineData("[0.5, 0.7]", "[0.5 0.7]", "2:10: in '0.5 0.7', '0.7' is out of place.")]
    [InlineData("[0.5, 0.7]", "[]", "2:9: found an empty list here.")]
    [InlineData("[0.5, 0.7]", "[0.5, .nan]", "2:15: ")]
    [InlineData("[0.5, 0.7]", "{form: 0.1, to: 0.9, step: 0.1}", "2:10: unknown key 'form' in a range. Did you mean 'from'?")]
    [InlineData("[0.5, 0.7]", "{from: 0.1, to: 0.9}", "2:9: the range has neither 'step' nor 'count'.")]
    [InlineData("[0.5, 0.7]", "{from: 0.1, to: 0.9, step: -0.1}", "2:36: step is -0.1, but must be above 0")]
    [InlineData("[0.5, 0.7]", "{from: 0, to: 1, count: 3, scale: log}", "2:9: a log scale cannot run from 0 to 1.")]
    [InlineData("[0.5, 0.7]", "*loads", "2:9: *loads refers to no finished anchor")]
    [InlineData("  load: load", "\tload: load", "5:1: YAML allows no tab here.")]
    [InlineData("sweep:", "```yaml\nsweep:", "1:1: this is the fence of a Markdown code block.")]
    [InlineData("mean_sojourn", "sojourn_tail", "9:11: sojourn_tail needs more than its name.")]
    [InlineData("mean_sojourn", "sojourn_quantile: [99]", "9:30: sojourn_quantile is asked at 99, but needs a probability")]
    [InlineData("mean_sojourn", "joint_pmf: [[1]]", "9:23: joint_pmf needs a count for each of the 2 classes.")]
    [InlineData("[exact]", "[exact, simulate]", "10:18: unknown method 'simulate'. Did you mean 'simulation'?")]
    [InlineData(
        "[exact]", "[exact]\nzip: [[load, burst]]", "11:7: zipped axes differ in length: load has 2 values and burst has 1.")]
    [InlineData("[exact]", "[exact]\nwhere: load > 1", "11:8: 'where' drops every point.")]
    [InlineData(
        "[exact]", "[exact]\nwhere: burst == 'on'", "11:8: in 'burst == 'on'', burst has no label 'on'. Did you mean 'one'?")]
    [InlineData(
        "[exact]", "[exact]\nsimulation: {confidence: 95}", "11:26: confidence is 95, but must be strictly between 0 and 1")]
    [InlineData("[exact]", "[exact]\nsimulation: {jobs: 1.5}", "11:20: jobs is 1.5, but must be a whole number")]
    [InlineData("[exact]", "[exact]\nsample: {points: 5}", "11:9: there is no range to sample.")]
    [InlineData("[exact]", "[exact]\npoints: gone.csv", "gone.csv' does not exist.")]
    [InlineData("[exact]", "[exact]\n---\nseed: 2", "12:1: a second YAML document starts here.")]
    [InlineData(
        "methods: [exact]", Search + "minimize: mean_jobs('wbe')", "13:13: in 'mean_jobs('wbe')', mean_jobs has no class 'wbe'.")]
    [InlineData("methods: [exact]", Search + "minimize: jobs_tail(web)", "Write jobs_tail('web', 1).")]
    [InlineData("methods: [exact]", Search + "maximize: error(exact)", "'exact' is not a method that has an error.")]
    [InlineData("methods: [exact]", Search + "maximize: load", "13:13: the objective is the same for all searched values.")]
    [InlineData("methods: [exact]", Search + "maximize: w\n  subject_to: [w == 1]", "14:16: a search cannot keep to ==")]
    [InlineData("methods: [exact]", Search + "maximize: w\nwhere: w > 1", "14:8: 'where' depends on a searched axis.")]
    public void A_mistake_is_named_with_its_place(string right, string wrong, string message)
    {
        Assert.Contains(right, Valid);
        string refusal = Refusal(() => Load(Valid.Replace(right, wrong)));
        Assert.Matches(@"c\.yaml:\d+:\d+: ", refusal);
        Assert.Contains(char.IsDigit(message[0]) ? $"c.yaml:{message}" : message, refusal);
    }

    [Theory]
    [InlineData("simulation.precison=1", "unknown key 'precison' in 'simulation'. Did you mean 'precision'?")]
    [InlineData("seed", "this is not of the form key.path=value.")]
    [InlineData("methods=[exact", "YAML")]
    [InlineData("model.load.x=1", "'load' is a single value")]
    [InlineData("model.classes.apj.weight=1", "Did you mean 'api'?")]
    [InlineData("model.classes.2.weight=1", "Give an index from 0 to 1")]
    public void A_bad_override_is_named(string option, string message)
    {
        string refusal = Refusal(() => Parse(Valid, option));
        Assert.StartsWith($"--set {option}: ", refusal);
        Assert.Contains(message, refusal);
    }

    [Fact]
    public void A_number_that_is_one_class_s_name_and_another_s_index_is_refused() => Assert.Contains(
        "Write classes[0] for the class named 1",
        Refusal(() => Parse($"model: {{classes: [&c {{load: 0.1, {Size}}}, *c]}}", "model.classes.1.weight=2")));

    public static TheoryData<string> Excesses => [.. TooMuch.Keys];

    private static Dictionary<string, Func<string>> TooMuch => new()
    {
        ["is too large"] = () => new string('#', InputLimits.CampaignBytes + 1),
        ["nested more than 50 deep"] = () => $"model: {new string('[', 100_000)}",
        ["values are nested"] = () => "a0: &a0 1\n" + Repeat(60, i => $"a{i + 1}: &a{i + 1} [*a{i}]\n"),
        ["with its aliases expanded"] = () =>
            "a0: &a0 1\n" + Repeat(30, i => $"a{i + 1}: &a{i + 1} [{Repeat(9, _ => $"*a{i}, ")}]\n"),
        ["longer than 2000 characters"] = () => $"{Model}\nwhere: 0 < 1{Repeat(1000, _ => "+1")}",
        ["nesting goes more than 50 deep"] = () => $"{Model}\nwhere: 0 < {Repeat(900, _ => "(")}1",
        ["more than 2000 steps"] = () =>
            $"{Model}\nwhere: a40 > 0\nsweep:\n  a0: [1]\n{Repeat(40, i => $"  a{i + 1}: {{x: a{i} + a{i}}}\n")}",
        ["more than the limit of 60"] = () => $"{Model}\nsweep:\n{Repeat(61, i => $"  a{i}: [1]\n")}",
        ["more than the limit of 1e12"] = () =>
            $"{Model}\nsweep:\n{Repeat(50, i => $"  a{i}: {{from: 0, to: 1, count: 1e9}}\n")}",
        ["Take a longer step"] = () => $"{Model}\nsweep: {{a: {{from: 0, to: 1, step: 1e-300}}}}",
        ["1001 classes"] = () => $"model: {{classes: [&c {{load: 1e-9, {Size}}}{Repeat(1000, _ => ", *c")}]}}",
        ["more than 100000 rows"] = () => $"{Model}\nmetrics: [jobs_pmf: {{from: 0, to: 1e9, step: 1}}]",
        ["at most 6 axes"] = () => $"{Model}\nsearch:\n  over:\n{Repeat(7, i => $"    a{i}: {{from: 0, to: 1}}\n")}",
    };

    [Theory]
    [MemberData(nameof(Excesses))]
    public void Input_past_a_limit_is_refused_in_bounded_memory(string message)
    {
        string text = TooMuch[message]();
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Contains(message, Refusal(() => Load(text)));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 100 << 20);
    }

    private static string Repeat(int count, Func<int, string> text) => string.Concat(Enumerable.Range(0, count).Select(text));
}
