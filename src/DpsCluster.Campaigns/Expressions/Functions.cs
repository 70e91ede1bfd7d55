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
            ? new Application(OfOneNumber(name), only)
            : throw refuse($"{name} takes one number. Write {name}(x), and any fraction with a decimal point."),
    };

    private static Func<double, double> OfOneNumber(string name) => name switch
    {
        "sqrt" => Math.Sqrt,
        "exp" => Math.Exp,
        "log" or "ln" => Math.Log,
        "log2" => Math.Log2,
        "log10" => Math.Log10,
        "abs" => Math.Abs,
        "floor" => x => Math.Floor(Snap(x)),
        "ceil" => x => Math.Ceiling(Snap(x)),
        _ => x => Math.Round(x, MidpointRounding.AwayFromZero),
    };

    /// <summary>Keeps floor(0.29 * 100) from being 28.</summary>
    private static double Snap(double x) => Operation.Difference(x, Math.Round(x)) == 0 ? Math.Round(x) : x;
}
