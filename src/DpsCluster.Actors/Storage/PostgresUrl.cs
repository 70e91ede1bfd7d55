using System.Text.RegularExpressions;
using DpsCluster.Campaigns;

namespace DpsCluster.Actors;

/// <summary>
/// A database as libpq spells it: <c>postgres://user:password@host:port,host:port/database?option=value</c>, or
/// <c>host=h dbname=d</c>. No message quotes what could be part of a password.
/// </summary>
/// <param name="Options">What it sets, by keyword.</param>
/// <param name="WithoutPassword">The same text, safe to print.</param>
internal sealed partial record PostgresUrl(IReadOnlyDictionary<string, string> Options, string WithoutPassword)
{
    /// <summary>Whether a <c>--store</c> is meant for a database, however badly, and so must not become a file's name.</summary>
    public static bool Resembles(string text) =>
        ((string[])["://", "postgres:", "postgresql:", "password="]).Any(
            sign => text.Contains(sign, StringComparison.OrdinalIgnoreCase))
        || (!Path.IsPathRooted(text) && !text.StartsWith('.') && Keyword().Matches(text).Any(
            word => word.Value.ToLowerInvariant() is var key && (key is "server" or "database" || PostgresOptions.IsLibpq(key))));

    public static PostgresUrl Parse(string text) => Url().Match(text) is { Success: true } url ? FromUrl(url) : FromPairs(text);

    private static PostgresUrl FromUrl(Match url)
    {
        string Part(string name) => url.Groups[name].Value;
        string Listed(string name) => string.Join(',', url.Groups[name].Captures.Select(item => item.Value.Trim('[', ']')));

        (string Key, string Value)[] parts =
        [
            ("user", Part("user")), ("password", Part("password")), ("host", Listed("host")), ("port", Listed("port")),
            ("dbname", Part("dbname")),
        ];
        var options = parts.Where(part => part.Value.Length > 0).ToDictionary(part => part.Key, part => Decode(part.Value));
        bool mayHoldPassword = options.ContainsKey("password") || Part("query").Contains('@', StringComparison.Ordinal);
        var pairs = Part("query").Split('&', StringSplitOptions.RemoveEmptyEntries).Select(pair => pair.Split('=', 2) switch
        {
            ["ssl", "true"] => ("sslmode", "require", pair),
            [var key, var value] => (PostgresOptions.Canonical(Decode(key), Decode(value)), Decode(value), pair),
            _ => throw Malformed(),
        });
        string query = string.Join('&', Add(options, pairs, mayHoldPassword));
        return new PostgresUrl(
            options,
            $"{Part("scheme")}{Part("user")}{(Part("user").Length > 0 ? "@" : "")}{Part("place")}"
            + (query.Length > 0 ? $"?{query}" : ""));
    }

    private static PostgresUrl FromPairs(string text)
    {
        var matches = Pair().Matches(text);
        if (matches.Count == 0 || matches.Sum(pair => pair.Length) < text.Length)
        {
            throw Malformed();
        }

        Dictionary<string, string> options = [];
        var pairs = matches.Select(pair => (
            PostgresOptions.IsLibpq(pair.Groups["key"].Value) ? pair.Groups["key"].Value : null,
            Escaped().Replace(pair.Groups["value"].Value, "$1"),
            pair.Value.Trim()));
        string printable = string.Join(' ', Add(options, pairs, mayHoldPassword: false));
        return new PostgresUrl(options, printable);
    }

    /// <summary>Adds options, whose key is null if unknown, and returns the text of those that are no secret.</summary>
    private static List<string> Add(
        Dictionary<string, string> options, IEnumerable<(string? Key, string Value, string Text)> pairs, bool mayHoldPassword)
    {
        List<string> printable = [];
        foreach (var (index, (key, value, text)) in pairs.Index())
        {
            if (key is null)
            {
                string which = mayHoldPassword ? $"number {index + 1}" : $"'{text.Split('=')[0].Trim()}'";
                throw new InputException(
                    $"--store: option {which} is unknown. Use libpq's keywords, as in host=db dbname=runs sslmode=require");
            }

            if (key is "password" or "sslpassword")
            {
                mayHoldPassword = true;
            }
            else
            {
                printable.Add(Swallowed().IsMatch(value) ? throw Malformed() : text);
            }

            var (keyword, setting) =
                key == "requiressl" ? ("sslmode", value.StartsWith('1') ? "require" : "prefer") : (key, value);
            options[keyword] = setting;
        }

        return printable;
    }

    private static string Decode(string text) => BadEscape().IsMatch(text) ? throw Malformed() : Uri.UnescapeDataString(text);

    private static InputException Malformed() => new(
        "--store is not a valid URL or connection string. Write postgres://user:password@host:5432/database, and percent-encode "
        + "any of @ / % in the password (or leave it out and set PGPASSWORD); or write \"host=db dbname=runs\", with spaces");

    /// <summary>An '@' in a host or the database's name would be the rest of a password that held an '@' or a '/'.</summary>
    [GeneratedRegex(
        """
        ^(?<scheme>postgres(ql)?://)
        ((?<user>[^:@/]*) (:(?<password>[^@/]*))? @)?
        (?<place>
          (?<host>\[[^\]@]+\] | [^\[:,/?@]*) (:(?<port>[0-9]*) | (?<port>))
          (, (?<host>\[[^\]@]+\] | [^\[:,/?@]*) (:(?<port>[0-9]*) | (?<port>)))*
          (/(?<dbname>[^?@]*))?)
        (\?(?<query>.*))?$
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Url();

    [GeneratedRegex(@"\G\s*(?<key>\w+)\s*=(?>\s*)('(?<value>(\\.|[^'\\])*)'|(?!')(?<value>(\\.|[^\s\\])*))\s*")]
    private static partial Regex Pair();

    [GeneratedRegex(@"(?<=^|[\s;])\w+(?=\s*=)")]
    private static partial Regex Keyword();

    /// <summary>Options that a wrong separator has made part of another's value.</summary>
    [GeneratedRegex(@"[;?&][\w ]+=|password\s*=|://", RegexOptions.IgnoreCase)]
    private static partial Regex Swallowed();

    [GeneratedRegex(@"\\(.)")]
    private static partial Regex Escaped();

    [GeneratedRegex("%(00|(?![0-9a-fA-F]{2}))")]
    private static partial Regex BadEscape();
}
