using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Simulation;

/// <summary>Hands out, one at a time, variates that are drawn in blocks.</summary>
internal sealed class Draws
{
    private readonly Variates _source;
    private readonly Buffer[] _sizes;
    private Buffer _exponentials;

    public Draws(QueueModel model, ref RandomStream random)
    {
        _source = new Variates(ref random);
        _sizes = [.. model.Classes.Select(jobClass => new Buffer(jobClass.Size))];
        _exponentials = new Buffer(Queueing.Exponential.FromMean(1));
    }

    public ref RandomStream Scalar => ref _source.Scalar;

    public double Uniform() => _source.Scalar.NextUniform();

    public double Exponential() => _exponentials.Next(_source);

    public double Size(int jobClass) => _sizes[jobClass].Next(_source);

    private struct Buffer(SizeLaw law)
    {
        private readonly double[] _block = new double[256];
        private int _unused;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Next(Variates source)
        {
            if (_unused == 0)
            {
                law.Draw(source, _block);
                _unused = _block.Length;
            }

            return _block[--_unused];
        }
    }
}
