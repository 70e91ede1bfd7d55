using System.Diagnostics;
using System.Text.RegularExpressions;

namespace DpsCluster.Campaigns;

/// <summary>
/// A user's regular expression. It runs on the backtracking engine, which captures many times faster, until that falls behind
/// a linear budget. From then on it runs on the engine that takes linear time, and finds the same matches.
/// </summary>
internal sealed class LinePattern
{
    private const RegexOptions Options = RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant;
    private const double SecondsPerCharacter = 2e-6;

    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(1);

    private Regex _regex;
    private double _secondsLeft = Timeout.TotalSeconds;

    public LinePattern(Node node)
    {
        string text = node.AsText("a regular expression in single quotes");
        if (text.Length > InputLimits.ExpressionLength)
        {
            throw node.Error($"the pattern is longer than {InputLimits.ExpressionLength} characters. Shorten it.");
        }

        try
        {
            // Python and Go spell a named group (?P<name>...).
            _regex = new Regex(text.Replace("(?P<", "(?<", StringComparison.Ordinal), Options | RegexOptions.Compiled, Timeout);
        }
        catch (RegexParseException error)
        {
            throw node.Error($"the pattern is not a regular expression: {error.Error} at character {error.Offset}. Correct it.");
        }

        Names = _regex.GetGroupNames()[1..];
        if (Names.Length == 0 || Names.Any(name => char.IsAsciiDigit(name[0])))
        {
            throw node.Error(@"the pattern needs groups with names. Make one for each column, such as (?<bytes>\d+).");
        }
    }

    public string[] Names { get; }

    public Match Match(string line, Place place)
    {
        bool isLinear = _regex.Options.HasFlag(RegexOptions.NonBacktracking);
        try
        {
            long start = Stopwatch.GetTimestamp();
            var match = _regex.Match(line);
            _secondsLeft += line.Length * SecondsPerCharacter - Stopwatch.GetElapsedTime(start).TotalSeconds;
            if (isLinear || _secondsLeft > 0)
            {
                return match;
            }
        }
        catch (RegexMatchTimeoutException)
        {
            // The other engine tries the line, unless this was it.
        }

        try
        {
            _regex = isLinear
                ? throw TooSlow()
                : new Regex(_regex.ToString(), Options | RegexOptions.NonBacktracking, 5 * Timeout);
        }
        catch (NotSupportedException)
        {
            throw TooSlow();
        }

        return Match(line, place);

        InputException TooSlow() => place.Error(
            "'pattern' takes too long on this line. Write it without nested repeats, lookarounds or backreferences.");
    }
}
