using System.Numerics;
using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Exact;

/// <summary>The Fourier transform of a size law's tail, ∫ P(B &gt; x) e^(−iωx) dx. Threads may share one.</summary>
internal abstract class TailTransform
{
    /// <summary>By law or by trace, so that the points of a sweep that share one share its tables.</summary>
    private static readonly ConditionalWeakTable<object, TailTransform> Known = [];

    /// <summary>The largest size at which the tail has a jump or a corner.</summary>
    public abstract double Reach { get; }

    /// <summary>The relative error of a sojourn time that is due to standing in for the law.</summary>
    public virtual double Error => 0;

    public static TailTransform Of(SizeLaw law) => law switch
    {
        Empirical { Parts: var (sample, factor) } =>
            new Rescaled(Known.GetOrAdd(sample, static (_, values) => OfTrace(values), sample.Values), factor),
        Tabulated { Parts: var (table, factor) } =>
            new Rescaled(Known.GetOrAdd(table, static (_, pieces) => OfTable(pieces), table), factor),
        { Phases: { IsDiagonal: true } mixture } => new OfExponentials(mixture),
        _ when law.Mass(law.Mean) == 1 => new AtomTransform([law.Mean], [1]),
        _ => Known.GetOrAdd(law, static (_, smooth) => new SmoothTransform(smooth), law),
    };

    public abstract void Fill(in Frequencies frequencies, Span<Complex> values, CancellationToken cancel);

    private static TailTransform OfTable(SizeTable table) =>
        table.HasDensity ? new TableTransform(table) : OfTrace(table.Lows, table.Masses);

    private static AtomTransform OfTrace(double[] values, double[]? weights = null)
    {
        // The error counts twice: a job meets others of its trace, so both sizes of a pair have moved.
        (double[] sizes, double[] masses, bool changed) = TraceCompression.Compress(values, weights);
        return new(sizes, masses, changed ? 2 * TraceCompression.Tolerance : 0);
    }

    private sealed class Rescaled(TailTransform original, double factor) : TailTransform
    {
        public override double Reach => original.Reach * factor;

        public override double Error => original.Error;

        public override void Fill(in Frequencies frequencies, Span<Complex> values, CancellationToken cancel)
        {
            original.Fill(frequencies.Scaled(factor), values, cancel);
            foreach (ref Complex value in values)
            {
                value *= factor;
            }
        }
    }

    /// <summary>Σ α / (μ + iω).</summary>
    private sealed class OfExponentials(PhaseType mixture) : TailTransform
    {
        public override double Reach => 0;

        public override void Fill(in Frequencies frequencies, Span<Complex> values, CancellationToken cancel)
        {
            values.Clear();
            for (int phase = 0; phase < mixture.Order; phase++)
            {
                double mean = 1 / mixture.ExitRates[phase], work = mixture.Initial[phase] * mean;
                for (int node = 0; node < values.Length; node++)
                {
                    double angle = frequencies[node] * mean, real = work / (1 + angle * angle);
                    values[node] += new Complex(real, -real * angle);
                }
            }
        }
    }
}
