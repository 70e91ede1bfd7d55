namespace DpsCluster.Queueing.Tests.Chains;

/// <summary>A tiny probability is right or imprecise, and a 0 is ok only for an event that cannot occur.</summary>
public class FarTailTests
{
    private const EagerPolicy Ps = EagerPolicy.ProcessorSharing, Cd = EagerPolicy.CapacityDivision;

    /// <summary>At a load of 1/2 these run through every stage of underflow: 2^−1000 is 1e-301.</summary>
    private static readonly int[] Counts = [200, 500, 850, 900, 930, 960, 990, 1000, 1010, 1030, 1060, 1080, 5000];

    private static readonly double LogHalf = Math.Log(0.5);

    /// <summary>Units of time, which must not matter.</summary>
    public static TheoryData<double> Units => [1, 1e-12, 1e12, 1e-40, 1e40];

    [Fact]
    [Trait("Speed", "Slow")]
    public void The_truncation_reaches_a_tail_of_1e_266_and_admits_to_missing_smaller_ones()
    {
        var model = new DpsModel([Loaded(0.2, Exp(1)), Loaded(0.2, Exp(1), 3)]);
        Query[] queries =
        [
            new(Metric.JobsTail, 0, 200), new(Metric.JobsTail, 0, 500), new(Metric.JobsTail, 1, 500),
            new(Metric.JobsTail, 0, 1000), new(Metric.JobsPmf, 0, 5000), Query.JointPmf([600, 3]),
        ];

        var answers = Chain.Answers(model, queries);

        // From a separate solution: block elimination over the first count, in extended precision.
        Assert.Equal((Status.Ok, Status.Ok), (answers[0].Status, answers[1].Status));
        AllNear([2.189793298274e-107, 2.32594220024e-266], answers[..2].Select(answer => answer.Value), 1e-8);
        Assert.All(answers[2..], answer => Assert.Equal(Status.Imprecise, answer.Status));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(6000)]
    public void The_product_form_reaches_1e_300(int? limit) => CountsAreGeometric(
        query => Product.Answers(new DpsModel([Loaded(0.5, Lomax.FromMean(3, 1))], limit), query)[0], 0, reach: 1e-302);

    [Theory]
    [MemberData(nameof(Units))]
    [Trait("Speed", "Slow")]
    public void The_chain_is_right_or_imprecise_with_and_without_a_limit(double unit)
    {
        foreach (int? limit in new int?[] { null, 6000 })
        {
            CountsAreGeometric(query => Chain.Answers(new DpsModel([Loaded(0.5, Exp(unit))], limit), query)[0], 0, reach: 1e-260);
        }
    }

    [Theory]
    [MemberData(nameof(Units))]
    public void An_iterated_chain_is_right_or_imprecise_in_every_state(double unit)
    {
        // The weights are equal, so P(1, n − 1, 0) = (1 − ρ) n (ρ / 3)ⁿ.
        var model = new DpsModel([Loaded(1e-9, Exp(unit)), Loaded(1e-9, Exp(2 * unit)), Loaded(1e-9, Exp(3 * unit))], limit: 37);
        Query[] queries = [.. Enumerable.Range(20, 18).Select(n => Query.JointPmf([1, n - 1, 0]))];

        foreach (var (answer, n) in Chain.Answers(model, queries).Zip(Enumerable.Range(20, 18)))
        {
            IsRightOrImprecise(Math.Log(n * (1 - 3e-9)) + n * Math.Log(1e-9), answer, reach: unit == 1 ? 1e-273 : 1e-250);
        }
    }

    [Theory]
    [MemberData(nameof(Units))]
    public void Tolerant_jobs_on_their_own_have_the_tails_of_the_M_M_1_queue(double unit)
    {
        var model = new EagerTolerantModel(Cd, 2, 1, 1, Loaded(0, Exp(unit)), Loaded(0.5, Exp(unit)));

        CountsAreGeometric(query => model.Reply("exact", query), Tolerant, reach: 1e-260);
        Assert.All(Counts, n => IsRightOrImprecise(
            n * LogHalf, model.Reply("exact", new(Metric.SojournTail, Tolerant, -2 * n * LogHalf * unit)), reach: 1e-260));
    }

    [Theory]
    [MemberData(nameof(Units))]
    public void A_job_that_is_always_alone_has_the_tail_of_its_size(double unit)
    {
        var alone = new DpsModel([Loaded(0.5, Exp(unit))], limit: 1);
        var stiff = new DpsModel([Loaded(0.5, Hyperexponential.FromMeans([0.5, 0.5], [1e-6 * unit, unit]))], limit: 1);
        var divided = new EagerTolerantModel(Cd, 4, 1, 1, Loaded(0.1, Exp(unit / 4)), Loaded(0.1, Exp(unit)));
        foreach (int n in Counts)
        {
            Query query = new(Metric.SojournTail, 0, -n * LogHalf * unit);
            IsRightOrImprecise(n * LogHalf, Product.Answers(alone, query)[0], reach: 1e-302);
            IsRightOrImprecise(n * LogHalf, divided.Reply("exact", query), reach: 1e-302);
            IsRightOrImprecise(n * LogHalf, Chain.Answers(alone, query)[0], reach: 1e-260);
            IsRightOrImprecise((n + 1) * LogHalf, Chain.Answers(stiff, query)[0], reach: 1e-260);
        }
    }

