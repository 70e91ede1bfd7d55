namespace DpsCluster.Queueing.Tests.Batches;

public class BatchLawTests
{
    private static readonly Dictionary<string, (BatchLaw Law, double Mean)> Laws = new()
    {
        ["fixed"] = (new FixedBatch(3), 3),
        ["geometric"] = (new GeometricBatch(4), 4),
        ["geometric 1"] = (new GeometricBatch(1), 1),
        ["geometric near 1"] = (new GeometricBatch(1 + 1e-9), 1 + 1e-9),
        ["geometric 1000"] = (new GeometricBatch(1000), 1000),
        ["poisson"] = (new PoissonBatch(2.5), 2.5),
        ["poisson 1"] = (new PoissonBatch(1), 1),
        ["poisson 20000"] = (new PoissonBatch(20_000), 20_000),
        ["uniform"] = (new UniformBatch(2, 7), 4.5),
        ["uniform far"] = (new UniformBatch(999_999, 1_000_000), 999_999.5),
        ["table"] = (new TableBatch([9, 1, 4, 1, 6], [0.125, 0.25, 0.375, 0.25, 0]), 3.125),
    };

    public static TheoryData<string> Names => [.. Laws.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Tails_and_moments_are_sums_of_the_masses(string name)
    {
        (BatchLaw law, double mean) = Laws[name];
        double[] moments = new double[5];
        for (int jobs = Least(law, 1e-40); jobs >= 0; jobs--)
        {
            if (moments[0] > 1e-25 && jobs % (1 + jobs / 100) == 0)
            {
                Near(moments[0], law.Tail(jobs), 1e-11);
            }

            double term = law.Mass(jobs);
            for (int order = 0; order <= 4; term *= jobs - order++)
            {
                moments[order] += term;
            }
        }

        Near(1, moments[0], 1e-13);
        Near(mean, law.Mean, 1e-15);
        Assert.All([1, 2, 3, 4], order => Near(moments[order], law.FactorialMoment(order), 1e-12));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Draws_follow_the_tail(string name)
    {
        BatchLaw law = Laws[name].Law;
        var random = new RandomStream(1);
        int[] draws = [.. Enumerable.Range(0, 200_000).Select(_ => law.Draw(ref random))];
        Assert.DoesNotContain(draws.Distinct(), jobs => law.Mass(jobs) == 0);
        foreach (int jobs in new[] { 0.999, 0.9, 0.7, 0.5, 0.3, 0.1, 0.001 }.Select(tail => Least(law, tail)))
        {
            double tail = law.Tail(jobs), seen = draws.Count(drawn => drawn > jobs) / (double)draws.Length;
            Assert.InRange(Math.Abs(seen - tail), 0, 4.5 * Math.Sqrt(tail * (1 - tail) / draws.Length));
        }
    }

    [Fact]
    public void The_largest_poisson_batch_matches_high_precision_values()
    {
        var law = new PoissonBatch(1e6);
        Near(0.000398942446627484, law.Mass(1_000_000), 1e-13);
        Near(0.8412238212140021, law.Tail(999_000), 1e-12);
        Near(1.020550108411029e-88, law.Tail(1_020_000), 1e-11);
    }

    [Fact]
    public void One_law_has_one_identity_however_it_is_spelled()
    {
        BatchLaw[][] spellings =
        [
            [new FixedBatch(1), new GeometricBatch(1), new PoissonBatch(1)],
            [new FixedBatch(3), new UniformBatch(3, 3), new TableBatch([3, 5], [1, 0])],
            [new TableBatch([1, 2], [0.25, 0.75]), new TableBatch([2, 1], [0.75, 0.25])],
            [new GeometricBatch(3)],
            [new PoissonBatch(3)],
        ];
        static UInt128 Identity(BatchLaw law)
        {
            var fingerprint = new Fingerprint();
            law.AddTo(fingerprint);
            return fingerprint.Value;
        }

        Assert.All(spellings, same => Assert.Single(same.Select(Identity).Distinct()));
        Assert.Distinct(spellings.Select(same => Identity(same[0])));
    }

    private static int Least(BatchLaw law, double tail) =>
        (int)BinarySearch.LeastWhere(jobs => jobs > 1e8 || law.Tail((int)jobs) <= tail);
}
