namespace DpsCluster.Queueing;

/// <summary>The sum of a number of exponential phases of equal mean.</summary>
public sealed class Erlang : PhaseType
{
    private double[]? _initial, _generator, _exitRates;

    private Erlang(int phases, double mean) => (Order, Mean) = (phases, mean);

    /// <inheritdoc/>
    public override double Mean { get; }

    /// <inheritdoc/>
    public override int Order { get; }

    internal override bool IsExponential => Order == 1;

    internal override ReadOnlySpan<double> Initial => _initial ??= [1, .. new double[Order - 1]];

    internal override ReadOnlySpan<double> Generator => _generator ??= BuildGenerator();

    internal override ReadOnlySpan<double> ExitRates => _exitRates ??= [.. new double[Order - 1], Order / Mean];

    internal override bool IsDiagonal => Order == 1;

    private GammaShape Shape => new(Order, Mean);

    /// <summary>The Erlang law of a given mean.</summary>
    /// <param name="phases">k, from 1 to 1,000.</param>
    /// <param name="mean">Of all phases together, above 0.</param>
    public static Erlang FromMean(int phases, double mean) =>
        new(Require.Between("phases", phases, 1, Limits.Phases), Require.Positive("mean", mean));

    /// <inheritdoc/>
    public override double Moment(int order) => Shape.Moment(order);

    /// <inheritdoc/>
    public override double Tail(double size) => Shape.Tail(size);

    /// <inheritdoc/>
    public override double Quantile(double probability) => Shape.Quantile(probability);

    internal override double TailQuantile(double tail) => Shape.TailQuantile(tail);

    internal override double Density(double size) => Shape.Density(size);

    internal override double Excess(double size) => Shape.Excess(size);

    internal override double LimitedMoment(int order, double size) => Shape.LimitedMoment(order, size);

    internal override void Draw(Variates source, Span<double> sizes)
    {
        if (IsExponential)
        {
            source.Exponential(sizes);
            BlockMath.Affine(sizes, Mean);
        }
        else
        {
            Shape.Draw(source, sizes);
        }
    }

    internal override void AddTo(Fingerprint fingerprint)
    {
        if (IsExponential)
        {
            Exponential.FromMean(Mean).AddTo(fingerprint);
        }
        else
        {
            fingerprint.Add("erlang").Add(Order).Add(Mean);
        }
    }

    private double[] BuildGenerator()
    {
        double[] generator = new double[Order * Order];
        for (int phase = 0; phase < Order; phase++)
        {
            generator[phase * Order + phase] = -Order / Mean;
            if (phase > 0)
            {
                generator[(phase - 1) * Order + phase] = Order / Mean;
            }
        }

        return generator;
    }
}
