using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Simulation;

/// <summary>Poisson arrivals of single jobs, of each class's batches, or of joint batches.</summary>
internal sealed unsafe class PoissonArrivals : IArrivals
{
    private readonly DpsModel _model;
    private readonly Variates _variates;
    private readonly AliasTable _sources;
    private readonly BatchLaw?[] _batchLaws;
    private readonly (int Class, int Jobs)[][] _jointBatches;
    private readonly double[] _pool;

    /// <summary>
    /// Each class's jobs in the block, and then where its sizes start in the pool; each job's rank within its class.
    /// </summary>
    private readonly int[] _counts, _ranks;

    private readonly double _meanGap, _scale;
    private readonly bool _shuffles;

    /// <summary>What is left of the batch that the last block ended in: its jobs of each class, and of all.</summary>
    private readonly (int Class, int Jobs)[] _parts;
    private int _firstPart;
    private long _jobsLeft;

    /// <param name="forMeans">
    /// Gives what the kernel of means takes: time in mean job sizes, and a joint batch's jobs in the order of their classes.
    /// Otherwise they come in random order.
    /// </param>
    public PoissonArrivals(DpsModel model, ref RandomStream random, bool forMeans = false)
    {
        (_model, _shuffles) = (model, !forMeans);
        _variates = new Variates(ref random);
        _batchLaws = [.. model.Classes.Select(jobClass => jobClass.Batch)];
        _jointBatches =
            [.. model.JointBatches.Select(b => b.Jobs.Select((jobs, k) => (k, jobs)).Where(part => part.jobs > 0).ToArray())];
        _sources = new(model.JointBatches.IsEmpty
            ? [.. model.Classes.Select(jobClass => jobClass.BatchRate)]
            : [.. model.JointBatches.Select(batch => batch.Rate)]);
        _meanGap = 1 / ((forMeans ? model.Load : model.Rate) * model.BatchShare);
        _scale = forMeans ? model.Rate / model.Load : 1;
        BlockLength = Math.Max(512, 32 * model.Classes.Length);
        (_counts, _ranks, _pool) = (new int[model.Classes.Length], new int[BlockLength], new double[BlockLength]);
        _parts = new (int, int)[model.Classes.Length];
    }

    public int BlockLength { get; }

    [MethodImpl(Compile.Hot)]
    public void Fill(JobBlock block)
    {
        _variates.Exponential(block.Gaps);
        BlockMath.Affine(block.Gaps, _meanGap);
        _variates.Uniform(_pool);
        Array.Clear(_counts);
        if (_model.HasSingleArrivals)
        {
            DealSingles(block);
        }
        else
        {
            DealBatches(block);
        }

        // Each class draws its sizes into a stretch of the pool, from which its jobs take them in turn.
        for (int k = 0, start = 0; k < _counts.Length; k++)
        {
            var stretch = _pool.AsSpan(start, _counts[k]);
            (_counts[k], start) = (start, start + stretch.Length);
            if (!stretch.IsEmpty)
            {
                _model.Classes[k].Size.Draw(_variates, stretch);
            }
        }

        TakeSizes(block, _scale);
    }

    [MethodImpl(Compile.Hot)]
    private void TakeSizes(JobBlock block, double scale)
    {
        fixed (double* sizes = block.Sizes, pool = _pool)
        fixed (int* classes = block.Classes, starts = _counts, ranks = _ranks)
        {
            for (nint i = 0, length = block.Sizes.Length; i < length; i++)
            {
                sizes[i] = scale * pool[starts[classes[i]] + ranks[i]];
            }
        }
    }

    [MethodImpl(Compile.Hot)]
    private void DealSingles(JobBlock block)
    {
        _sources.PickAll(_pool, block.Classes);
        fixed (int* classes = block.Classes, counts = _counts, ranks = _ranks)
        {
            nint length = block.Classes.Length;
            if (_counts.Length > 4)
            {
                for (nint i = 0; i < length; i++)
                {
                    ranks[i] = counts[classes[i]]++;
                }

                return;
            }

            // Four counters of 16 bits share a register, since each count in memory would wait for the last.
            ulong packed = 0;
            for (nint i = 0; i < length; i++)
            {
                int shift = 16 * classes[i];
                ranks[i] = (ushort)(packed >> shift);
                packed += 1ul << shift;
            }

            for (int k = 0; k < _counts.Length; k++)
            {
                counts[k] = (ushort)(packed >> (16 * k));
            }
        }
    }

    [MethodImpl(Compile.Hot)]
    private void DealBatches(JobBlock block)
    {
        for (int i = 0; i < block.Length; i++)
        {
            if (_jobsLeft == 0)
            {
                StartBatch(_sources.Pick(_pool[i]));
            }

            int part = _firstPart;
            if (_shuffles && _parts[part].Jobs < _jobsLeft)
            {
                for (long place = (long)(_variates.Scalar.NextUniform() * _jobsLeft); place >= _parts[part].Jobs; part++)
                {
                    place -= _parts[part].Jobs;
                }
            }

            int jobClass = block.Classes[i] = _parts[part].Class;
            _ranks[i] = _counts[jobClass]++;
            _firstPart += --_parts[part].Jobs == 0 && part == _firstPart ? 1 : 0;
            block.Gaps[i] = --_jobsLeft > 0 ? 0 : block.Gaps[i];
        }
    }

    [MethodImpl(Compile.Inline)]
    private void StartBatch(int source)
    {
        _firstPart = 0;
        if (_jointBatches.Length == 0)
        {
            _parts[0] = (source, _batchLaws[source]?.Draw(ref _variates.Scalar) ?? 1);
            _jobsLeft = _parts[0].Jobs;
            return;
        }

        var parts = _jointBatches[source];
        for (int i = 0; i < parts.Length; i++)
        {
            _jobsLeft += (_parts[i] = parts[i]).Jobs;
        }
    }
}
