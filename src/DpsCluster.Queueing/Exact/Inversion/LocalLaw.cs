using System.Numerics;

namespace DpsCluster.Queueing.Exact;

/// <summary>
/// The law of a <see cref="Delay"/> near one value, from one pass. All values are measured from the delay's least.
/// </summary>
internal sealed class LocalLaw
{
    private readonly Delay _delay;
    private readonly FourierSeries _series;
    private readonly List<(double At, double Mass)> _atoms;

    /// <summary>The transform of the tail, less the atoms and the sizes left out.</summary>
    private readonly Complex[] _transform;
    private readonly double _beyond, _error, _ripple;

    public LocalLaw(BranchingFlow flow, Level level, Delay delay, PassState pass)
    {
        var (model, law, near) = (delay.Model, delay.Size, pass.Near);
        if (!double.IsNormal(near))
        {
            // The series' arguments would overflow.
            throw new BudgetException();
        }

        double felt = level.Index == 0 ? 1e-2 : Math.Max(level.Tolerance, pass.Aim);
        (int needed, _ripple) = new Ripple(delay, delay.Least + near, pass.Scale).Resolve(felt);
        (_delay, _series) = (delay, new(near, level.Damping, Math.Max(Math.Max(level.Terms, pass.Terms), needed)));
        double rounding = flow.Rounding * _series.Amplification, tolerance = Math.Max(level.Tolerance * pass.Scale, rounding);

        // For a slowdown, each size has its own arguments.
        double floor = (Math.Log(tolerance / 100) - level.Damping / 2 * (1 + delay.Least / near)) / delay.Weight;
        var shared = flow.Stay(_series.Arguments, floor, slack: 0.03);
        Complex[] Transform(double size, double mass)
        {
            var stay = delay.IsSlowdown ? flow.Stay([.. _series.Arguments.Select(s => s / size)], floor, slack: 0.3) : shared;
            var state = stay(size / delay.Weight);
            var found = state is null ? null : flow.Found(state, Math.Clamp(pass.Scale / mass, 1, 1e-2 / level.StepTolerance));
            return
            [
                .. _series.Arguments.Select((s, lane) => delay.Share / s * (1 - (found is null ? 0 : found[lane]
                    * flow.System.Companions(delay.Class, state!, lane)
                    * Complex.Exp(delay.Weight * flow.Exponent(state!, lane) + s * delay.Least)))),
            ];
        }

        // A job that is larger than the time stays beyond it. The series depends on the law up to three times that time.
        double seen = delay.IsSlowdown ? double.MaxValue : delay.Least + 3 * near;
        double top = Math.Min(law.TailQuantile(tolerance / (10 * delay.Share)), seen);
        double heaviest = model.Classes.Where(Branching.TakesPart).Select(one => one.Weight / delay.Weight).Append(1).Max();
        double small = Math.Min(
            law.TailQuantile(law.Tail(0) / 2), delay.IsSlowdown ? law.Mean / (1 + near) : near * (1 - model.Load) / heaviest);
        (_transform, double error) =
            new SizeMesh(law, Transform, _series.Factors(near), level.Sizes).Average(small, top, tolerance, pass.Edges);
        _beyond = delay.Share * law.Tail(top);
        _error = error + rounding + (top < seen ? _beyond : 0);

        _atoms = new Atoms(flow, delay, level.LatticePoints).Near(delay.Least + near, tolerance)
            .ConvertAll(atom => atom with { At = Math.Max(0, atom.At - delay.Least) });
        foreach (var (lane, s) in _series.Arguments.Index())
        {
            _transform[lane] -=
                _atoms.Aggregate(Complex.Zero, (sum, atom) => sum + atom.Mass * Special.OneLessExp(s * atom.At)) / s;
        }

        // The search for a quantile would take a NaN for convergence.
        if (!double.IsFinite(Tail(near) + _error))
        {
            throw new BudgetException();
        }
    }

    public int Terms => _transform.Length;

    /// <summary>
    /// The error of a tail that more terms would lessen. The last terms add 0.07 of a jump, and far more than the error of a
    /// smooth law.
    /// </summary>
    public double Truncation(double at) => (_delay.IsRough ? 7 : 0.1) * _series.LastTerms(_transform, at);

    /// <summary>The probability beyond a value. One that misses an atom only by rounding reaches it.</summary>
    public double Tail(double at) =>
        _beyond + _series.At(_transform, at) + _atoms.Sum(atom => atom.At > at + Rounding(at) ? atom.Mass : 0);

    /// <summary>The tail, with this pass's own estimate of its error.</summary>
    public ValueWithError TailWithError(double at) =>
        new(Tail(at), Error(at) + _ripple * Math.Abs(Slope(at)) * (1 + _delay.Least / at));

    /// <summary>How fast the tail's smooth part falls, against the logarithm of the value.</summary>
    public double Slope(double at) => (_series.At(_transform, at * 0.999) - _series.At(_transform, at * 1.001)) / 0.002;

    /// <summary>
    /// The least value with at most some tail beyond it, sought within a ratio of the centre; else the end of that range.
    /// </summary>
    public double Quantile(double tail, double ratio)
    {
        // Away from the centre the series is less sure, so the range widens only as far as it must.
        double centre = _series.Time, low = centre, high = centre;
        for (double width = 1e-4; Tail(low) <= tail && low > centre / ratio; width *= 2)
        {
            (high, low) = (low, centre / Math.Min(ratio, 1 + width));
        }

        for (double width = 1e-4; Tail(high) > tail && high < centre * ratio; width *= 2)
        {
            (low, high) = (high, centre * Math.Min(ratio, 1 + width));
        }

        while (high - low > Rounding(high))
        {
            double middle = (low + high) / 2;
            (low, high) = Tail(middle) <= tail ? (low, middle) : (middle, high);
        }

        return _atoms.Select(atom => atom.At).FirstOrDefault(at => Math.Abs(at - high) < 3 * Rounding(high), high);
    }

    /// <summary>A quantile, with this pass's own estimate of its error.</summary>
    public ValueWithError QuantileWithError(double tail, double ratio)
    {
        double value = Quantile(tail, ratio), error = Error(value), centre = _series.Time;
        double low = Quantile(tail + error, ratio), high = Quantile(tail - error, ratio);
        bool isWithin = low > 1.001 * centre / ratio && high < 0.999 * centre * ratio;
        double ripple = low < high ? _ripple * (_delay.Least + value) : 0;
        return new(value, isWithin ? Math.Max(value - low, high - value) + ripple : 4 * value);
    }

    private double Rounding(double at) => 1e-12 * (_delay.Least + at);

    private double Error(double at) =>
        _error * Math.Exp(_series.Damping / 2 * Math.Max(0, at / _series.Time - 1))
        + Truncation(at) + Math.Exp(-_series.Damping) * Math.Abs(Tail(at));
}
