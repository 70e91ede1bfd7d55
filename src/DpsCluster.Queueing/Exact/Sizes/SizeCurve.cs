namespace DpsCluster.Queueing.Exact;

/// <summary>
/// A stand-in for a bounded function of the size that is expensive to compute: Chebyshev interpolation in the logarithm of the
/// size, on panels that are halved where a law has its probability.
/// </summary>
internal sealed class SizeCurve
{
    private const int Degree = 12;

    /// <summary>The probability, at either end, of the sizes for which the function is taken as constant.</summary>
    private const double Outside = 1e-10;

    private readonly List<Panel> _panels = [];

    public SizeCurve(SizeLaw law, Func<double, ValueWithError> function)
    {
        double positive = law.Tail(0), least = Math.Max(law.TailQuantile(positive * (1 - Outside)), 1e-13 * law.Mean);
        double[] inner = [1 - 1e-3, 0.5, 1e-3, Outside];
        double[] edges =
            [least, .. inner.Select(tail => law.TailQuantile(positive * tail)).Where(size => size > least).Distinct()];
        Panel Fit(double from, double to) => new(from, to, law.Tail(Math.BitDecrement(from)) - law.Tail(to), function);
        _panels.AddRange(edges is [var only] ? [Fit(only, 2 * only)] : edges.Zip(edges.Skip(1), Fit));

        // A function with noise or corners never meets the first aim, so after a few splits a wider one will do.
        for (int splits = 0; splits < 60; splits++)
        {
            if (_panels.Sum(panel => panel.Mass * panel.Error) <= (splits < 8 ? 3e-9 : 2e-7) * _panels.Sum(panel => panel.Share))
            {
                break;
            }

            var worst = _panels.MaxBy(panel => panel.Mass * panel.Error)!;
            double middle = Quadrature.Middle(worst.From, worst.To);
            int place = _panels.IndexOf(worst);
            _panels[place] = Fit(middle, worst.To);
            _panels.Insert(place, Fit(worst.From, middle));
        }
    }

    public IEnumerable<double> Edges => [_panels[0].From, .. _panels.Select(panel => panel.To)];

    public ValueWithError At(double size) => (_panels.Find(panel => size <= panel.To) ?? _panels[^1]).At(size);

    private sealed class Panel
    {
        /// <summary>At the Chebyshev points, from the upper end down.</summary>
        private readonly ValueWithError[] _values;
        private readonly double[] _coefficients;
        private readonly double _width;

        public Panel(double from, double to, double mass, Func<double, ValueWithError> function)
        {
            (From, To, Mass, _width) = (from, to, mass, Special.LogRatio(to, from));
            int[] all = [.. Enumerable.Range(0, Degree + 1)];
            static double Half(int i) => i is 0 or Degree ? 0.5 : 1;
            _values = [.. all.Select(i => function(from * Math.Exp(_width * (1 + Math.Cos(Math.PI * i / Degree)) / 2)))];
            _coefficients =
                [.. all.Select(n => 2 * Half(n) / Degree
                    * all.Sum(i => Half(i) * _values[i].Value * Math.Cos(Math.PI * n * i / Degree)))];
            Error = _coefficients[^3..].Sum(Math.Abs);
        }

        public double From { get; }

        public double To { get; }

        public double Mass { get; }

        /// <summary>The interpolation's error, judged by its last terms.</summary>
        public double Error { get; }

        /// <summary>About what the panel adds to the mean.</summary>
        public double Share => Mass * Math.Abs(_coefficients[0]);

        public ValueWithError At(double size)
        {
            double place = 2 * Special.LogRatio(size, From) / _width - 1, angle = Math.Acos(Math.Clamp(place, -1, 1)), value = 0;
            for (int n = 0; n <= Degree; n++)
            {
                value += _coefficients[n] * Math.Cos(n * angle);
            }

            int above = Math.Min((int)(angle / Math.PI * Degree), Degree - 1);
            double drift = Math.Abs(place) > 1 + 1e-9 ? 10 * Math.Abs(_values[above].Value - _values[above + 1].Value) : 0;
            return new(value, Error + drift + Math.Max(_values[above].Error, _values[above + 1].Error));
        }
    }
}
