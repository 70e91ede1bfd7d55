namespace DpsCluster.Queueing.Exact;

/// <summary>
/// Second moments of the numbers of jobs, from the third-order terms of the generating function (van Kessel et al. 2005,
/// equation 10 and theorem 1, with batches). Those terms form a tensor, but E[N_k (N_k − 1)] needs one number of it:
/// it is D[1_k, 1_k] + ∫₀^∞ C[x, x, z] ds, with D_ij = (g_i + g_j) R_ij, x = e^(As) 1_k, z = e^(As) g, and C the sum of
/// a ⊗ D and L ⊗ F in their three orders and of the batches' triples.
/// </summary>
internal sealed class CountSquares
{
    /// <summary>A panel of Romberg's rule has 2^Depth steps.</summary>
    private const int Depth = 6;

    private const double Tolerance = 1e-11;

    private readonly PhaseSpace _space;
    private readonly double[] _work;
    private readonly AccumulatedReward _reward;
    private readonly CancellationToken _cancel;
    private readonly Matrix _weighted;
    private readonly double[] _product, _xPerJob, _zPerJob;

    public CountSquares(
        PhaseSpace space, Matrix solution, double[] work, AccumulatedReward reward, CancellationToken cancel)
    {
        (_space, _work, _reward, _cancel) = (space, work, reward, cancel);
        (_product, _xPerJob, _zPerJob) =
            (new double[space.Order], new double[space.Rates.Length], new double[space.Rates.Length]);
        _weighted = new Matrix(space.Order);
        for (int i = 0; i < space.Order; i++)
        {
            for (int j = 0; j < space.Order; j++)
            {
                _weighted[j, i] = (space.Weights[i] + space.Weights[j]) * solution[i, j];
            }
        }
    }

    /// <summary>E[N_k²].</summary>
    public Answer Of(int jobClass)
    {
        double[] x = new double[_space.Order], z = [.. _space.Speeds];
        var (first, count) = _space.PhasesOf(jobClass).GetOffsetAndLength(x.Length);
        for (int i = first; i < first + count; i++)
        {
            x[i] = 1 / _space.Remaining[i];
        }

        double sum = Vectors.Dot(_work, x) + Vectors.Dot(x, _weighted.Times(x));
        AddPanel(0, ref x, ref z, ref sum);
        for (int level = 0; _reward.Step(level + Depth).Survival > 1e-20; level++)
        {
            AddPanel(level, ref x, ref z, ref sum);
        }

        return Answer.Ok(sum * (_space.Model.Classes[jobClass].Rate / _space.Rates[jobClass]));
    }

    /// <summary>
    /// Integrates over the next 2^Depth steps of a level, in halves if need be, and moves x and z to their end.
    /// </summary>
    private void AddPanel(int level, ref double[] x, ref double[] z, ref double sum)
    {
        _cancel.ThrowIfCancellationRequested();
        var moves = _reward.Step(level).Moves;
        double[] nextX = [.. x], nextZ = [.. z], spare = new double[x.Length];
        Span<double> samples = stackalloc double[(1 << Depth) + 1];
        samples[0] = Integrand(x, z);
        for (int i = 1; i < samples.Length; i++)
        {
            moves.Times(nextX, spare);
            moves.Times(nextZ, nextX);
            (nextX, nextZ, spare) = (spare, nextX, nextZ);
            samples[i] = Integrand(nextX, nextZ);
        }

        // At level 0 the steps are so short beside every rate that the rule is exact to rounding.
        var (area, error) = Romberg(samples, Math.ScaleB(_reward.BaseTime, level));
        if (level > 0 && error > Tolerance * (sum + area))
        {
            AddPanel(level - 1, ref x, ref z, ref sum);
            AddPanel(level - 1, ref x, ref z, ref sum);
            return;
        }

        (x, z) = (nextX, nextZ);
        sum += area;
    }

    private static (double Area, double Error) Romberg(ReadOnlySpan<double> samples, double step)
    {
        Span<double> areas = stackalloc double[Depth + 1];
        for (int row = 0; row <= Depth; row++)
        {
            areas[row] = (samples[0] + samples[^1]) / 2;
            for (int i = 1 << row; i < samples.Length - 1; i += 1 << row)
            {
                areas[row] += samples[i];
            }

            areas[row] *= Math.ScaleB(step, row);
        }

        double error = 0;
        for (int column = 1; column <= Depth; column++)
        {
            error = Math.Abs(areas[0] - areas[1]);
            for (int row = 0; row + column <= Depth; row++)
            {
                areas[row] += (areas[row] - areas[row + 1]) / ((1 << (2 * column)) - 1);
            }
        }

        return (areas[0], error);
    }

    private double Integrand(double[] x, double[] z)
    {
        _weighted.Times(x, _product);
        double sum = 2 * Vectors.Dot(_space.Arriving, x) * Vectors.Dot(_product, z)
            + Vectors.Dot(_space.Arriving, z) * Vectors.Dot(_product, x);
        if (_space.Model.HasSingleArrivals)
        {
            return sum;
        }

        for (int k = 0; k < _xPerJob.Length; k++)
        {
            var phases = _space.PhasesOf(k);
            _xPerJob[k] = Vectors.Dot(_space.Brought.AsSpan(phases), x.AsSpan(phases));
            _zPerJob[k] = Vectors.Dot(_space.Brought.AsSpan(phases), z.AsSpan(phases));
        }

        var (xx, xz, xxz) = BatchTuples();
        return sum + 2 * Vectors.Dot(_work, x) * xz + Vectors.Dot(_work, z) * xx + xxz;
    }

    /// <summary>
    /// Per unit time, the sums of xx, xz and xxz over the ordered pairs and triples of distinct jobs in a batch.
    /// </summary>
    private (double Xx, double Xz, double Xxz) BatchTuples()
    {
        (double Xx, double Xz, double Xxz) total = default;
        for (int k = 0; k < _xPerJob.Length; k++)
        {
            if (_space.Model.Classes[k].Batch is { } law)
            {
                double x = _xPerJob[k], z = _zPerJob[k], rate = _space.Rates[k] / law.Mean, pairs = rate * law.FactorialMoment(2);
                total =
                    (total.Xx + pairs * x * x, total.Xz + pairs * x * z, total.Xxz + rate * law.FactorialMoment(3) * x * x * z);
            }
        }

        foreach (var batch in _space.Model.JointBatches)
        {
            double sumX = 0, sumZ = 0, xx = 0, xz = 0, xxz = 0;
            for (int k = 0; k < _xPerJob.Length; k++)
            {
                double x = _xPerJob[k], z = _zPerJob[k], jobs = batch.Jobs[k], pairs = jobs * (jobs - 1);
                xxz += jobs * (2 * xz * x + xx * z) + pairs * x * (2 * sumX * z + sumZ * x + (jobs - 2) * x * z);
                xx += 2 * jobs * sumX * x + pairs * x * x;
                xz += jobs * (sumX * z + sumZ * x) + pairs * x * z;
                sumX += jobs * x;
                sumZ += jobs * z;
            }

            total = (total.Xx + batch.Rate * xx, total.Xz + batch.Rate * xz, total.Xxz + batch.Rate * xxz);
        }

        return total;
    }
}