    [Fact]
    public void Blocking_is_never_an_ok_zero_under_a_limit()
    {
        foreach (int limit in Counts)
        {
            var model = new DpsModel([Loaded(0.5, Exp(1))], limit);
            var mixed = new EagerTolerantModel(Ps, limit, 1, 1, Loaded(0.5, Exp(1)), Loaded(0.1, Exp(1)));
            foreach (var query in new Query[] { new(Metric.Blocking, 0), new(Metric.Blocking, All) })
            {
                IsRightOrImprecise((limit + 1) * LogHalf, Product.Answers(model, query)[0], 1e-302);
                IsRightOrImprecise((limit + 1) * LogHalf, Chain.Answers(model, query)[0], 1e-260);
            }

            IsRightOrImprecise((limit + 1) * LogHalf, mixed.Reply("exact", new(Metric.Blocking, Eager)), 1e-302);
            IsRightOrImprecise((limit + 1) * LogHalf, mixed.Reply("exact", new(Metric.JobsTail, Eager, limit - 1)), 1e-302);
        }
    }

    [Theory]
    [InlineData(1e-3)]
    [InlineData(1)]
    [InlineData(1e3)]
    public void Eager_counts_from_the_levels_are_right_or_imprecise(double size)
    {
        // admit_idle brings in the levels, but is too near to admit to change P(n) = (1 − ρ) ρⁿ.
        var model = new EagerTolerantModel(Ps, 60, 1, 1 - 1e-13, Loaded(1e-6, Exp(size)), Loaded(0.5, Exp(1)));

        Assert.All(Enumerable.Range(40, 21), n => IsRightOrImprecise(
            Math.Log(1 - 1e-6) + n * Math.Log(1e-6), model.Reply("exact", new(Metric.JobsPmf, Eager, n)), reach: 1e-295));
    }

    [Fact]
    public void In_overload_it_is_the_small_counts_that_underflow()
    {
        var model = new DpsModel([Loaded(2, Exp(1))], limit: 6000);
        foreach (int n in Counts)
        {
            IsRightOrImprecise((n + 1) * LogHalf, Product.Answers(model, new Query(Metric.JobsPmf, 0, 6000 - n))[0], 1e-302);
            IsRightOrImprecise((n + 1) * LogHalf, Chain.Answers(model, new Query(Metric.JobsPmf, 0, 6000 - n))[0], 1e-260);
        }
    }

    [Fact]
    public void A_power_that_amplifies_the_rounding_of_the_load_is_imprecise()
    {
        var model = new DpsModel([Loaded(1 - 1e-9, Exp(1))]);

        Assert.Equal(Status.Imprecise, model.Reply("exact", new(Metric.JobsTail, 0, 5e11)).Status);
    }

    [Fact]
    public void An_event_that_cannot_occur_has_an_ok_zero()
    {
        JobClass some = Loaded(0.2, Exp(1)), none = Loaded(0, Exp(1));
        Query above = new(Metric.JobsTail, 0, 3), beyond = new(Metric.JobsPmf, 0, 4), any = new(Metric.JobsTail, 0, 0);
        static Query Joint(params int[] counts) => Query.JointPmf(counts);
        (QueueModel Model, Query[] Queries)[] cases =
        [
            (new DpsModel([some, some], 3), [above, beyond, Joint(2, 2)]),
            (new DpsModel([some, Loaded(0.2, Exp(1), 3)], 3), [above, beyond, Joint(2, 2)]),
            (new DpsModel([none, some]), [any, beyond, Joint(1, 0), new(Metric.Blocking, 1)]),
            (new DpsModel([none, Loaded(0.2, Exp(1), 3)]), [any, beyond, Joint(1, 0), new(Metric.JobsSecondMoment, 0)]),
            (new EagerTolerantModel(Cd, 3, 0.5, 1, some, some), [above, beyond, Joint(4, 0), new(Metric.Blocking, Tolerant)]),
            (new EagerTolerantModel(Ps, 3, 1, 0, some, some), [Joint(1, 0)]),
            (new EagerTolerantModel(Cd, 3, 0, 0, some, some), [any, Joint(1, 1)]),
            (new EagerTolerantModel(Cd, 3, 1, 0, some, none), [any, Joint(0, 1), new(Metric.JobsTail, Tolerant, 0)]),
            (new EagerTolerantModel(Cd, 3, 1, 1, none, some), [any, new(Metric.Blocking, Eager), new(Metric.Blocking, All)]),
        ];

        Assert.All(cases, one => Assert.All(one.Queries, query => Assert.Equal(Answer.Ok(0), one.Model.Reply("exact", query))));
    }

    /// <summary>P(N = n) = P(N &gt; n) = 2^−(n + 1), for a class that is on its own.</summary>
    private static void CountsAreGeometric(Func<Query, Answer> ask, int jobClass, double reach) => Assert.All(Counts, n =>
    {
        IsRightOrImprecise((n + 1) * LogHalf, ask(new Query(Metric.JobsTail, jobClass, n)), reach);
        IsRightOrImprecise((n + 1) * LogHalf, ask(new Query(Metric.JobsPmf, jobClass, n)), reach);
        IsRightOrImprecise((n + 1) * LogHalf, ask(Query.JointPmf([.. new int[jobClass], n])), reach);
    });

    /// <param name="reach">A truth above this must be ok.</param>
    private static void IsRightOrImprecise(double logTruth, Answer answer, double reach) => Assert.True(
        answer.Status == Status.Ok
            ? Math.Abs(Math.Log(answer.Value) - logTruth) <= 1e-6
            : answer.Status == Status.Imprecise && logTruth < Math.Log(reach),
        $"10^{logTruth / Math.Log(10)}: {answer}");
}
