namespace DpsCluster.Campaigns;

/// <summary>Those from <see cref="Less"/> on make conditions.</summary>
internal enum Operator
{
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    Min,
    Max,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
    And,
    Or,
}

/// <param name="isOnData">
/// Whether it is written over a table's rows. There every digit counts, as in the difference of two timestamps; and a cell that
/// cannot be read is NaN, which leaves a condition undecided unless its other side settles it.
/// </param>
internal sealed class Operation(Operator kind, Expression left, Expression right, bool isOnData = false)
    : Expression(left.Axes | right.Axes, 1 + left.Steps + right.Steps)
{
    /// <summary>Numbers this close, relative to their size, differ by rounding alone.</summary>
    private const double Rounding = 1e-14;

    public Operator Kind => kind;

    public Expression Left => left;

    public Expression Right => right;

    public override ulong RoughAxes { get; } =
        kind is Operator.Remainder or >= Operator.Min ? left.Axes | right.Axes : left.RoughAxes | right.RoughAxes;

    /// <summary>a − b, but 0 where only rounding is left: 1 − 0.9 − 0.1 is 0, and 0.1 + 0.2 equals 0.3.</summary>
    public static double Difference(double a, double b) => a == b || Math.Abs(a - b) < Rounding * Math.Abs(a) ? 0 : a - b;

    public override double Evaluate(ReadOnlySpan<double> coordinates) =>
        Apply(left.Evaluate(coordinates), right.Evaluate(coordinates));

    public override Wide EvaluateRow(ReadOnlySpan<double> coordinates, ReadOnlySpan<double> lows)
    {
        Wide a = left.EvaluateRow(coordinates, lows), b = right.EvaluateRow(coordinates, lows);
        return kind switch
        {
            Operator.Min or Operator.Max => double.IsNaN(a.High) || ((a - b).High is var excess
                && (kind == Operator.Min ? excess < 0 : excess > 0)) ? a : b,
            _ when !isOnData => new(Apply(a.High, b.High)),
            Operator.Add => a + b,
            Operator.Subtract => a - b,
            Operator.Multiply => a * b,
            Operator.Divide => a / b,
            Operator.Remainder => new((a.High % b.High + a.Low + (a.Low < 0 ? b.High : 0)) % b.High),

            // Only cells have all their digits: a number in the expression is a double.
            >= Operator.Less when a.High == b.High && left is Coordinate && right is Coordinate => new(ApplyToData(a.Low, b.Low)),
            _ => new(ApplyToData(a.High, b.High)),
        };
    }

    public override (double, double) Differentiate(ReadOnlySpan<double> coordinates, ReadOnlySpan<double> rates)
    {
        var (a, slopeOfA) = left.Differentiate(coordinates, rates);
        var (b, slopeOfB) = right.Differentiate(coordinates, rates);
        double value = Apply(a, b);
        var (byA, byB) = kind switch
        {
            Operator.Add => (1, 1),
            Operator.Subtract => (1, -1),
            Operator.Multiply => (b, a),
            Operator.Divide => (1 / b, -value / b),
            Operator.Remainder => (1, -Math.Truncate(a / b)),
            Operator.Power => (b * Math.Pow(a, b - 1), value * Math.Log(a)),
            Operator.Min or Operator.Max => value == a ? (1, 0) : (0, 1),
            _ => (0.0, 0.0),
        };
        return (value, (slopeOfA == 0 ? 0 : byA * slopeOfA) + (slopeOfB == 0 ? 0 : byB * slopeOfB));
    }

    public override Bounds Bound(ReadOnlySpan<Bounds> coordinates)
    {
        Bounds a = left.Bound(coordinates), b = right.Bound(coordinates);
        return kind switch
        {
            _ when a.IsPoint && b.IsPoint => Bounds.Around(Apply(a.Low, b.Low)),
            Operator.Add => a - -b,
            Operator.Subtract => a - b,
            Operator.Multiply => a * b,
            Operator.Divide => a / b,
            Operator.Remainder => Bounds.Around(a.Low, a.High, 0),
            Operator.Power => a.Power(b),
            Operator.Min or Operator.Max or Operator.And or Operator.Or => new(Apply(a.Low, b.Low), Apply(a.High, b.High)),
            Operator.Equal or Operator.Unequal when (a - b).Contains(0) => new(0, 1),
            _ => Bounds.Around(Apply(a.Low, b.High), Apply(a.High, b.Low)),
        };
    }

    private double ApplyToData(double a, double b) => kind switch
    {
        Operator.And when a == 0 || b == 0 => 0,
        Operator.Or when a == 1 || b == 1 => 1,
        _ when double.IsNaN(a) || double.IsNaN(b) => double.NaN,
        Operator.Less => a < b ? 1 : 0,
        Operator.AtMost => a <= b ? 1 : 0,
        Operator.Greater => a > b ? 1 : 0,
        Operator.AtLeast => a >= b ? 1 : 0,
        Operator.Equal => a == b ? 1 : 0,
        Operator.Unequal => a != b ? 1 : 0,
        _ => Apply(a, b),
    };

    private double Apply(double a, double b) => kind switch
    {
        Operator.Add => Difference(a, -b),
        Operator.Subtract => Difference(a, b),
        Operator.Multiply => a * b,
        Operator.Divide => a / b,
        Operator.Remainder => a % b,
        Operator.Power => Math.Pow(a, b),
        Operator.Min or Operator.And => Math.Min(a, b),
        Operator.Max or Operator.Or => Math.Max(a, b),
        Operator.Less => Difference(a, b) < 0 ? 1 : 0,
        Operator.AtMost => Difference(a, b) <= 0 ? 1 : 0,
        Operator.Greater => Difference(a, b) > 0 ? 1 : 0,
        Operator.AtLeast => Difference(a, b) >= 0 ? 1 : 0,
        Operator.Equal => Difference(a, b) == 0 ? 1 : 0,
        _ => Difference(a, b) != 0 ? 1 : 0,
    };
}
