namespace DpsCluster.Campaigns;

/// <summary>The functions of numbers that an expression may call.</summary>
internal static class Functions
{
    public static IReadOnlyList<string> Names { get; } =
        ["min", "max", "pow", "sqrt", "exp", "log", "ln", "log2", "log10", "abs", "floor", "ceil", "round"];

    /// <summary>A call of one of <see cref="Names"/>.</summary>
    public static Expression Call(string name, List<Expression> arguments, Func<string, InputException> refuse) => name switch
    {
        "min" or "max" => arguments.Count >= 2
            ? arguments.Aggregate((a, b) => new Operation(name == "min" ? Operator.Min : Operator.Max, a, b))
            : throw refuse($"{name} takes two numbers or more. Write {name}(a, b)."),
        "pow" => arguments is [var number, var power]
            ? new Operation(Operator.Power, number, power)
            : throw refuse("pow takes two numbers. Write pow(a, b), or a^b."),
        _ => arguments is [var only]
            ? OfOneNumber(name, only)
            : throw refuse($"{name} takes one number. Write {name}(x), and any fraction with a decimal point."),
    };

    private static Application OfOneNumber(string name, Expression argument) => name switch
    {
        "sqrt" => new(Math.Sqrt, x => 0.5 / Math.Sqrt(x), argument),
        "exp" => new(Math.Exp, Math.Exp, argument),
        "log" or "ln" => new(Math.Log, x => 1 / x, argument),
        "log2" => new(Math.Log2, x => 1 / (x * Math.Log(2)), argument),
        "log10" => new(Math.Log10, x => 1 / (x * Math.Log(10)), argument),
        "abs" => new(Math.Abs, x => x < 0 ? -1 : 1, argument, isSmooth: false),
        "floor" => new(x => Math.Floor(Snap(x)), _ => 0, argument, isSmooth: false),
        "ceil" => new(x => Math.Ceiling(Snap(x)), _ => 0, argument, isSmooth: false),
        _ => new(x => Math.Round(x, MidpointRounding.AwayFromZero), _ => 0, argument, isSmooth: false),
    };

    /// <summary>Keeps floor(0.29 * 100) from being 28.</summary>
    private static double Snap(double x) => Operation.Difference(x, Math.Round(x)) == 0 ? Math.Round(x) : x;
}
