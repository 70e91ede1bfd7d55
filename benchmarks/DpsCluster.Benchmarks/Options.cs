namespace DpsCluster.Benchmarks;

/// <param name="Only">Keeps the rows whose name holds this text.</param>
/// <param name="Rounds">How often each timing is repeated; the quickest counts.</param>
/// <param name="Seeds">The ok rows of each metric in the coverage study.</param>
/// <param name="FirstSeed">The first of its seeds.</param>
/// <param name="Precision">Where the runs of the coverage study stop.</param>
internal sealed record Options(string Only = "", int Rounds = 5, int Seeds = 2000, int FirstSeed = 1, double Precision = 0.1)
{
    public const string Usage = "[--only TEXT] [--rounds 5] [--seeds 2000] [--first-seed 1] [--precision 0.1]";

    public static Options Parse(string[] arguments, out List<string> suites)
    {
        var options = new Options();
        suites = [];
        for (int i = 0; i < arguments.Length; i++)
        {
            switch (arguments[i..])
            {
                case ["--only", var text, ..]:
                    (options, i) = (options with { Only = text }, i + 1);
                    break;
                case ["--rounds", var count, ..]:
                    (options, i) = (options with { Rounds = Count(count) }, i + 1);
                    break;
                case ["--seeds", var count, ..]:
                    (options, i) = (options with { Seeds = Count(count) }, i + 1);
                    break;
                case ["--first-seed", var count, ..]:
                    (options, i) = (options with { FirstSeed = Count(count) }, i + 1);
                    break;
                case ["--precision", var text, ..] when double.TryParse(text, out double precision) && precision > 0:
                    (options, i) = (options with { Precision = precision }, i + 1);
                    break;
                default:
                    suites.Add(arguments[i]);
                    break;
            }
        }

        return options;
    }

    public bool Includes(string row) => row.Contains(Only, StringComparison.OrdinalIgnoreCase);

    private static int Count(string text) =>
        int.TryParse(text, out int count) && count > 0
            ? count
            : throw new BenchmarkException($"'{text}' is not a count above 0.");
}
