using System.Numerics;

namespace DpsCluster.Queueing.Exact;

/// <summary>Works out one query at ever finer levels, each pass starting from what the one before found.</summary>
internal sealed class Passes(DpsModel model, Query query, double aim)
{
    /// <summary>How far from its centre, as a ratio, a pass is trusted to find a quantile.</summary>
    private const double Range = 1.25;

    /// <summary>Below this, a count in batches takes every term of its series.</summary>
    private const int MostWholeTerms = 2_048;

    /// <summary>About half a blurred jump, over the change in its slope from one fit to the next.</summary>
    private const double Blur = 0.25;

    private readonly Delay _delay = new(model, query.Class, query.Metric == Metric.SlowdownQuantile);
    private readonly PassState _pass = new(aim);

    /// <summary>Of the tail in the last pass, against the logarithm of the time.</summary>
    private double? _slope;

    /// <summary>The factor by which a longer series adds to the work of the next pass.</summary>
    public double Growth => _pass.Growth;

    /// <summary>The value, if it follows from the least that a count, a time or a slowdown can be; otherwise null.</summary>
    public ValueWithError? Trivial()
    {
        var (law, at) = (_delay.Size, query.At);
        bool isAlone = model.Load == 0 && model.Classes[query.Class].Batch is null;
        double? value = query.Metric switch
        {
            Metric.JobsPmf or Metric.JobsTail =>
                model.Classes[query.Class].Rate > 0 ? null : query.Metric == Metric.JobsPmf && at == 0 ? 1 : 0,
            Metric.SojournTail when isAlone =>
                law.RoundedTail(at) > 1e-300 || law.IsAlwaysWithin(at) ? law.RoundedTail(at) : null,
            Metric.SojournTail when at * (1 + 1e-12) < _delay.Least => 1,
            Metric.SojournTail => at <= _delay.Least * (1 + 1e-12) ? 1 - _delay.MassOfLeast : null,
            Metric.SojournQuantile when isAlone => law.RoundedQuantile(at),
            _ => isAlone || at <= _delay.MassOfLeast * (1 + 1e-12) ? _delay.Least : null,
        };
        bool isComplement = query.Metric == Metric.SojournTail && !isAlone && at > 0 && value < 1;
        return value is { } exact ? new(exact, isComplement ? 4e-16 : 0) : null;
    }

    /// <summary>The value, with this pass's own estimate of its error.</summary>
    public ValueWithError Next(BranchingFlow flow, Level level) => query.Metric switch
    {
        Metric.JobsPmf or Metric.JobsTail => Count(flow, level),
        Metric.SojournTail => Tail(flow, level),
        _ => new ValueWithError(_delay.Least, 0) + Quantile(flow, level),
    };

    private ValueWithError Count(BranchingFlow flow, Level level)
    {
        int terms = Math.Max(level.Terms, _pass.Terms);
        bool inBatches = !model.HasSingleArrivals, isTail = query.Metric == Metric.JobsTail;
        bool isWhole = query.At < (inBatches ? MostWholeTerms : 2 * terms);
        var series = new FourierSeries(Math.Max(query.At, 1), level.Damping, isWhole ? (int)query.At + 1 : terms, isWhole);

        // The damping hides a large batch from the step-size control, so lanes with almost no damping are integrated too.
        Complex[] probes = inBatches ? [.. series.Arguments.Select(s => new Complex(1 / series.Time, s.Imaginary))] : [];
        Complex[] complements = query.At == 0 ? [1] : [.. probes.Concat(series.Arguments).Select(Special.OneLessExp)];
        var state = flow.NewState(complements.Length);
        foreach (var (p, phase) in flow.System.Phases.Index())
        {
            for (int lane = 0; lane < complements.Length && phase.Class == query.Class; lane++)
            {
                state[p, lane] = complements[lane];
            }
        }

        Complex[] transform = [.. flow.Found(state).Zip(complements, (found, rest) => isTail ? (1 - found) / rest : found)];
        if (query.At == 0)
        {
            return new(transform[0].Real, flow.Rounding);
        }

        // Batches put corners in the law, near which the last terms are only a part of the error.
        transform = transform[probes.Length..];
        double value = series.At(transform, query.At), truncation = (inBatches ? 20 : 1) * series.LastTerms(transform, query.At);
        double ripple = inBatches ? CountRipple.Missed(flow.System, query, value, isWhole ? Math.PI : terms / query.At) : 0;
        _pass.Scale = Math.Abs(value);
        _pass.Stretch(terms, truncation, level);
        return new(value, truncation + ripple + flow.Rounding * series.Amplification + Math.Exp(-level.Damping) * _pass.Scale);
    }

    private ValueWithError Tail(BranchingFlow flow, Level level)
    {
        double near = _pass.Near = query.At - _delay.Least;
        var law = new LocalLaw(flow, level, _delay, _pass);
        var tail = law.TailWithError(near);
        _pass.Scale = Math.Clamp(Math.Max(tail.Value, tail.Error / 10), 1e-12, 1);
        _pass.Stretch(law.Terms, law.Truncation(near), level);

        // A job whose companions end before it has atoms that the fits blur. All fits then agree on the middle of the jump, and
        // differ only in its steepness.
        double slope = model.HasSingleArrivals || model.HasPhaseTypeSizes ? 0 : law.Slope(near);
        double steeper = Math.Abs(slope - _slope ?? 0);
        _slope = slope;
        return tail with { Error = tail.Error + Blur * steeper };
    }

    /// <summary>Measured from the least value.</summary>
    private ValueWithError Quantile(BranchingFlow flow, Level level)
    {
        // No job stays for less than its size.
        double tail = 1 - query.At, alone = _delay.IsSlowdown ? 1 : _delay.Size.Quantile(query.At);
        double low = Math.Max(0, alone - _delay.Least), high = double.PositiveInfinity;
        if (level.Index == 0)
        {
            double others = Math.Max(model.Load, 0.01) / (1 - model.Load) * (_delay.Least > 0 ? -Math.Log(tail) : query.At);
            (_pass.Scale, _pass.Near) = (Math.Min(query.At, tail), low + alone * others);
        }

        for (int tries = 0; ; tries++)
        {
            var law = new LocalLaw(flow, level, _delay, _pass);
            double near = _pass.Near, found = law.Quantile(tail, Range), here = law.Tail(near);
            double off = Math.Abs(Math.Log(found / near));
            if (off < (level.Index == 0 ? 0.2 : 0.03) || tries == 30 || high < 1.01 * low)
            {
                _pass.Near = found;
                _pass.Stretch(law.Terms, law.Truncation(near) * near / (near + _delay.Least), level);
                return law.QuantileWithError(tail, Range);
            }

            // Newton's step, in the coordinates in which a Weibull law is straight.
            (low, high) = here > tail ? (near, high) : (low, near);
            double slope = law.Slope(near) / (here * -Math.Log(here));
            double step = here is > 1e-9 and < 1 && slope > 0 ? Math.Log(Math.Log(tail) / Math.Log(here)) / slope
                : here > tail ? 2 : -2;
            double next = off < 0.2 ? found : near * Math.Exp(Math.Clamp(step, -2, 2));
            _pass.Near = next > low && next < high ? next : Math.Sqrt(Math.Max(low, near / 50) * Math.Min(high, 50 * near));
            _pass.Edges.Clear();
        }
    }
}
