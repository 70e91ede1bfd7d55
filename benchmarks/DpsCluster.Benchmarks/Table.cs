namespace DpsCluster.Benchmarks;

/// <summary>Prints a Markdown table row by row, as the measurements finish.</summary>
internal sealed class Table
{
    private readonly int[] _widths;

    public Table(params string[] headings)
    {
        _widths = [.. headings.Select((heading, i) => Math.Max(heading.Length, i == 0 ? 42 : 9))];
        Row(headings);
        Row([.. _widths.Select(width => new string('-', width))]);
    }

    public void Row(params string[] cells) =>
        Console.WriteLine($"| {string.Join(" | ", cells.Select((cell, i) => cell.PadRight(_widths[i])))} |");

    /// <summary>A number to three significant digits, with thousands separated.</summary>
    public static string Rounded(double value)
    {
        double step = Math.Pow(10, Math.Floor(Math.Log10(value)) - 2);
        return $"{Math.Round(value / step) * step:#,0.#####}";
    }

    public static string Verdict(bool passes) => passes ? "yes" : "NO";
}
