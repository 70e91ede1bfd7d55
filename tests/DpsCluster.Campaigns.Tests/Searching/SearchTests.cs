using DpsCluster.Queueing;
using DpsCluster.Tests;
using static System.FormattableString;
using static DpsCluster.Campaigns.Tests.Searching.Searches;
using static DpsCluster.Campaigns.Tests.Typed;

namespace DpsCluster.Campaigns.Tests.Searching;

public class SearchTests
{
    /// <summary>Loads 0.5 and 0.25, means 2 and 1, weights 1 and w.</summary>
    private const string TwoClasses = """
        model:
          classes:
            - {name: web, load: 0.5, size: {law: exponential, mean: 2}}
            - {name: api, load: 0.25, weight: w, size: {law: exponential, mean: 1}}

        """;

    private const string OverWeight = "over: {w: {from: 0.01, to: 100, scale: log}}";
    private const string Square = "x: {from: 0.1, to: 5}, y: {from: 0.1, to: 5}";

    [Theory]
    [InlineData(8.1)]
    [InlineData(8.5)]
    [InlineData(9.2)]
    public void The_best_weight_is_where_the_other_class_just_meets_its_target(double target)
    {
        // Fayolle, Mitrani and Iasnogorodski: T_web = 8 (1 + 0.125 (w − 1) / (0.25 + 0.75 w)), solved for w.
        double excess = target / 8 - 1, weight = (0.125 + 0.25 * excess) / (0.125 - 0.75 * excess);
        AssertOptimum(
            $"{TwoClasses}search:\n  {OverWeight}\n  minimize: mean_sojourn('api')\n"
            + Invariant($"  subject_to: mean_sojourn('web') <= {target}"),
            weight);
    }

    [Fact]
    public void The_larger_of_two_slowdowns_is_least_at_equal_weights() => AssertOptimum(
        $"{TwoClasses}search:\n  {OverWeight}\n  minimize: max(mean_sojourn(web) / 2, mean_sojourn(api))", 1);

    [Fact]
    public void An_optimum_at_the_end_of_a_range_is_that_end_exactly() =>
        Assert.Equal([100], Optimise($"{TwoClasses}search:\n  {OverWeight}\n  minimize: mean_sojourn('all')").Found);

    [Fact]
    public void Power_is_greatest_at_half_load_though_most_of_the_range_is_unstable() => AssertOptimum(
        $"model: {{load: x, classes: [{{{Size}}}]}}\nsearch:\n  over: {{x: {{from: 0, to: 9}}}}\n  maximize: x / mean_sojourn(1)",
        0.5);

    [Fact]
    public void A_metric_takes_its_at_as_a_second_argument() => AssertOptimum(
        $"{Model}\nsearch:\n  over: {{x: {{from: 0.1, to: 90}}}}\n  maximize: x\n  subject_to: sojourn_given_size(1, x) <= 7",
        3.5);

    [Theory]
    [InlineData("1 + (x - 2)^2 + (y - 1/3)^2 + x * y / 10", null, null, 1.9883040935672514, 0.23391812865497075)]
    [InlineData("1 + 100 * (y - x^2)^2 + (1.5 - x)^2", null, null, 1.5, 2.25)]
    [InlineData("20 - x - 2 * y", "x^2 + y^2", "<= 5", 1.0, 2.0)]
    [InlineData("x + 4 * y", "x * y", ">= 2", 2.8284271247461903, 0.7071067811865476)]
    [InlineData("1 + (x - 1)^2 + (y - 0.75)^2", "x^2 + y^2", ">= 9", 2.4, 1.8)]
    [InlineData("20 - x - y", "x + 2 * y", "<= 7 and 3 * x + y <= 7", 1.4, 2.8)]
    [InlineData("20 - x - y", "x^2 + y", "<= 6", 1.0, 5.0)]
    [InlineData("x + y", null, null, 0.1, 0.1)]
    [InlineData("1e-9 * (3 + x + 4 * y)", "1e9 * x * y", ">= 2e9", 2.8284271247461903, 0.7071067811865476)]
    public void Optima_inside_on_curved_boundaries_and_at_corners_are_found(
        string objective, string? bounded, string? bound, double x, double y)
    {
        AssertOptimum(Hidden(Square, objective, bounded, bound), x, y);
        AssertOptimum(Hidden(Square.Replace("}", ", scale: log}"), objective, bounded, bound), x, y);
    }

    [Fact]
    public void Six_axes_share_a_budget_in_proportion_to_square_roots()
    {
        // The least Σ k / x_k with Σ x_k ≤ 10 has x_k proportional to √k.
        int[] all = [1, 2, 3, 4, 5, 6];
        string over = string.Join(", ", all.Select(k => $"x{k}: {{from: 0.01, to: 100, scale: log}}"));
        AssertOptimum(
            Hidden(over, string.Join(" + ", all.Select(k => $"{k}/x{k}")), string.Join(" + ", all.Select(k => $"x{k}")), "<= 10"),
            [.. all.Select(k => 10 * Math.Sqrt(k) / all.Sum(j => Math.Sqrt(j)))]);
    }

