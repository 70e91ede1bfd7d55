namespace DpsCluster.Queueing.Tests.Moments;

public class InvariantTests
{
    public static TheoryData<string> Formulas { get; } =
        ["exact", "light_traffic_1", "light_traffic_2", "heavy_traffic", "interpolation", "interpolation_3"];

    [Theory]
    [MemberData(nameof(Formulas))]
    public void Scaling_the_weights_or_time_changes_nothing(string method)
    {
        foreach (var (index, model) in new RandomModels().Take(30, seed: 1).Index())
        {
            double time = index % 2 == 0 ? 1e9 : 1e-9;
            var scaled = RandomModels.Change(
                model, 1 / time, k => 1e7 * model.Classes[k].Weight, k => Stretch(model.Classes[k].Size, time));
            foreach (var query in model.Sojourns())
            {
                Near(model.Value(method, query) * time, scaled.Value(method, query with { At = query.At * time }), 1e-12);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Formulas))]
    public void Splitting_a_class_in_two_changes_nothing(string method)
    {
        foreach (var model in new RandomModels().Take(40, seed: 2).Where(model => model.JointBatches.IsEmpty))
        {
            var first = model.Classes[0];
            JobClass Part(double share) => new(share * first.Rate, first.Size, first.Weight, first.Batch);
            var split = new DpsModel([Part(0.3), .. model.Classes[1..], Part(0.7)]);
            Query[] queries = [.. model.Sojourns(), new(Metric.MeanJobs, All), new(Metric.SojournGivenSize, All, 2)];

            Assert.All(queries, query => Near(model.Value(method, query), split.Value(method, query), 1e-12));
        }
    }

    [Theory]
    [MemberData(nameof(Formulas))]
    public void An_answer_does_not_depend_on_the_other_queries(string method)
    {
        foreach (var model in new RandomModels().Take(20, seed: 3))
        {
            Query[] queries = [.. model.Each(Metric.JobsSecondMoment), .. model.Sojourns(), new(Metric.MeanJobs, All)];

            Assert.Equal(queries.Select(query => model.Ask(method, query)[0]), model.Ask(method, queries));
        }
    }

    [Theory]
    [InlineData("exact")]
    [InlineData("light_traffic_2")]
    public void The_mean_is_the_average_over_sizes(string method)
    {
        foreach (var model in new RandomModels().Take(12, seed: 4))
        {
            var law = model.Classes[0].Size;
            double[] sizes = [.. Enumerable.Range(-100, 140).Select(step => law.Mean * Math.Exp(step / 6.0))];
            var given = model.Ask(method, [.. sizes.Select(size => new Query(Metric.SojournGivenSize, 0, size))]);
            double average = sizes.Select((size, i) => given[i].Value * law.Density(size) * size / 6).Sum();

            Near(model.Value(method, Metric.MeanSojourn, 0), average, 1e-10);
        }
    }

    [Fact]
    public void The_workload_is_that_of_Pollaczek_and_Khinchine_whatever_the_weights()
    {
        foreach (var model in new RandomModels { Sizes = SizeKind.Exponential, Classes = (1, 30), WeightSpread = 1e6 }
            .Take(60, seed: 5))
        {
            double[] means = [.. model.Classes.Select(jobClass => jobClass.Size.Mean)];
            double squares = means.Index().Sum(i =>
                2 * model.Classes[i.Index].Load * i.Item + means.Index().Sum(
                    j => model.PairRate(i.Index, j.Index) * i.Item * j.Item));
            var jobs = model.Ask("exact", model.Each(Metric.MeanJobs));

            Near(squares / 2 / (1 - model.Load), means.Index().Sum(k => jobs[k.Index].Value * k.Item), 1e-13);
        }
    }

    [Fact]
    public void An_arbitrary_job_of_a_given_size_is_drawn_by_the_shares_of_arrivals()
    {
        var model = new DpsModel([new JobClass(0.1, Erlang.FromMean(2, 4)), new JobClass(0.3, Exponential.FromMean(1), 5)]);

        Assert.All(Formulas, method => Near(
            0.25 * model.Value(method, Metric.SojournGivenSize, 0, 2) + 0.75 * model.Value(method, Metric.SojournGivenSize, 1, 2),
            model.Value(method, Metric.SojournGivenSize, All, 2),
            1e-14));
    }

    private static GeneralPhaseType Stretch(SizeLaw law, double time) => GeneralPhaseType.FromGenerator(
        law.Phases!.Initial.ToArray(), [.. law.Phases.Generator.ToArray().Select(rate => rate / time).Chunk(law.Phases.Order)]);
}
