namespace DpsCluster.Queueing.Simulation;

/// <summary>Hands out, one at a time, variates that are drawn in blocks.</summary>
internal sealed class Draws
{
    private const int BlockLength = 256;

    private readonly Variates _source;
    private readonly BufferedSampler[] _sizes;
    private readonly BufferedSampler _exponentials;

    public Draws(QueueModel model, ref RandomStream random)
    {
        _source = new Variates(ref random);
        _sizes = [.. model.Classes.Select(jobClass => new BufferedSampler(jobClass.Size, _source, BlockLength))];
        _exponentials = new BufferedSampler(Queueing.Exponential.FromMean(1), _source, BlockLength);
    }

    public ref RandomStream Scalar => ref _source.Scalar;

    public double Uniform() => _source.Scalar.NextUniform();

    public double Exponential() => _exponentials.Next();

    public double Size(int jobClass) => _sizes[jobClass].Next();
}