    [Fact]
    public void Random_projections_on_and_off_a_sphere_are_found()
    {
        var random = new Random(1);
        for (int round = 0; round < 24; round++)
        {
            double[] target = [.. Enumerable.Range(0, 1 + round % 4).Select(_ => 1 + random.NextDouble())];
            double factor = round / 4 % 2 == 0 ? 0.3 + 0.6 * random.NextDouble() : 1.1 + random.NextDouble();
            string scale = round / 8 == 1 ? "log" : "linear";
            string Each(string between, Func<double, int, FormattableString> term) =>
                string.Join(between, target.Select(term).Select(Invariant));
            AssertOptimum(
                Hidden(
                    Each(", ", (_, i) => $"x{i}: {{from: 0.05, to: 6, scale: {scale}}}"),
                    "1 + " + Each(" + ", (value, i) => $"(x{i} - {value})^2"),
                    Each(" + ", (_, i) => $"x{i}^2"),
                    Invariant($"{(factor < 1 ? "<=" : ">=")} {target.Sum(value => value * value) * factor * factor}")),
                [.. target.Select(value => value * factor)]);
        }
    }

    [Fact]
    public void The_deepest_of_several_local_optima_is_found()
    {
        // Wells at 1, 2, 3 and 4 along each axis; only that at (4, 2) reaches 1.
        static string Wells(string x, int best) => $"(({x} - 1) * ({x} - 2) * ({x} - 3) * ({x} - 4))^2 + 0.02 * ({x} - {best})^2";
        AssertOptimum(Hidden("x: {from: 0.1, to: 5}", $"1 + {Wells("x", 4)}"), 4);
        AssertOptimum(Hidden("x: {from: 0.7, to: 4.3}, y: {from: 0.7, to: 4.3}", $"1 + {Wells("x", 4)} + {Wells("y", 2)}"), 4, 2);
    }

    [Fact]
    public void A_feasible_region_that_no_first_point_hits_is_found() =>
        AssertOptimum(Hidden(Square, "x", "1 + (x - 3)^2 + (y - 2)^2", "<= 1.0001"), 2.99, 2);

    [Theory]
    [InlineData("x <= 1 or x >= 4", 4)]
    [InlineData("not (1 < x < 4.5)", 4.5)]
    [InlineData("x >= 0.5 and x <= 2", 2)]
    public void Conditions_combine(string condition, double optimum) =>
        AssertOptimum(
            $"{Model}\nsearch:\n  over: {{x: {{from: 0, to: 5}}}}\n  minimize: (x - 3)^2\n  subject_to: {condition}", optimum);

    [Fact]
    public void Whole_steps_are_searched_alone_and_beside_a_continuous_axis()
    {
        AssertOptimum(Hidden("k: {from: 1, to: 50, step: 1}", "100 - k", "k^2", "<= 300"), 17);
        AssertOptimum(Hidden("k: {from: 1, to: 100000, step: 1}", "1 + (k - 31415.8)^2"), 31416);
        AssertOptimum(
            Hidden("k: {from: 2, to: 60, step: 2}, x: {from: 0.1, to: 50}", "k + 5 * x", "k * x", ">= 125"), 26, 125.0 / 26);
    }

    [Fact]
    public void A_kink_inside_the_model_is_found_along_one_axis_and_reported_along_two()
    {
        AssertOptimum(Hidden("x: {from: 0, to: 5}", "1 + max(x - 2.345, 3 * (2.345 - x))"), 2.345);
        Assert.Equal(Status.Imprecise, Optimise(Hidden(Square, "1 + abs(x + y - 4) + (y - 1.5)^2")).Outcome.Status);
    }

    [Fact]
    public void A_target_below_the_priority_limit_is_infeasible()
    {
        var (outcome, found) = Optimise(
            $"{TwoClasses}search:\n  {OverWeight}\n  minimize: w\n  subject_to: mean_sojourn('web') <= 3.9");

        Assert.Equal(Status.Infeasible, outcome.Status);
        Assert.Contains("w = 0.01, misses mean_sojourn('web') <= 3.9", outcome.Note);
        Assert.Equal([double.NaN], found);
    }

    [Theory]
    [InlineData("{from: 1, to: 2}", "exact", "Unstable")]
    [InlineData("{from: -2, to: -1}", "exact", "Invalid")]
    [InlineData("{from: 0.5, to: 2}", "short_frequent_limit", "Unsupported")]
    [InlineData("{from: 0.5, to: 2}", "exact", "Imprecise")]
    public void A_search_with_no_optimum_says_why(string range, string method, string status) => Assert.Equal(
        status,
        Optimise($"model: {{load: x, classes: [{{{Size}}}]}}\nmethods: {method}\n"
            + $"search:\n  over: {{x: {range}}}\n  maximize: mean_jobs(all)")
            .Outcome.Status.ToString());

