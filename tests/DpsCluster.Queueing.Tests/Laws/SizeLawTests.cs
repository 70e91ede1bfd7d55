using System.Globalization;
using DpsCluster.Tests;
using MathNet.Numerics;

namespace DpsCluster.Queueing.Tests.Laws;

/// <summary>What must hold for every law.</summary>
public class SizeLawTests
{
    private static readonly double[] Tails = [1 - 1e-6, 0.99, 0.7, 0.5, 0.1, 1e-3, 1e-6];

    public static TheoryData<string> Names => NamedLaws.Names;

    public static TheoryData<string> Table =>
        [.. File.ReadLines(Repository.PathOf("tests/DpsCluster.Queueing.Tests/Laws/size-laws.csv")).Skip(1)];

    [Theory]
    [MemberData(nameof(Table))]
    public void Functions_match_high_precision_values(string row)
    {
        string[] cells = row.Split(',');
        double[] numbers = [.. cells.Skip(1).Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];
        (SizeLaw law, double size) = (NamedLaws.All[cells[0]], numbers[0]);
        Near(numbers[1], law.Tail(size), 1e-12);
        Near(numbers[2], law.Density(size), 1e-12);
        Near(numbers[3], law.Excess(size), 1e-10);
        for (int order = 1; order <= 3; order++)
        {
            Near(numbers[3 + order], law.LimitedMoment(order, size), 1e-11);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    [Trait("Speed", "Slow")]
    public void Functions_are_integrals_of_one_another(string name)
    {
        SizeLaw law = NamedLaws.All[name];
        double[] cuts = [.. Tails.Select(law.TailQuantile).Concat(law.Breakpoints.ToArray()).Where(x => x > 1e-200).Order()];
        foreach ((double start, double end) in cuts.Zip(cuts.Skip(1)).Where(span => span.Second > span.First))
        {
            double step = Math.Log(end / start) / 64;
            double Integral(Func<double, double> f) => Enumerable.Range(0, 64).Sum(n =>
                Integrate.GaussLegendre(t => Math.Exp(t) * start * f(Math.Exp(t) * start), n * step, (n + 1) * step, 20));

            Near(law.Tail(start), law.Tail(end) + law.Mass(end) + Integral(law.Density), 1e-10);
            Near(law.Excess(start), law.Excess(end) + Integral(law.Tail), 1e-9);
            for (int order = 1; order <= 4; order++)
            {
                double gained = Integral(x => order * Math.Pow(x, order - 1) * law.Tail(x));
                Near(law.LimitedMoment(order, end), law.LimitedMoment(order, start) + gained, 1e-10);
            }
        }

        Assert.All(cuts, size => Near(law.Mean, law.LimitedMoment(1, size) + law.Excess(size), 1e-12));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_ends_of_the_range_give_the_moments(string name)
    {
        SizeLaw law = NamedLaws.All[name];
        Near(1 - law.Mass(0), law.Tail(0), 1e-15);
        Near(law.Mean, law.Excess(0), 1e-14);
        Near(law.Mean, law.Moment(1), 1e-15);
        Assert.Equal(0, law.LimitedMoment(2, 0));
        Assert.All<Func<double, double>>([law.Tail, law.Excess, law.Density], f => Assert.Equal(0, f(double.PositiveInfinity)));
        for (int order = 1; order <= 4; order++)
        {
            Assert.Equal(order < law.TailIndex, double.IsFinite(law.Moment(order)));
            Near(1 / law.Moment(order), 1 / law.LimitedMoment(order, double.PositiveInfinity), 1e-13);
            if (order < law.TailIndex)
            {
                Near(law.Moment(order), law.LimitedMoment(order, 1e200), 1e-12);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Quantiles_invert_the_tail(string name)
    {
        SizeLaw law = NamedLaws.All[name];
        foreach (double tail in (double[])[.. Tails, 1e-30, 1e-300])
        {
            double size = law.TailQuantile(tail);
            Assert.True(law.Tail(size * (1 + 1e-9) + 1e-300) <= tail, $"{size} is too small for {tail}");
            Assert.True(size < 1e-300 || law.Tail(size * (1 - 1e-9)) > tail, $"{size} is too large for {tail}");
        }

        Assert.All(Tails, tail => Near(law.TailQuantile(tail), law.Quantile(1 - tail), 1e-8));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Draws_follow_the_tail_and_allocate_nothing(string name)
    {
        SizeLaw law = NamedLaws.All[name];
        var seeds = new RandomStream(1);
        var source = new Variates(ref seeds);
        double[] sizes = new double[200_000];
        law.Draw(source, sizes.AsSpan(0, 1_000));
        law.Draw(source, []);
        law.Draw(source, sizes.AsSpan(1_000, 1));
        law.Draw(source, sizes.AsSpan(1_001));
        double[] more = new double[10_001];
        Assert.Equal(0, Allocation.Of(() => law.Draw(source, more)));

        Assert.True(sizes.Min() >= 0);
        foreach (double aim in (double[])[0.999, 0.99, .. Enumerable.Range(1, 19).Select(n => n / 20.0), 0.01, 0.001])
        {
            double size = Math.Max(1e-200, law.TailQuantile(aim)), tail = law.Tail(size);
            double seen = sizes.Count(drawn => drawn > size) / (double)sizes.Length;
            Assert.InRange(Math.Abs(seen - tail), 0, 4.5 * Math.Sqrt(tail * (1 - tail) / sizes.Length));
        }
    }

    [Theory]
    [InlineData("exponential")]
    [InlineData("erlang 4")]
    [InlineData("balanced")]
    [InlineData("cyclic phases")]
    public void Phases_describe_the_law(string name)
    {
        PhaseType law = NamedLaws.All[name].Phases!;
        var rebuilt = GeneralPhaseType.FromGenerator(law.Initial.ToArray(), [.. law.Generator.ToArray().Chunk(law.Order)]);
        Assert.Equal(law.ExitRates, rebuilt.ExitRates);
        Assert.Equal(law.IsDiagonal, rebuilt.IsDiagonal);
        Near(law.Moment(3), rebuilt.Moment(3), 1e-14);
        Near(law.Tail(200), rebuilt.Tail(200), 1e-12);
    }
}
