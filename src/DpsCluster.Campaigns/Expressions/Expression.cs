namespace DpsCluster.Campaigns;

/// <summary>Arithmetic over a point's coordinates. A condition is an expression that gives 1 or 0.</summary>
internal abstract class Expression(ulong axes, int steps)
{
    /// <summary>The coordinates that it reads, one bit each; the last bit stands for all later ones too.</summary>
    public ulong Axes { get; } = axes;

    /// <summary>The most nodes that one evaluation visits.</summary>
    public int Steps { get; } = steps;

    /// <summary>The coordinates along which it may jump or have a kink.</summary>
    public virtual ulong RoughAxes => 0;

    public bool IsConstant => Axes == 0;

    public static ulong Bit(int axis) => 1UL << Math.Min(axis, 63);

    public abstract double Evaluate(ReadOnlySpan<double> coordinates);

    /// <summary>The value for a table's row, whose coordinates have low parts.</summary>
    public virtual Wide EvaluateRow(ReadOnlySpan<double> coordinates, ReadOnlySpan<double> lows) => new(Evaluate(coordinates));

    /// <summary>
    /// The value, and its rate of change when the coordinates change at these rates. At a kink, that of one side.
    /// </summary>
    public abstract (double Value, double Slope) Differentiate(ReadOnlySpan<double> coordinates, ReadOnlySpan<double> rates);

    /// <summary>Bounds on the value, for any coordinates within these bounds at which it is a number.</summary>
    public abstract Bounds Bound(ReadOnlySpan<Bounds> coordinates);
}

internal sealed class Constant(double value) : Expression(0, 1)
{
    public override double Evaluate(ReadOnlySpan<double> coordinates) => value;

    public override (double, double) Differentiate(ReadOnlySpan<double> coordinates, ReadOnlySpan<double> rates) => (value, 0);

    public override Bounds Bound(ReadOnlySpan<Bounds> coordinates) => Bounds.At(value);
}

internal sealed class Coordinate(int axis) : Expression(Bit(axis), 1)
{
    public int Axis => axis;

    public override double Evaluate(ReadOnlySpan<double> coordinates) => coordinates[axis];

    public override Wide EvaluateRow(ReadOnlySpan<double> coordinates, ReadOnlySpan<double> lows) =>
        new(coordinates[axis], lows[axis]);

    public override (double, double) Differentiate(ReadOnlySpan<double> coordinates, ReadOnlySpan<double> rates) =>
        (coordinates[axis], rates[axis]);

    public override Bounds Bound(ReadOnlySpan<Bounds> coordinates) => coordinates[axis];
}

/// <summary>The option whose index the selector gives: that of a labelled axis, or a branch of <c>if</c>.</summary>
internal sealed class Selection(Expression selector, Expression[] options)
    : Expression(
        options.Aggregate(selector.Axes, (all, option) => all | option.Axes), 1 + selector.Steps + options.Max(o => o.Steps))
{
    public override ulong RoughAxes { get; } = options.Aggregate(selector.Axes, (all, option) => all | option.RoughAxes);

    public override double Evaluate(ReadOnlySpan<double> coordinates) =>
        selector.Evaluate(coordinates) is var chosen && double.IsNaN(chosen)
            ? chosen
            : options[(int)chosen].Evaluate(coordinates);

    public override Wide EvaluateRow(ReadOnlySpan<double> coordinates, ReadOnlySpan<double> lows) =>
        selector.EvaluateRow(coordinates, lows) is var chosen && double.IsNaN(chosen.High)
            ? chosen
            : options[(int)chosen.High].EvaluateRow(coordinates, lows);

    public override (double, double) Differentiate(ReadOnlySpan<double> coordinates, ReadOnlySpan<double> rates) =>
        Chosen(coordinates).Differentiate(coordinates, rates);

    public override Bounds Bound(ReadOnlySpan<Bounds> coordinates)
    {
        var chosen = selector.Bound(coordinates);
        var all = options[(int)chosen.Low].Bound(coordinates);
        for (int option = (int)chosen.Low + 1; option <= chosen.High; option++)
        {
            var (low, high) = options[option].Bound(coordinates);
            all = Bounds.Around(all.Low, all.High, low, high);
        }

        return all;
    }

    private Expression Chosen(ReadOnlySpan<double> coordinates) => options[(int)selector.Evaluate(coordinates)];
}

/// <param name="function">Monotone on each side of 0.</param>
internal sealed class Application(
    Func<double, double> function, Func<double, double> derivative, Expression argument, bool isSmooth = true)
    : Expression(argument.Axes, 1 + argument.Steps)
{
    public override ulong RoughAxes { get; } = isSmooth ? argument.RoughAxes : argument.Axes;

    public override double Evaluate(ReadOnlySpan<double> coordinates) => function(argument.Evaluate(coordinates));

    public override Wide EvaluateRow(ReadOnlySpan<double> coordinates, ReadOnlySpan<double> lows) =>
        new(function(argument.EvaluateRow(coordinates, lows).High));

    public override (double, double) Differentiate(ReadOnlySpan<double> coordinates, ReadOnlySpan<double> rates)
    {
        var (value, slope) = argument.Differentiate(coordinates, rates);
        return (function(value), slope == 0 ? 0 : derivative(value) * slope);
    }

    public override Bounds Bound(ReadOnlySpan<Bounds> coordinates) => argument.Bound(coordinates).Map(function);
}
