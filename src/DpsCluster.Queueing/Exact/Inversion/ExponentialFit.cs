using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;

namespace DpsCluster.Queueing.Exact;

/// <summary>
/// Ever longer sums of exponentials that stand for a law's tail, with its exact mean. They come from vector fitting (Gustavsen
/// and Semlyen 1999) of the tail's Laplace transform, along a ray close to the imaginary axis. Threads may share one.
/// </summary>
internal sealed class ExponentialFit
{
    private const int Relocations = 3;

    /// <summary>Of the ray. Any nearer to the axis, the fit of a jump takes terms that hardly decay.</summary>
    private const double Angle = 1.35;

    private static readonly ConditionalWeakTable<SizeLaw, ConcurrentDictionary<(int, bool), ExponentialFit>> Known = [];

    private readonly double _mean;

    /// <summary>In units of the mean: arguments, the transform there, and the weight of an error in it.</summary>
    private readonly List<(Complex S, Complex Value, double Weight)> _data = [];
    private readonly List<(PhaseForm Form, double Error)> _fits = [];

    /// <summary>The rates of the last fit. One with an imaginary part stands for its conjugate too.</summary>
    private Complex[] _rates = [];
    private double _worst = 1, _ridge = 1e-6;

    private ExponentialFit(SizeLaw law, double idle, bool inBatches)
    {
        _mean = law.Mean;
        double top = Math.Min(law.Largest, Math.Min(1e15 * _mean, law.TailQuantile(1e-30)));
        var points = SizeRule.Of(law).Between(0, top);
        bool isRough = law.Breakpoints.Length > 0;
        double spacing = isRough ? 1.1 : 1.2;
        for (double modulus = 1e6, gap = 1; modulus > 1e-12 && gap > 1e-8 * idle; modulus /= gap < 1e-4 ? 1.5 : spacing)
        {
            Complex s = Complex.FromPolarCoordinates(modulus, Angle), sum = law.Tail(top), scaled = s / _mean;
            foreach (var (size, mass) in points)
            {
                sum += scaled.Real * size > 40 ? mass : mass * Special.OneLessExp(scaled * size);
            }

            gap = (1 - sum / s).Magnitude;
            double stress = inBatches || isRough ? Math.Pow(1 + Math.Min(modulus, 1e3), 0.75) : 1;
            _data.Add((s, sum / s, stress / (gap + idle)));
        }

        _data.Add((0, 1, 100 / idle));
    }

    /// <summary>
    /// The fits that suit a model. The nearer its load is to 1, the more the low frequencies count. Batches make the high ones
    /// count too, since a job meets the others in its batch from their start. So does a jump, which would ring at the start.
    /// </summary>
    public static ExponentialFit Of(SizeLaw law, DpsModel model) => Known.GetOrCreateValue(law).GetOrAdd(
        (Math.Clamp((int)Math.Round(-Math.Log10(1 - model.Load)), 1, 4), !model.HasSingleArrivals),
        key => new(law, Math.Pow(10, -key.Item1), key.Item2));

    /// <summary>
    /// The shortest sum within a tolerance, or else the closest within a length. Unless a given sum is all but exact, the result
    /// is a closer one, or null if there is none.
    /// </summary>
    public PhaseForm? Within(double tolerance, int terms, PhaseForm? before, CancellationToken cancel)
    {
        lock (_fits)
        {
            int best = _fits.FindIndex(fit => ReferenceEquals(fit.Form, before));
            double least = best < 0 ? double.PositiveInfinity : _fits[best].Error;
            if (least < 1e-9)
            {
                return before;
            }

            PhaseForm? found = null;
            for (int i = best + 1; 2 * i < terms && (found is null || least > tolerance); i++)
            {
                cancel.ThrowIfCancellationRequested();
                if (i == _fits.Count)
                {
                    _fits.Add(Extend());
                }

                (found, least) = _fits[i].Error < (found is null ? 0.8 * least : least) ? _fits[i] : (found, least);
            }

            return found;
        }
    }

    /// <summary>The terms μ / (s + μ), with a conjugate pair as its real and imaginary parts.</summary>
    private static Complex[] Basis(Complex[] rates, Complex s)
    {
        List<Complex> terms = [];
        foreach (var rate in rates)
        {
            Complex one = rate.Magnitude / (s + rate), other = rate.Magnitude / (s + Complex.Conjugate(rate));
            terms.AddRange(rate.Imaginary == 0 ? [one] : [one + other, Complex.ImaginaryOne * (one - other)]);
        }

        return [.. terms];
    }

