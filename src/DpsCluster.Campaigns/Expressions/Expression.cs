namespace DpsCluster.Campaigns;

/// <summary>Arithmetic over a point's coordinates. A condition is an expression that gives 1 or 0.</summary>
internal abstract class Expression(ulong axes, int steps)
{
    /// <summary>The coordinates that it reads, one bit each; the last bit stands for all later ones too.</summary>
    public ulong Axes { get; } = axes;

    /// <summary>The most nodes that one evaluation visits.</summary>
    public int Steps { get; } = steps;

    public bool IsConstant => Axes == 0;

    public static ulong Bit(int axis) => 1UL << Math.Min(axis, 63);

    public abstract double Evaluate(ReadOnlySpan<double> coordinates);
}

internal sealed class Constant(double value) : Expression(0, 1)
{
    public override double Evaluate(ReadOnlySpan<double> coordinates) => value;
}

internal sealed class Coordinate(int axis) : Expression(Bit(axis), 1)
{
    public override double Evaluate(ReadOnlySpan<double> coordinates) => coordinates[axis];
}

/// <summary>The option whose index the selector gives: that of a labelled axis, or a branch of <c>if</c>.</summary>
internal sealed class Selection(Expression selector, Expression[] options)
    : Expression(options.Aggregate(selector.Axes, (all, option) => all | option.Axes), 1 + selector.Steps + options.Max(o => o.Steps))
{
    public override double Evaluate(ReadOnlySpan<double> coordinates) => options[(int)selector.Evaluate(coordinates)].Evaluate(coordinates);
}

internal sealed class Application(Func<double, double> function, Expression argument) : Expression(argument.Axes, 1 + argument.Steps)
{
    public override double Evaluate(ReadOnlySpan<double> coordinates) => function(argument.Evaluate(coordinates));
}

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

internal sealed class Operation(Operator kind, Expression left, Expression right)
    : Expression(left.Axes | right.Axes, 1 + left.Steps + right.Steps)
{
    /// <summary>Numbers this close, relative to their size, differ by rounding alone.</summary>
    private const double Rounding = 1e-14;

    public Operator Kind => kind;

    public Expression Left => left;

    public Expression Right => right;

    /// <summary>a − b, but 0 where only rounding is left: 1 − 0.9 − 0.1 is 0, and 0.1 + 0.2 equals 0.3.</summary>
    public static double Difference(double a, double b) => a == b || Math.Abs(a - b) < Rounding * Math.Abs(a) ? 0 : a - b;

    public override double Evaluate(ReadOnlySpan<double> coordinates)
    {
        double a = left.Evaluate(coordinates), b = right.Evaluate(coordinates);
        return kind switch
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
}
