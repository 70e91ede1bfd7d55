namespace DpsCluster.Queueing.Tests;

public class DeclaredModelTests
{
    private const string Dps = "dps queues with one server and Poisson arrivals, "
        + "and for dps queues with several servers, another discipline or other arrivals";

    public static TheoryData<string> Formulas => [.. Methods.All.OfType<Formula>().Select(formula => formula.Name)];

    [Theory]
    [MemberData(nameof(Formulas))]
    public void No_formula_answers_a_type_of_model_that_it_does_not_declare(string method) => Assert.All(
        Enum.GetValues<Metric>(),
        metric => IsRefused(new Undeclared().Reply(method, new Query(metric, 0, 0.5) { Counts = [1, 1] }), "this is for "));

    [Theory]
    [InlineData("priority", "dps queues with one server and Poisson arrivals")]
    [InlineData("upper_bound", "models of type eager_tolerant")]
    [InlineData("pooled", $"{Dps}, and for logs")]
    [InlineData("exact", $"{Dps}, and for models of type eager_tolerant, and for logs")]
    public void The_note_names_the_declared_types(string method, string types) =>
        Assert.Equal($"this is for {types}", new Undeclared().Reply(method, new Query(Metric.MeanJobs, 0)).Note);

    [Theory]
    [MemberData(nameof(Formulas))]
    public void Only_exact_and_its_simpler_models_answer_for_servers_and_for_the_later_metrics(string method)
    {
        bool isGeneral = method is "exact" or "poisson" or "pooled";
        bool Replies(QueueModel model, Func<Metric, bool> asked) =>
            model.Ask(method, [.. ModelKinds.Queries.Where(query => asked(query.Metric))])
                .Any(answer => answer.Status != Status.Unsupported);

        Assert.All(
            ModelKinds.Servers, kind => Assert.Equal(isGeneral, Replies(kind.Model, m => !isGeneral || m == Metric.Throughput)));
        Assert.Equal(
            isGeneral,
            ModelKinds.Plain.Concat(ModelKinds.Eager)
                .Any(kind => Replies(kind.Model, m => m is Metric.Throughput or Metric.MeanSlowdown)));
    }

    private sealed class Undeclared() : QueueModel([Loaded(0.2, Exp(1)), Loaded(0.2, Exp(2))])
    {
        internal override string? Instability => null;

        private protected override void AddTo(Fingerprint fingerprint) => fingerprint.Add("undeclared");
    }
}
