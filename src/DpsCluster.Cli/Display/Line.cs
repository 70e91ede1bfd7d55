using System.Globalization;
using Spectre.Console.Rendering;

namespace DpsCluster.Cli;

/// <summary>A line that is ready to print: it has no control characters.</summary>
internal sealed record Line(string Text, bool IsHeading = false)
{
    public static Line Blank { get; } = new("");

    /// <summary>The terminal cells that a text takes; some letters take two, and some none.</summary>
    public static int WidthOf(string text) => text.All(letter => letter < 0x300) ? text.Length : new Segment(text).CellCount();

    /// <summary>Breaks a text between words. Later lines are indented further, and a word too long for one is shortened.</summary>
    public static IEnumerable<Line> Wrap(string text, int width, string indent = "")
    {
        string line = indent;
        var words = Terminal.Printable(text).Split(' ').Select(word => Clip(word, width - indent.Length - 2));
        foreach (var (i, word) in words.Index())
        {
            if (i > 0 && WidthOf(line) + 1 + WidthOf(word) > width)
            {
                yield return new Line(line);
                line = $"{indent}  {word}";
            }
            else
            {
                line += i > 0 ? $" {word}" : word;
            }
        }

        yield return new Line(line);
    }

    /// <summary>Shortens a text in the middle, since similar names tend to differ at one end.</summary>
    public static string Clip(string text, int width)
    {
        if (WidthOf(text) <= width)
        {
            return text;
        }

        var letters = new StringInfo(text);
        for (int kept = Math.Min(width, letters.LengthInTextElements) - 1; kept > 1; kept--)
        {
            string end = letters.SubstringByTextElements(letters.LengthInTextElements - kept / 2);
            string clipped = $"{letters.SubstringByTextElements(0, kept - kept / 2)}…{end}";
            if (WidthOf(clipped) <= width)
            {
                return clipped;
            }
        }

        return "…";
    }
}
