using DpsCluster.Benchmarks;
using DpsCluster.Queueing;
using static DpsCluster.Campaigns.Tests.Searching.Searches;
using static DpsCluster.Campaigns.Tests.Typed;

namespace DpsCluster.Campaigns.Tests.Searching;

public class WholeNumberSearchTests
{
    private const string FourClasses = """
        model:
          classes:
            - {name: a, load: 0.24, weight: 10, size: {law: exponential, mean: 0.5}}
            - {name: b, load: 0.2, weight: wb, size: {law: exponential, mean: 1}}
            - {name: c, load: 0.24, weight: wc, size: {law: exponential, mean: 1}}
            - {name: d, load: 0.2, weight: wd, size: {law: exponential, mean: 0.5}}
        search:
          over:
            wb: {from: 1, to: 20, step: 1}
            wc: {from: 1, to: 20, step: 1}
            wd: {from: 1, to: 20, step: 1}
          minimize: mean_sojourn('a')
          subject_to: [mean_sojourn('b') <= 13, mean_sojourn('c') <= 8.2, mean_sojourn('d') <= 4.2]
        """;

    [Theory]
    [InlineData(3, 0.03, false, 20)]
    [InlineData(3, 0.002, true, 4)]
    [InlineData(4, 0.03, false, 2)]
    [Trait("Speed", "Slow")]
    public void Random_weights_are_as_good_as_brute_force_for_a_tenth_of_the_work(int axes, double slack, bool varied, int models)
    {
        var study = new WeightStudy(axes) { Slack = slack, IsVaried = varied };
        Assert.All(Enumerable.Range(1, models).SelectMany(seed => study.Run(seed, searches: 5)), result =>
        {
            Assert.Equal(new SearchOutcome(Status.Ok, null), result.Outcome);
            Assert.False(result.IsWorse, result.Text);
            Assert.InRange(result.Evaluations, 1, study.Combinations / 10);
        });
    }

