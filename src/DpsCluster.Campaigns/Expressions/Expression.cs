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

    /// <summary>
    /// The value, and its rate of change when the coordinates change at these rates. At a kink, that of one side.
    /// </summary>
    public abstract (double Value, double Slope) Differentiate(ReadOnlySpan<double> coordinates, ReadOnlySpan<double> rates);
}

internal sealed class Constant(double value) : Expression(0, 1)
{
    public override double Evaluate(ReadOnlySpan<double> coordinates) => value;

    public override (double, double) Differentiate(ReadOnlySpan<double> coordinates, ReadOnlySpan<double> rates) => (value, 0);
}

internal sealed class Coordinate(int axis) : Expression(Bit(axis), 1)
{
    public override double Evaluate(ReadOnlySpan<double> coordinates) => coordinates[axis];

    public override (double, double) Differentiate(ReadOnlySpan<double> coordinates, ReadOnlySpan<double> rates) =>
        (coordinates[axis], rates[axis]);
}

/// <summary>The option whose index the selector gives: that of a labelled axis, or a branch of <c>if</c>.</summary>
internal sealed class Selection(Expression selector, Expression[] options)
    : Expression(
        options.Aggregate(selector.Axes, (all, option) => all | option.Axes), 1 + selector.Steps + options.Max(o => o.Steps))
{
    public override double Evaluate(ReadOnlySpan<double> coordinates) => Chosen(coordinates).Evaluate(coordinates);

    public override (double, double) Differentiate(ReadOnlySpan<double> coordinates, ReadOnlySpan<double> rates) =>
        Chosen(coordinates).Differentiate(coordinates, rates);

    private Expression Chosen(ReadOnlySpan<double> coordinates) => options[(int)selector.Evaluate(coordinates)];
}

internal sealed class Application(Func<double, double> function, Func<double, double> derivative, Expression argument)
    : Expression(argument.Axes, 1 + argument.Steps)
{
    public override double Evaluate(ReadOnlySpan<double> coordinates) => function(argument.Evaluate(coordinates));

    public override (double, double) Differentiate(ReadOnlySpan<double> coordinates, ReadOnlySpan<double> rates)
    {
        var (value, slope) = argument.Differentiate(coordinates, rates);
        return (function(value), slope == 0 ? 0 : derivative(value) * slope);
    }
}
