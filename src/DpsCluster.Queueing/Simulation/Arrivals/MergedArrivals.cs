using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// The jobs of independent sources, in order of arrival. The batches of each are those of a Poisson stream, retimed.
/// </summary>
internal sealed class MergedArrivals : IArrivals
{
    /// <summary>A gap of 0 means one batch, so batches of one instant are kept so far apart.</summary>
    private const double Apart = 1e-200;

    private readonly Stream[] _streams;

    /// <summary>The stream whose job comes next.</summary>
    private Stream _due;

    public MergedArrivals(IReadOnlyList<Source> sources, ref RandomStream random)
    {
        _streams = new Stream[sources.Count];
        for (int i = 0; i < _streams.Length; i++)
        {
            _streams[i] = new Stream(sources[i], ref random);
        }

        _due = _streams[0];
        NextBatch();
    }

    public int BlockLength => 512;

    [MethodImpl(Compile.Hot)]
    public void Fill(JobBlock block)
    {
        for (int i = 0; i < block.Length; i++)
        {
            block.Gaps[i] = _due.Take(out block.Classes[i], out block.Sizes[i]) ? double.MaxNative(NextBatch(), Apart) : 0;
        }
    }

    /// <summary>Moves on to the next batch of any stream, and returns the time until then.</summary>
    [MethodImpl(Compile.Inline)]
    private double NextBatch()
    {
        var due = _due;
        foreach (var stream in _streams)
        {
            due = stream.Until < due.Until ? stream : due;
        }

        double gap = (_due = due).Until;
        foreach (var stream in _streams)
        {
            stream.Until -= gap;
        }

        return gap;
    }

    private sealed class Stream
    {
        /// <summary>The time until its next batch.</summary>
        public double Until;

        private readonly Source _source;
        private readonly PoissonArrivals _batches;
        private readonly JobBlock _block;
        private readonly Variates _variates;
        private readonly GapSampler? _gaps;
        private int _next;

        public Stream(Source source, ref RandomStream random)
        {
            (_source, _batches, _variates) = (source, new PoissonArrivals(source.Traffic, ref random), new Variates(ref random));
            _block = new JobBlock(_next = _batches.BlockLength);
            _gaps = source.Process is { } process ? GapSampler.Of(process, _variates) : null;
            Until = _gaps is null ? -Math.Log(_variates.Scalar.NextUniform()) / source.BatchRate : Thinned(_gaps.First());
        }

        /// <summary>Gives its next job, and whether that ends a batch.</summary>
        [MethodImpl(Compile.Inline)]
        public bool Take(out int jobClass, out double size)
        {
            if (_next == _block.Length)
            {
                _batches.Fill(_block);
                _next = 0;
            }

            (jobClass, size) = (_source.Classes[_block.Classes[_next]], _block.Sizes[_next]);
            double gap = _block.Gaps[_next++];
            Until = gap > 0 && _gaps is not null ? Thinned(_gaps.Next()) : gap;
            return gap > 0;
        }

        /// <summary>Passes over the batches that hold only classes which the model leaves out.</summary>
        [MethodImpl(Compile.Inline)]
        private double Thinned(double gap)
        {
            while (_source.KeptShare < 1 && _variates.Scalar.NextUniform() > _source.KeptShare)
            {
                gap += _gaps!.Next();
            }

            return gap;
        }
    }
}