    [Fact]
    public void The_best_weights_of_the_example_meet_their_targets_with_none_to_spare()
    {
        var campaign = CampaignReader.Load(Repository.PathOf("config/examples/best-weights.yaml"), ["sweep.load=0.95"]);
        var answers = Ask(campaign, Methods.ExactFormula, Optimise(campaign).Found);

        Assert.InRange(answers[1], 8 - 1e-7, 8);
        Assert.InRange(answers[2], 250 - 1e-6, 250);
    }

    [Fact]
    public void No_point_of_a_grid_has_a_worse_interpolation_than_the_one_found()
    {
        var campaign = CampaignReader.Load(Repository.PathOf("config/examples/worst-interpolation.yaml"), []);
        double Error(double[] point) => Ask(campaign, (Formula)campaign.Methods[1], point)
            .Zip(Ask(campaign, Methods.ExactFormula, point), (value, exact) => Math.Abs(value / exact - 1)).Max();
        double[] ratios = [0.1, 0.3, 1, 3, 10];
        double worstOnGrid = Enumerable.Range(1, 19)
            .Max(step => ratios.Max(w => ratios.Max(ratio => Error([0, step / 20.0, w, ratio]))));

        Assert.InRange(Error(Optimise(campaign).Found), worstOnGrid, 1.01 * worstOnGrid);
    }

    [Fact]
    public void A_search_by_simulation_comes_close_and_is_the_same_every_time()
    {
        // With room for two, blocking is x² / (1 + x + x²).
        const string Text = $"model: {{limit: 2, load: x, classes: [{{{Size}}}]}}\nmethods: [simulation]\n"
            + "simulation: {jobs: 4e4}\nsearch: {over: {x: {from: 0.1, to: 2}}, maximize: x, subject_to: blocking(1) <= 1/3}";
        var (outcome, found) = Optimise(Text);

        Assert.Equal(Status.Ok, outcome.Status);
        Assert.Equal(1, found[0], tolerance: 0.05);
        Assert.Equal(found, Optimise(Text).Found);
    }

    [Theory]
    [InlineData("exponential", false)]
    [InlineData("deterministic", true)]
    public void An_error_is_judged_against_simulation_only_where_exact_has_no_value(string law, bool isSimulated)
    {
        var campaign = Parse($$"""
            model: {type: eager_tolerant, policy: ps, limit: 2, eager: {load: x, size: &s {law: {{law}}, mean: 1} },
              tolerant: {load: 0.2, size: *s} }
            simulation: {jobs: 1e5}
            search: {over: {x: {from: 0.1, to: 0.5} }, maximize: error('short_frequent_limit')}
            """);
        var problem = new Problem(campaign, campaign.Search!.Goal, CancellationToken.None);
        var trial = problem.Evaluate([0.5, .. new double[campaign.Search.Goal.Measures.Length - 1]]);

        // Eager jobs as long as tolerant ones are far from the limit, which then errs by more than the simulation's noise.
        Assert.InRange(-trial.Merit.Objective, 0.03, 0.5);
        Assert.Equal(isSimulated, problem.IsNoisy);
    }

    [Fact]
    public void Identity_follows_values_and_not_places()
    {
        const string Text = """
            sweep: {load: [0.5], law: {a: {law: exponential, mean: 1}}}
            model: {classes: [{load: load/2, size: law}, {load: 0.2, weight: w, size: law}]}
            search: {over: {w: {from: 1, to: 2}}, minimize: mean_jobs(1)}
            """;
        static UInt128 Identity(params string[] overrides)
        {
            var campaign = Parse(Text, overrides);
            return campaign.Search!.Identify(campaign, campaign.At(campaign.Grid.Count - 1));
        }

        string[] same =
        [
            "sweep.load=[0.1, 0.50]", "sweep.law={z: {law: deterministic, mean: 1}, a: {mean: 1.0, law: exponential}}",
            "methods=[exact, simulation]", "metrics=[mean_jobs]", "seed=2", "name=other",
        ];
        string[] different =
        [
            "sweep.load=0.6", "sweep.law.a.mean=2", "methods=[interpolation, exact]", "methods=simulation", "model.limit=4",
            "search.over.w.to=3", "search.minimize=mean_jobs(2)", "search.subject_to=w < 1.5",
        ];
        Assert.All(same, change => Assert.Equal(Identity(), Identity(change)));
        Assert.Equal(different.Length + 1, different.Select(change => Identity(change)).Append(Identity()).Distinct().Count());
        Assert.NotEqual(Identity("methods=simulation"), Identity("methods=simulation", "seed=2"));
    }

    [Fact]
    public void A_search_can_be_cancelled()
    {
        var campaign = Parse(Hidden(Square, "x + y"));
        Assert.Throws<OperationCanceledException>(
            () => campaign.Search!.Optimise(campaign, campaign.At(0), new CancellationToken(true)));
    }

    private static double[] Ask(Campaign campaign, Formula method, double[] coordinates)
    {
        var answers = new Answer[campaign.Queries.Count];
        method.Evaluate(
            campaign.Model.Build(coordinates), campaign.Queries.Resolve(coordinates, out _), answers, CancellationToken.None);
        return Array.ConvertAll(answers, answer => answer.Value);
    }
}