    /// <summary>Adds two terms where the last fit was worst, and lets all the rates settle.</summary>
    private (PhaseForm Form, double Error) Extend()
    {
        _rates = [.. _rates, _worst * new Complex(0.6, 0.8)];
        for (int round = 0; round < Relocations; round++)
        {
            Relocate();
        }

        double[] factors = Solve([.. _data.Select(point => Basis(_rates, point.S))]);
        Complex At(Complex s) => Basis(_rates, s).Zip(factors, (term, factor) => factor * term).Aggregate(Complex.Add);
        double total = At(0).Real;
        var (error, worst) = _data.SkipLast(1)
            .Max(point => (point.Weight * (At(point.S) / total - point.Value).Magnitude, point.S.Magnitude));
        (_worst, _ridge) = (worst, Math.Clamp(1e-4 * error, 1e-12, 1e-6));

        List<(Complex Initial, Complex Rate)> terms = [];
        foreach (var rate in _rates)
        {
            bool isPair = rate.Imaginary != 0;
            var initial = rate.Magnitude / total * new Complex(factors[terms.Count], isPair ? factors[terms.Count + 1] : 0);
            terms.Add((initial, rate));
            terms.AddRange(isPair ? [(Complex.Conjugate(initial), Complex.Conjugate(rate))] : []);
        }

        return (new([.. terms.Select(term => term.Initial)], [.. terms.Select(term => term.Rate / _mean)], []), error);
    }

    /// <summary>Fits σ × transform and σ with the same poles. The zeros of σ are better poles.</summary>
    private void Relocate()
    {
        double[] both = Solve([.. _data.Select(point => Basis(_rates, point.S) is var terms
            ? (Complex[])[.. terms, .. terms.Select(term => -point.Value * term)]
            : [])]);
        int order = both.Length / 2, row = 0;
        var matrix = Matrix<double>.Build.Dense(order, order);
        double[] scales =
            [.. _rates.SelectMany(rate => Enumerable.Repeat(Math.Sqrt(rate.Magnitude), rate.Imaginary == 0 ? 1 : 2))];
        foreach (var rate in _rates)
        {
            matrix[row, row] = rate.Real;
            for (int column = 0; column < order; column++)
            {
                matrix[row, column] += (rate.Imaginary == 0 ? 1 : 2) * scales[row] * scales[column] * both[order + column];
            }

            if (rate.Imaginary != 0)
            {
                matrix[row, row + 1] += rate.Imaginary;
                (matrix[row + 1, row], matrix[row + 1, row + 1]) = (-rate.Imaginary, rate.Real);
            }

            row += rate.Imaginary == 0 ? 1 : 2;
        }

        // A term must decay, and be damped enough not to ring between the data.
        _rates = [.. matrix.Evd(Symmetricity.Asymmetric).EigenValues
            .Where(rate => rate.Imaginary >= 0)
            .Select(rate => new Complex(Math.Max(Math.Max(Math.Abs(rate.Real), 1e-14), 0.03 * rate.Imaginary), rate.Imaginary))];
    }

    /// <summary>The real factors of least squares. A ridge keeps them from growing only to cancel.</summary>
    private double[] Solve(Complex[][] rows)
    {
        int count = rows[0].Length;
        var columns = new Matrix(count + 1, 2 * rows.Length + count);
        for (int i = 0; i < rows.Length; i++)
        {
            for (int j = 0; j <= count; j++)
            {
                var entry = _data[i].Weight * (j < count ? rows[i][j] : _data[i].Value);
                (columns[j, 2 * i], columns[j, 2 * i + 1]) = (entry.Real, entry.Imaginary);
            }
        }

        // Modified Gram-Schmidt with the right side as a last column, which spares forming Q.
        var triangle = new Matrix(count, count + 1);
        for (int j = 0; j < count; j++)
        {
            columns[j, 2 * rows.Length + j] = _ridge;
            double square = Vectors.Dot(columns.Row(j), columns.Row(j));
            for (int later = j + 1; later <= count; later++)
            {
                triangle[j, later] = Vectors.Dot(columns.Row(j), columns.Row(later)) / square;
                Vectors.AddScaled(columns.Row(later), -triangle[j, later], columns.Row(j));
            }
        }

        double[] factors = new double[count];
        for (int j = count - 1; j >= 0; j--)
        {
            factors[j] = triangle[j, count] - Vectors.Dot(triangle.Row(j)[..count], factors);
        }

        return factors;
    }
}
