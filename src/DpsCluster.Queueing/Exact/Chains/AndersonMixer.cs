using MathNet.Numerics.LinearAlgebra;

namespace DpsCluster.Queueing.Exact;

/// <summary>Anderson's acceleration of an iteration x → f(x): it takes the mix of recent steps that changes least.</summary>
internal sealed class AndersonMixer(int length)
{
    private const int Depth = 6;

    // Differences between successive cycles shrink with the error, so single precision is enough for them.
    private readonly float[][] _changeSteps = [.. Enumerable.Range(0, Depth).Select(_ => new float[length])];
    private readonly float[][] _valueSteps = [.. Enumerable.Range(0, Depth).Select(_ => new float[length])];
    private readonly float[] _change = new float[length];
    private readonly double[] _value = new double[length];
    private readonly double[,] _products = new double[Depth, Depth];
    private readonly double[] _overlaps = new double[Depth];
    private int _steps = -1;

    public void Forget() => _steps = -1;

    /// <summary>Replaces x by the next point to try.</summary>
    public void Mix(double[] x, double[] value)
    {
        int slot = Math.Max(_steps, 0) % Depth, depth = Math.Min(++_steps, Depth);
        float[] changeStep = _changeSteps[slot], valueStep = _valueSteps[slot];
        for (int i = 0; i < length; i++)
        {
            float change = (float)(value[i] - x[i]);
            (changeStep[i], valueStep[i]) = (change - _change[i], (float)(value[i] - _value[i]));
            (_change[i], _value[i], x[i]) = (change, value[i], value[i]);
        }

        if (depth == 0)
        {
            return;
        }

        for (int j = 0; j < depth; j++)
        {
            (_products[j, slot], _overlaps[j]) = Dots(_changeSteps[j], changeStep, _change);
            _products[slot, j] = _products[j, slot];
        }

        var normal = Matrix<double>.Build.Dense(depth, depth, (i, j) => _products[i, j] * (i == j ? 1 + 1e-10 : 1));
        var weights = normal.LU().Solve(Vector<double>.Build.Dense(_overlaps[..depth]));
        for (int j = 0; j < depth && weights.ForAll(double.IsFinite); j++)
        {
            (double weight, float[] step) = (weights[j], _valueSteps[j]);
            for (int i = 0; i < length; i++)
            {
                x[i] -= weight * step[i];
            }
        }
    }

    private static (double, double) Dots(float[] common, float[] first, float[] second)
    {
        double withFirst = 0, withSecond = 0;
        for (int i = 0; i < common.Length; i++)
        {
            withFirst += (double)common[i] * first[i];
            withSecond += (double)common[i] * second[i];
        }

        return (withFirst, withSecond);
    }
}
