namespace DpsCluster.Queueing;

/// <summary>A mixture of exponential laws.</summary>
public sealed class Hyperexponential : PhaseType
{
    private const int Block = 256;

    // Phases of distinct, ascending means and positive probability: one law has one fingerprint and one stream of sizes.
    private readonly double[] _probabilities, _means;
    private double[]? _generator, _exitRates;
    private AliasTable? _picker;

    private Hyperexponential(double[] probabilities, double[] means, double? mean = null)
    {
        (_probabilities, _means) = (probabilities, means);
        Mean = Require.Positive("mean", mean ?? Moment(1));
    }

    /// <inheritdoc/>
    public override double Mean { get; }

    /// <inheritdoc/>
    public override int Order => _means.Length;

    internal override bool IsExponential => Order == 1;

    internal override ReadOnlySpan<double> Initial => _probabilities;

    internal override ReadOnlySpan<double> Generator => _generator ??= BuildGenerator();

    internal override ReadOnlySpan<double> ExitRates => _exitRates ??= Array.ConvertAll(_means, mean => 1 / mean);

    internal override bool IsDiagonal => true;

    /// <summary>The law that is exponential of mean means[i] with the i-th probability.</summary>
    /// <param name="probabilities">They sum to 1.</param>
    /// <param name="means">One for each probability, above 0.</param>
    public static Hyperexponential FromMeans(IReadOnlyList<double> probabilities, IReadOnlyList<double> means)
    {
        Require.Between("the number of means", means.Count, 1, Limits.Phases);
        (double[] distinct, double[] weights) = Mixture.Merge("means", means, probabilities, Require.Positive);
        return new(weights, distinct);
    }

    /// <summary>The law of two phases with balanced means: each brings half of the work.</summary>
    /// <param name="mean">Above 0.</param>
    /// <param name="scv">The variance over the squared mean, 1 or more.</param>
    public static Hyperexponential FromMeanAndScv(double mean, double scv)
    {
        Require.Positive("mean", mean);
        if (!(scv >= 1 && double.IsFinite(scv)))
        {
            throw Require.Refuse("scv", scv, "a finite number, 1 or more (the gamma law takes a smaller one)");
        }

        // (1 − root) / 2, without its cancellation.
        double root = Math.Sqrt((scv - 1) / (scv + 1)), rare = 1 / ((scv + 1) * (1 + root));
        return scv == 1 ? new([1], [mean]) : new([1 - rare, rare], [mean / (2 * (1 - rare)), mean / (2 * rare)], mean);
    }

    /// <inheritdoc/>
    public override double Moment(int order) => Mix(order, static (mean, k) => new GammaShape(1, mean).Moment(k));

    /// <inheritdoc/>
    public override double Tail(double size) => Math.Min(1, Mix(size, static (mean, x) => Math.Exp(-x / mean)));

    /// <inheritdoc/>
    public override double Quantile(double probability) => probability > 0.5
        ? TailQuantile(1 - probability)
        : BinarySearch.LeastWhere(size => Mix(size, static (mean, x) => -Special.ExpM1(-x / mean)) >= probability);

    internal override double TailQuantile(double tail) => BinarySearch.LeastWhere(size => Tail(size) <= tail);

    internal override double Density(double size) => Mix(size, static (mean, x) => Math.Exp(-x / mean) / mean);

    internal override double Excess(double size) => Mix(size, static (mean, x) => Math.Exp(-x / mean) * mean);

    internal override double LimitedMoment(int order, double size) =>
        Mix((order, size), static (mean, at) => Exponential.FromMean(mean).LimitedMoment(at.order, at.size));

    internal override void Draw(Variates source, Span<double> sizes)
    {
        source.Exponential(sizes);
        if (IsExponential)
        {
            BlockMath.Affine(sizes, Mean);
            return;
        }

        AliasTable picker = _picker ??= new(_probabilities);
        Span<double> uniforms = stackalloc double[Block];
        for (int start = 0; start < sizes.Length; start += Block)
        {
            Span<double> block = sizes.Slice(start, Math.Min(Block, sizes.Length - start));
            source.Uniform(uniforms[..block.Length]);
            for (int i = 0; i < block.Length; i++)
            {
                block[i] *= _means[picker.Pick(uniforms[i])];
            }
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
            fingerprint.Add("hyperexponential").Add(_probabilities).Add(_means);
        }
    }

    private double Mix<TArgument>(TArgument argument, Func<double, TArgument, double> ofPhase)
    {
        double sum = 0;
        for (int phase = 0; phase < _means.Length; phase++)
        {
            sum += _probabilities[phase] * ofPhase(_means[phase], argument);
        }

        return sum;
    }

    private double[] BuildGenerator()
    {
        double[] generator = new double[Order * Order];
        for (int phase = 0; phase < Order; phase++)
        {
            generator[phase * Order + phase] = -ExitRates[phase];
        }

        return generator;
    }
}
