namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// Estimates a ratio ΣY / ΣN over independent groups, after taking out of both sums their least-squares projections on control
/// variates of mean 0. With no controls it is the plain regenerative estimator. It reads either the groups themselves, or the
/// sums of their products where a kernel keeps no more.
/// </summary>
internal sealed class RatioEstimator
{
    /// <summary>A control that the earlier ones explain but for this share of its variance adds only rounding.</summary>
    private const double Redundant = 1e-6;

    /// <summary>
    /// A control is dropped if its standardised sum exceeds this. The rare event that makes its mean zero has not occurred, so
    /// it is nearly proportional to the time and would bias the regression.
    /// </summary>
    private const double Implausible = 4;

    /// <summary>A control is dropped if with it some group would decide more than this share of its own fitted value.</summary>
    private const double MostLeverage = 0.6;

    private readonly int _controls;

    /// <summary>The rows of the Cholesky factor of the controls' products; a dropped control has a column of zeros.</summary>
    private readonly double[][] _factor;

    /// <summary>The controls' sums in an orthonormal basis of the controls: about standard normal.</summary>
    private readonly double[] _drift;

    /// <summary>Each basis vector's value in each group, and each group's leverage: the sum of their squares.</summary>
    private readonly double[][] _basis;
    private readonly double[] _leverage;

    /// <param name="products">The lower triangle of the sums of the controls' products, row by row.</param>
    /// <param name="controls">How many controls to use, from the first.</param>
    public RatioEstimator(ReadOnlySpan<double> sums, ReadOnlySpan<double> products, int controls)
        : this(sums, products, [.. Enumerable.Repeat<double[]>([], controls)], 0)
    {
    }

    /// <param name="controls">Each control's value in each group.</param>
    public RatioEstimator(double[][] controls, int groups)
        : this(
            [.. controls.Select(control => Vectors.Sum(control))],
            [.. controls.SelectMany((control, i) => controls.Take(i + 1).Select(other => Vectors.Dot(control, other)))],
            controls,
            groups)
    {
    }

    private RatioEstimator(ReadOnlySpan<double> sums, ReadOnlySpan<double> products, double[][] controls, int groups)
    {
        _controls = controls.Length;
        (_factor, _basis) = (new double[_controls][], new double[_controls][]);
        (_drift, _leverage) = (new double[_controls], new double[groups]);
        for (int i = 0, start = 0; i < _controls; start += ++i)
        {
            double[] row = _factor[i] = [.. Whiten(products.Slice(start, i)), 0];
            double square = products[start + i], left = square - Dot(row, row);
            double drift = (sums[i] - Dot(row, _drift)) / Math.Sqrt(left);
            double[] basis = _basis[i] = [.. controls[i]];
            for (int j = 0; j < i; j++)
            {
                Vectors.AddScaled(basis, -row[j], _basis[j]);
            }

            bool isKept = left > Redundant * square && Math.Abs(drift) < Implausible
                && Enumerable.Range(0, groups).All(g => _leverage[g] + basis[g] * basis[g] / left < MostLeverage);
            (row[i], _drift[i]) = isKept ? (Math.Sqrt(left), drift) : (0, 0);
            for (int g = 0; g < groups; g++)
            {
                basis[g] = isKept ? basis[g] / row[i] : 0;
                _leverage[g] += basis[g] * basis[g];
            }
        }

        Weights = Residuals([.. _leverage.Select(leverage => 1 / (1 - leverage))]);
    }

    /// <summary>
    /// The estimate is a ratio of the groups' sums with these weights. They correct each group by a regression on the others
    /// alone, which leaves out the bias of fitting and correcting with the same sample.
    /// </summary>
    public double[] Weights { get; }

    /// <summary>The ratio and its standard error, from sums over so many groups; NaN if ΣN is 0.</summary>
    /// <param name="moments">ΣY, ΣN, ΣY², ΣYN and ΣN².</param>
    public (double Value, double Error) FromSums(
        ReadOnlySpan<double> moments, ReadOnlySpan<double> yByControls, ReadOnlySpan<double> nByControls, double groups)
    {
        double[] y = Whiten(yByControls[.._controls]), n = Whiten(nByControls[.._controls]);
        double count = moments[1] - Dot(n, _drift), ratio = (moments[0] - Dot(y, _drift)) / count;
        double residual =
            moments[2] - Dot(y, y) - 2 * ratio * (moments[3] - Dot(y, n)) + ratio * ratio * (moments[4] - Dot(n, n));

        // The difference cannot resolve less than the rounding of its terms.
        residual = Math.Max(residual, 1e-13 * moments[2]);
        return (ratio, Math.Sqrt(residual * groups / Math.Max(1, groups - 1 - _controls)) / count);
    }

    /// <summary>The ratio and its standard error from each group's Y and N, by the jackknife.</summary>
    public RatioSummary FromGroups(double[] y, double[] n)
    {
        double count = Vectors.Dot(Weights, n), ratio = Vectors.Dot(Weights, y) / count;
        if (ratio == 0 || !double.IsFinite(ratio))
        {
            return new RatioSummary(ratio, 0, 0);
        }

        // Relative to the ratio, so that fourth powers stay in range at any time scale.
        double[] residuals = Vectors.Scaled(1 / (ratio * count), y);
        Vectors.AddScaled(residuals, -1 / count, n);
        double squares = 0, fourths = 0;
        foreach (var (g, residual) in Residuals(residuals).Index())
        {
            double leftOut = residual / (1 - _leverage[g]), square = leftOut * leftOut;
            (squares, fourths) = (squares + square, fourths + square * square);
        }

        // Residuals at the level of rounding error tell nothing about the variance.
        return new RatioSummary(ratio, Math.Abs(ratio) * Math.Sqrt(squares), squares > 1e-22 ? squares / fourths * squares : 0);
    }

    /// <summary>In the order of the terms, which the released means' last bits depend on.</summary>
    private static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        double sum = 0;
        for (int i = 0; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }

    /// <summary>Takes out of the groups' values, in place, what the controls explain.</summary>
    private double[] Residuals(double[] values)
    {
        foreach (double[] basis in _basis)
        {
            Vectors.AddScaled(values, -Vectors.Dot(basis, values), basis);
        }

        return values;
    }

    /// <summary>Turns products with the first controls into products with an orthonormal basis of them.</summary>
    private double[] Whiten(ReadOnlySpan<double> products)
    {
        double[] whitened = new double[products.Length];
        for (int i = 0; i < whitened.Length; i++)
        {
            double[] row = _factor[i];
            whitened[i] = row[i] > 0 ? (products[i] - Dot(row.AsSpan(0, i), whitened)) / row[i] : 0;
        }

        return whitened;
    }
}
