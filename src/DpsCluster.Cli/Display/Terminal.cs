using System.Globalization;
using System.Text.RegularExpressions;
using Spectre.Console;

namespace DpsCluster.Cli;

/// <summary>Text for people.</summary>
internal static partial class Terminal
{
    private const int MostWarnings = 8, LongestWarning = 500;

    /// <summary>Whether standard error is a terminal that can redraw lines.</summary>
    public static bool IsInteractive => !Console.IsErrorRedirected && !IsDumb;

    public static bool ShowsStackTraces => Environment.GetEnvironmentVariable("DPS_DEBUG") is { Length: > 0 };

    private static bool IsDumb => Environment.GetEnvironmentVariable("TERM") == "dumb";

    public static void Say(string line) => Console.Error.WriteLine(Printable(line));

    /// <summary>Shows the first few warnings, and counts the rest.</summary>
    public static void Warn(IReadOnlyList<string> warnings)
    {
        foreach (string warning in warnings.Take(MostWarnings).Select(Printable))
        {
            Say($"warning: {(warning.Length > LongestWarning ? $"{warning[..LongestWarning]}..." : warning)}");
        }

        if (warnings.Count > MostWarnings)
        {
            Say($"warning: and {warnings.Count - MostWarnings} more");
        }
    }

    /// <summary>A message may quote a mistyped argument, so whatever looks like a password is left out.</summary>
    public static void Error(string message) =>
        Console.Error.WriteLine(string.Join('\n', $"error: {WithoutPasswords(message)}".Split('\n').Select(Printable)));

    public static string WithoutPasswords(string text) => Password().Replace(text, "***");

    /// <summary>Users' text with its control characters spelled out, so that it cannot drive the terminal.</summary>
    public static string Printable(string text) =>
        text.Any(char.IsControl)
            ? string.Concat(text.Select(letter => char.IsControl(letter) ? $"\\x{(int)letter:x2}" : $"{letter}"))
            : text;

    /// <summary>A console that styles its output only on a terminal, and never wraps lines in a log.</summary>
    public static IAnsiConsole On(TextWriter writer, bool isTerminal)
    {
        bool plain = !isTerminal || IsDumb;
        bool colour = !plain && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"));
        var console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(writer),
            Ansi = plain ? AnsiSupport.No : AnsiSupport.Yes,
            ColorSystem = colour ? ColorSystemSupport.Standard : ColorSystemSupport.NoColors,
            Interactive = plain ? InteractionSupport.No : InteractionSupport.Yes,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        console.Profile.Width = plain ? 1000 : Console.WindowWidth > 0 ? Console.WindowWidth : 100;
        return console;
    }

    /// <summary>A borderless table of literal text. A heading that starts with '>' makes its column align right.</summary>
    public static Table Table(IEnumerable<string> headings, IEnumerable<IEnumerable<string>> rows)
    {
        var table = new Table().NoBorder();
        foreach (string heading in headings)
        {
            var column = new TableColumn(new Text(Printable(heading.TrimStart('>')), new Style(Color.Teal))).PadRight(2);
            table.AddColumn(heading.StartsWith('>') ? column.RightAligned() : column);
        }

        foreach (var row in rows)
        {
            table.AddRow(row.Select(cell => new Text(Printable(cell))));
        }

        return table;
    }

    public static string Count(long count, string noun) =>
        string.Create(CultureInfo.InvariantCulture, $"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    public static string Duration(double seconds) => seconds switch
    {
        < 10 => $"{seconds:0.0} s",
        < 120 => $"{seconds:0} s",
        < 2 * 3600 => $"{seconds / 60:0.#} min",
        < 2 * 86400 => $"{seconds / 3600:0.#} h",
        _ => $"{seconds / 86400:N0} days",
    };

    /// <summary>An argument as it would be typed in a shell.</summary>
    public static string Quoted(string argument) =>
        argument.Length > 0 && argument.All(NeedsNoQuotes)
            ? argument
            : OperatingSystem.IsWindows() ? $"\"{argument}\"" : $"'{argument.Replace("'", "'\\''", StringComparison.Ordinal)}'";

    private static bool NeedsNoQuotes(char letter) =>
        char.IsLetterOrDigit(letter) || "_-./:@=+,".Contains(letter, StringComparison.Ordinal);

    [GeneratedRegex(
        @"(?<=://[^:/@\s]*:)(?!password@)\S*(?=@)|(?<=password\s*=\s*)('(\\.|[^'\\\n])*'|(\\.|[^&;'\s])+)",
        RegexOptions.IgnoreCase)]
    private static partial Regex Password();
}
