namespace DpsCluster.Queueing.Tests;

/// <summary>Short ways to build laws, classes and models.</summary>
internal static class Building
{
    public static MarkovianProcess Bursts { get; } = MarkovianProcess.FromBursts([1, 6], [8, 2]);

    public static MarkovianProcess Fitted { get; } =
        MarkovianProcess.FromMatrices([[-3, 0.2], [0.1, -0.6]], [[2.5, 0.3], [0.1, 0.4]]);

    public static SizeLaw Exp(double mean) => Exponential.FromMean(mean);

    public static SizeLaw Ragged(double mean) => Hyperexponential.FromMeanAndScv(mean, 3);

    public static SizeLaw Steady(double mean) => Erlang.FromMean(2, mean);

    public static JobClass Loaded(double load, SizeLaw size, double weight = 1, BatchLaw? batch = null) =>
        new(load / size.Mean, size, weight, batch);

    public static ClassArrivals Open(
        double rate, SizeLaw size, double weight = 1, ArrivalProcess? process = null, BatchLaw? batch = null) =>
        new(new JobClass(rate, size, weight, batch), process);

    public static ClassArrivals Closed(int users, SizeLaw? think, SizeLaw size, double weight = 1) =>
        new(new JobClass(0, size, weight), Population: new Population(users, think));

    public static QueueModel On(Server server, params ClassArrivals[] classes) => ServerModel.Of(server, classes);

    public static DpsModel WithLimit(this DpsModel model, int? limit) => model.JointBatches.IsEmpty
        ? new DpsModel(model.Classes, limit)
        : DpsModel.WithJointBatches([.. model.Classes.Select(given => (given.Size, given.Weight))], model.JointBatches, limit);
}
