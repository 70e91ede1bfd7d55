using DpsCluster.Queueing.Exact;
using DpsCluster.Queueing.Tests.Laws;
using static DpsCluster.Queueing.Discipline;
using static DpsCluster.Queueing.Metric;

namespace DpsCluster.Queueing.Tests.Servers.Exact;

public class OneServerTests
{
    [Theory]
    [MemberData(nameof(NamedLaws.Names), MemberType = typeof(NamedLaws))]
    public void An_average_over_sizes_is_within_its_error_of_the_laws_moments(string name)
    {
        var law = NamedLaws.All[name];
        foreach (var (power, moment) in new[] { (0, law.Tail(0)), (1, law.Mean) })
        {
            var found =
                SizeAverage.Of(law, size => new(Math.Pow(size, power), 0), SizeAverage.Edges([law]), CancellationToken.None);

            Assert.InRange(Math.Abs(found.Value - moment), 0, found.Error + 1e-9 * moment);
        }
    }

    [Theory]
    [MemberData(nameof(NamedLaws.Names), MemberType = typeof(NamedLaws))]
    public void No_discipline_beats_srpt(string name)
    {
        var law = NamedLaws.All[name];
        double Mean(Discipline discipline) => On(new(discipline), Open(0.8 / law.Mean, law)).Exact(MeanSojourn, 0);

        Assert.InRange(Mean(Srpt), law.Mean, Math.Min(Mean(Las), Mean(Dps)));
    }

    [Theory]
    [InlineData(1e-9)]
    [InlineData(0.7)]
    [InlineData(0.99999)]
    public void Exponential_sizes_gain_nothing_by_least_attained_service(double load) =>
        Near(2 / (1 - load), On(new(Las), Open(load / 2, Exp(2))).Exact(MeanSojourn, 0), 1e-9);

    [Fact]
    public void Equal_sizes_make_srpt_first_come_and_las_finish_together()
    {
        double Mean(Discipline discipline) => On(new(discipline), Open(0.3, Deterministic.FromMean(2))).Exact(MeanSojourn, 0);

        AllNear([3.5, 3.5, 2 * (1 - 0.3) / 0.16], [Mean(Fcfs), Mean(Srpt), Mean(Las)], 1e-12);
    }

    [Fact]
    public void Las_conserves_work()
    {
        // Kleinrock: ∫ λ P(B > x) S(x) dx is the mean work, under any discipline that does not know the sizes.
        SizeLaw first = Uniform.FromBounds(0, 3), second = Empirical.FromValues([0, 1, 1, 2]);
        var model = On(new(Las), Open(0.3, first), Open(0.25, second));
        double Work(double size) =>
            (0.3 * first.Tail(size) + 0.25 * second.Tail(size)) * model.Exact(SojournGivenSize, 0, size);

        Near(
            (0.3 * 3 + 0.25 * 1.5) / (2 * 0.3),
            Enumerable.Range(0, 3).Sum(i => MathNet.Numerics.Integrate.GaussLegendre(Work, i, i + 1, 20)),
            1e-10);
    }

    [Fact]
    public void Srpt_has_the_mean_of_Schrage_and_Millers_double_integral()
    {
        // By the midpoint rule, on sizes uniform up to 2, for which ρ(x) = λ x² / 4.
        const int Steps = 200_000;
        double step = 2.0 / Steps, residence = 0, mean = 0, slowdown = 0;
        for (int i = 0; i < Steps; i++)
        {
            double size = (i + 0.5) * step, spare = 1 - 0.8 * size * size / 4;
            double sojourn = 0.4 * size * size * (1 - size / 3) / (spare * spare) + residence + step / 2 / spare;
            (residence, mean, slowdown) = (residence + step / spare, mean + sojourn / Steps, slowdown + sojourn / size / Steps);
        }

        var model = On(new(Srpt), Open(0.8, Uniform.FromBounds(0, 2)));

        AllNear([mean, slowdown], model.ExactValues(new(MeanSojourn, 0), new(MeanSlowdown, 0)), 1e-8);
    }

    [Fact]
    public void Srpt_with_ties_agrees_with_a_simulated_queue()
    {
        double[] sizes = [1, 1, 1, 2, 4];
        var random = new Random(1);
        PriorityQueue<(double Arrival, double Size), (double Left, double Arrival)> jobs = new();
        double now = 0, total = 0, count = 0;
        for (int arrivals = 0; arrivals < 1_000_000; arrivals++)
        {
            double next = now - Math.Log(1 - random.NextDouble()) / 0.3;
            while (now < next && jobs.TryDequeue(out var job, out var rank))
            {
                if ((now += rank.Left) > next)
                {
                    jobs.Enqueue(job, (now - next, job.Arrival));
                }
                else if (job.Size == 2)
                {
                    (total, count) = (total + now - job.Arrival, count + 1);
                }
            }

            double size = sizes[random.Next(sizes.Length)];
            jobs.Enqueue((now = next, size), (size, next));
        }

        Near(total / count, On(new(Srpt), Open(0.3, Empirical.FromValues(sizes))).Exact(SojournGivenSize, 0, 2), 0.005);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(1.02)]
    public void A_wait_slows_a_job_by_the_mean_reciprocal_size(double shape)
    {
        var model = On(new(Fcfs), Open(0.5, Gamma.FromMeanAndScv(1, 1 / shape)));

        Near(1 + (1 + 1 / shape) / 2 * shape / (shape - 1), model.Exact(MeanSlowdown, 0), 1e-8);
    }

    [Fact]
    public void An_infinite_mean_has_no_value()
    {
        IsRefused(On(new(Fcfs), Open(0.5, Exp(1))).Reply("exact", new(MeanSlowdown, 0)), "infinite");
        IsRefused(On(new(Fcfs), Open(0.5, Pareto.FromMean(1.5, 1))).Reply("exact", new(MeanSojourn, 0)), "infinite");
    }
}