    [Theory]
    [InlineData("name=plain")]
    [InlineData("search.over.wb.to=1e6", "search.over.wc.to=1e6", "search.over.wd.to=1e6")]
    [InlineData("search.over.wb={from: 39, to: 0, step: -2}")]
    [InlineData("methods=simulation")]
    public void The_end_of_a_thin_ray_of_equal_ratios_is_found(params string[] overrides)
    {
        var (outcome, found) = Optimise(Parse(FourClasses, overrides));

        Assert.Equal(Status.Ok, outcome.Status);
        Assert.Equal([1, 2, 2], found);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void Beside_a_continuous_axis_no_fixed_whole_values_do_better()
    {
        string[] mixed = ["search.over.wd={from: 0.1, to: 30, scale: log}", "search.over.wb.to=12", "search.over.wc.to=12"];
        double Objective(params string[] overrides)
        {
            var campaign = Parse(FourClasses, [.. mixed, .. overrides]);
            var (outcome, found) = Optimise(campaign);
            return outcome.Status == Status.Ok
                ? ExactMeans.Of((DpsModel)campaign.Model.Build(found)).Sojourn[0]
                : double.PositiveInfinity;
        }

        double least = Enumerable.Range(1, 12).Min(b => Enumerable.Range(1, 12).Min(c =>
            Objective($"search.over.wb={{from: {b}, to: {b}}}", $"search.over.wc={{from: {c}, to: {c}}}")));

        Assert.Equal(1, Objective() / least, tolerance: 1e-6);
    }

    [Fact]
    public void An_optimum_beside_unstable_points_is_found()
    {
        // The load is (50 x + 61 y) / 10,000. It may reach 0.9919, which within the ranges only x = 102, y = 79 gives.
        AssertOptimum(
            $$"""
            model: {classes: [{load: x / 200, {{Size}}}, {load: 0.0061 * y, {{Size}}}]}
            search:
              over: {x: {from: 60, to: 150, step: 1}, y: {from: 30, to: 130, step: 1} }
              maximize: mean_sojourn(all)
              subject_to: mean_sojourn(all) <= 124
            """,
            102, 79);
    }

    [Fact]
    public void Constraints_that_only_fractions_meet_are_infeasible()
    {
        const string Over = "x: {from: 1, to: 200, step: 1}, y: {from: 1, to: 200, step: 1}";
        var (outcome, _) = Optimise(Hidden(Over, "x + y", "1 + (x - 70.5)^2 + (y - 9)^2", "<= 1.2"));

        Assert.Equal(Status.Infeasible, outcome.Status);
    }

    [Theory]
    [InlineData(null, "a better point")]
    [InlineData("<= 0.5", "a point that meets the constraints")]
    public void Results_that_no_fit_can_bound_leave_the_search_imprecise(string? bound, string sought)
    {
        const string Over = "x: {from: 1, to: 1000, step: 1}, y: {from: 1, to: 1000, step: 1}";
        const string Jagged = "1 + (7919 * x * x + 104729 * y * y + 31 * x * y) % 1009 + 1 / x";
        var (outcome, _) = Optimise(Hidden(Over, Jagged, Jagged, bound));

        Assert.Equal(Status.Imprecise, outcome.Status);
        Assert.Contains($"did not rule out {sought}", outcome.Note);
    }

    [Theory]
    [InlineData("x * y - x / y")]
    [InlineData("x^2 + y^3 + x^-1 + y^-2")]
    [InlineData("x^y")]
    [InlineData("abs(x) - sqrt(y) + log(x) * exp(y)")]
    [InlineData("max(x, y) / min(x, 2) + x % y")]
    [InlineData("floor(x) + round(y) - ceil(x * y)")]
    [InlineData("if(x < y or not (x >= 1), x, 10 - y) + if(x == y and y != 1, 7, 0)")]
    public void An_expression_stays_within_its_bounds(string text)
    {
        var expression = Parse($"{Model}\nsearch:\n  over: {{x: &r {{from: 1, to: 2}}, y: *r}}\n  minimize: {text}")
            .Search!.Goal.Objective;
        var random = new Random(1);
        for (int round = 0; round < 2000; round++)
        {
            double[] point = [random.Next(-8, 9) / 2.0, random.Next(-8, 9) / 2.0];
            var bounds = expression.Bound([.. point.Select(x => new Bounds(x - random.Next(4) / 2.0, x + random.Next(4) / 2.0))]);
            double value = expression.Evaluate(point);

            Assert.True(!double.IsFinite(value) || bounds.Contains(value), $"{value} at {point[0]}, {point[1]}: {bounds}");
            Assert.True(!double.IsFinite(value) || expression.Bound([.. point.Select(Bounds.At)]) == Bounds.At(value));
        }
    }

    [Theory]
    [InlineData("10 + (x - 40)^2 / 500 + (y - 60)^2 / 500 - if(x == 83, 8, 0)", 83, 60)]
    [InlineData("10 + (x - 40)^2 / 50 + (y - 60)^2 / 50 - floor(y % 31 / 30)", 40, 61)]
    [InlineData("10 + (x - 40)^2 / 500 + (y - 60)^2 / 500 - max(0, 9 - 9 * abs(x - 7))", 7, 60)]
    public void An_optimum_at_a_jump_of_the_model_is_found(string objective, double x, double y) =>
        AssertOptimum(Hidden("x: {from: 1, to: 100, step: 1}, y: {from: 1, to: 100, step: 1}", objective), x, y);

    [Theory]
    [InlineData("not (x >= 5)", 4)]
    [InlineData("not (x > 5)", 5)]
    [InlineData("not (not (x < 5))", 4)]
    [InlineData("not (x >= 5 or x <= 2)", 4)]
    [InlineData("not (x >= 5 and 1 < 2)", 4)]
    public void A_denied_inequality_has_the_opposite_strictness(string condition, double most) => AssertOptimum(
        $"{Model}\nsearch:\n  over: {{x: {{from: 1, to: 9, step: 1}} }}\n  maximize: x\n  subject_to: {condition}", most);
}
