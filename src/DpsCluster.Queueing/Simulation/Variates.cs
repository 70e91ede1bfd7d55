namespace DpsCluster.Queueing.Simulation;

/// <summary>Draws standard random variates in blocks of any length.</summary>
internal sealed class Variates(ref RandomStream seeds)
{
    private RandomStream _scalar = new(new UInt128(seeds.NextBits(), seeds.NextBits()));

    /// <summary>For the odd draw that does not come in blocks, such as a rejection step.</summary>
    public ref RandomStream Scalar => ref _scalar;

    /// <summary>Uniform on the open interval (0, 1).</summary>
    public void Uniform(Span<double> block)
    {
        foreach (ref double value in block)
        {
            value = _scalar.NextUniform();
        }
    }

    /// <summary>Exponential of mean 1.</summary>
    public void Exponential(Span<double> block)
    {
        foreach (ref double value in block)
        {
            value = -Math.Log(_scalar.NextUniform());
        }
    }

    /// <summary>Normal of mean 0 and variance 1.</summary>
    public void Normal(Span<double> block)
    {
        foreach (ref double value in block)
        {
            value = Math.Sqrt(-2 * Math.Log(_scalar.NextUniform())) * Math.Cos(Math.Tau * _scalar.NextUniform());
        }
    }
}
