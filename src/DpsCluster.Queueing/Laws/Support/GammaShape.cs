namespace DpsCluster.Queueing;

/// <summary>The functions of a gamma law, shared by the exponential, Erlang and gamma laws.</summary>
internal readonly struct GammaShape(double shape, double mean)
{
    private const int Block = 256;

    /// <summary>Up to this shape, the logarithm of a product of uniforms is cheaper than rejection.</summary>
    private const int MostFactors = 6;

    private double Scale => mean / shape;

    public double Moment(int order)
    {
        double moment = 1;
        for (int n = 0; n < order; n++)
        {
            moment *= mean * (1 + n / shape);
        }

        return moment;
    }

    public double Tail(double size) => IncompleteGamma.Upper(shape, size / Scale);

    public double Quantile(double probability)
    {
        double a = shape;
        return probability > 0.5
            ? TailQuantile(1 - probability)
            : Scale * BinarySearch.LeastWhere(x => IncompleteGamma.Lower(a, x) >= probability);
    }

    public double TailQuantile(double tail)
    {
        double a = shape;
        return Scale * BinarySearch.LeastWhere(x => IncompleteGamma.Upper(a, x) <= tail);
    }

    public double Density(double size) =>
        size > 0 ? IncompleteGamma.Kernel(shape, size / Scale) / size : Math.Pow(0, shape - 1) / Scale;

    public double Excess(double size)
    {
        double x = size / Scale, tail = Tail(size);
        return tail == 0 ? 0 : Scale * Math.Max(0, (shape - x) * tail + IncompleteGamma.Kernel(shape, x));
    }

    public double LimitedMoment(int order, double size) =>
        Moment(order) * IncompleteGamma.Lower(shape + order, size / Scale) + Special.Capped(order, size, Tail(size));

    public void Draw(Variates source, Span<double> sizes)
    {
        Span<double> scratch = stackalloc double[Block];
        for (int start = 0; start < sizes.Length; start += Block)
        {
            Span<double> block = sizes.Slice(start, Math.Min(Block, sizes.Length - start)), spare = scratch[..block.Length];
            if (shape <= MostFactors && double.IsInteger(shape))
            {
                source.Uniform(block);
                for (int factor = 1; factor < shape; factor++)
                {
                    source.Uniform(spare);
                    Multiply(block, spare);
                }

                BlockMath.Log(block);
                BlockMath.Affine(block, -Scale);
                continue;
            }

            DrawByRejection(shape < 1 ? shape + 1 : shape, source, block, spare);
            if (shape < 1)
            {
                // A gamma variate of shape a is one of shape a + 1 times U^(1/a).
                source.Exponential(spare);
                BlockMath.Affine(spare, -1 / shape);
                BlockMath.Exp(spare);
                Multiply(block, spare);
            }
        }
    }

    private static void Multiply(Span<double> block, ReadOnlySpan<double> factors)
    {
        for (int i = 0; i < block.Length; i++)
        {
            block[i] *= factors[i];
        }
    }

    /// <summary>Proposes d (1 + Z / √(9d))³ for a normal Z, with d = a − 1/3. At least 95% are accepted for a ≥ 1.</summary>
    private void DrawByRejection(double a, Variates source, Span<double> block, Span<double> uniforms)
    {
        double centre = a - 1.0 / 3, spread = 1 / Math.Sqrt(9 * centre), scale = centre * Scale;
        while (!block.IsEmpty)
        {
            source.Normal(block);
            source.Uniform(uniforms[..block.Length]);
            int accepted = 0;
            for (int i = 0; i < block.Length; i++)
            {
                double root = 1 + spread * block[i], cube = root * root * root, square = block[i] * block[i];
                if (root > 0 && (uniforms[i] < 1 - 0.0331 * square * square
                    || Math.Log(uniforms[i]) < square / 2 + centre * (1 - cube + Math.Log(cube))))
                {
                    block[accepted++] = scale * cube;
                }
            }

            block = block[accepted..];
        }
    }
}
