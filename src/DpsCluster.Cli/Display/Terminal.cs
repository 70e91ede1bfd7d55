using System.Globalization;
using System.Text.RegularExpressions;
using Spectre.Console;

namespace DpsCluster.Cli;

/// <summary>Text for people.</summary>
internal static partial class Terminal
{
    private const int MostWarnings = 8, LongestWarning = 500, WidthOfLogs = 120;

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
        text.Any(IsControl)
            ? string.Concat(text.Select(letter =>
                !IsControl(letter) ? $"{letter}" : letter <= 0xFF ? $"\\x{(int)letter:x2}" : $"\\u{(int)letter:x4}"))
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

    /// <summary>The width to lay text out for.</summary>
    public static int WidthOf(bool isTerminal) => isTerminal && Console.WindowWidth > 0 ? Console.WindowWidth : WidthOfLogs;

    /// <summary>Writes lines that have been laid out, with headings in colour on a terminal.</summary>
    public static void Print(IEnumerable<Line> lines, TextWriter writer, bool isTerminal)
    {
        var console = isTerminal ? On(writer, isTerminal) : null;
        foreach (var line in lines)
        {
            if (line.IsHeading && console is not null)
            {
                console.Write(new Text(line.Text, new Style(Color.Teal)));
                writer.WriteLine();
            }
            else
            {
                writer.WriteLine(line.Text);
            }
        }
    }

    /// <summary>Lays lines out for standard output's width, and writes them there.</summary>
    public static void Show(Func<int, IEnumerable<Line>> layOut)
    {
        using var output = StandardOutput.OpenText();
        Print(layOut(WidthOf(!Console.IsOutputRedirected)), output, !Console.IsOutputRedirected);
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

    /// <summary>Line separators count, and so do the marks that turn the rest of a line right to left.</summary>
    private static bool IsControl(char letter) =>
        char.IsControl(letter) || letter is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069');

    private static bool NeedsNoQuotes(char letter) =>
        char.IsLetterOrDigit(letter) || "_-./:@=+,".Contains(letter, StringComparison.Ordinal);

    [GeneratedRegex(
        @"(?<=://[^:/@\s]*:)(?!password@)\S*(?=@)|(?<=password\s*=\s*)('(\\.|[^'\\\n])*'|(\\.|[^&;'\s])+)",
        RegexOptions.IgnoreCase)]
    private static partial Regex Password();
}
