using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Simulation.Means;

/// <summary>
/// Draws the arriving jobs a block at a time, so that each law's variates come in vectors. Time is in mean job sizes.
/// </summary>
internal sealed unsafe class ArrivalBlocks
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

    private readonly double _meanGap;

    /// <summary>
    /// The batch that the last block ended in: the class being dealt, its jobs to come, and the classes after it.
    /// </summary>
    private int _class, _jobsLeft;
    private ArraySegment<(int Class, int Jobs)> _partsLeft = ArraySegment<(int, int)>.Empty;

    public ArrivalBlocks(DpsModel model, ref RandomStream random)
    {
        _model = model;
        _variates = new Variates(ref random);
        _batchLaws = [.. model.Classes.Select(jobClass => jobClass.Batch)];
        _jointBatches =
            [.. model.JointBatches.Select(b => b.Jobs.Select((jobs, k) => (k, jobs)).Where(part => part.jobs > 0).ToArray())];
        _sources = new(model.JointBatches.IsEmpty
            ? [.. model.Classes.Select(jobClass => jobClass.Rate / (jobClass.Batch?.Mean ?? 1))]
            : [.. model.JointBatches.Select(batch => batch.Rate)]);
        _meanGap = 1 / (model.Load * Controls.BatchShare(model));
        int length = Math.Max(512, 32 * model.Classes.Length);
        (_counts, _ranks) = (new int[model.Classes.Length], new int[length]);
        (Gaps, Sizes, Classes, _pool) = (new double[length], new double[length], new int[length], new double[length]);
    }

    /// <summary>The time until the next job: 0 within a batch.</summary>
    public double[] Gaps { get; }

    public double[] Sizes { get; }

    public int[] Classes { get; }

    [MethodImpl(Compile.Hot)]
    public void Next()
    {
        _variates.Exponential(Gaps);
        BlockMath.Affine(Gaps, _meanGap);
        _variates.Uniform(_pool);
        Array.Clear(_counts);
        if (_model.HasSingleArrivals)
        {
            DealSingles();
        }
        else
        {
            DealBatches();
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

        TakeSizes(_model.Rate / _model.Load);
    }

    [MethodImpl(Compile.Hot)]
    private void TakeSizes(double scale)
    {
        fixed (double* sizes = Sizes, pool = _pool)
        fixed (int* classes = Classes, starts = _counts, ranks = _ranks)
        {
            for (nint i = 0, length = Sizes.Length; i < length; i++)
            {
                sizes[i] = scale * pool[starts[classes[i]] + ranks[i]];
            }
        }
    }

    [MethodImpl(Compile.Hot)]
    private void DealSingles()
    {
        var sources = _sources;
        fixed (double* uniforms = _pool)
        fixed (int* classes = Classes, counts = _counts, ranks = _ranks)
        {
            nint length = Classes.Length;
            for (nint i = 0; i < length; i++)
            {
                classes[i] = sources.Pick(uniforms[i]);
            }

            for (nint i = 0; i < length; i++)
            {
                ranks[i] = counts[classes[i]]++;
            }
        }
    }

    [MethodImpl(Compile.Hot)]
    private void DealBatches()
    {
        for (int i = 0; i < Classes.Length; i++)
        {
            if (_jobsLeft == 0 && _jointBatches.Length == 0)
            {
                _class = _sources.Pick(_pool[i]);
                _jobsLeft = _batchLaws[_class]?.Draw(ref _variates.Scalar) ?? 1;
            }
            else if (_jobsLeft == 0)
            {
                _partsLeft = _partsLeft.Count > 0 ? _partsLeft : _jointBatches[_sources.Pick(_pool[i])];
                (_class, _jobsLeft) = _partsLeft[0];
                _partsLeft = _partsLeft[1..];
            }

            (Classes[i], _ranks[i]) = (_class, _counts[_class]++);
            if (--_jobsLeft > 0 || _partsLeft.Count > 0)
            {
                Gaps[i] = 0;
            }
        }
    }
}
