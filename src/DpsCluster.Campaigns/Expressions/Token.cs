namespace DpsCluster.Campaigns;

internal enum TokenKind
{
    Number,
    Name,

    /// <summary>Text in quotes, which <see cref="Token.Text"/> leaves out.</summary>
    Quoted,

    /// <summary>An operator, bracket or comma, in its one standard spelling.</summary>
    Symbol,
    End,
}

/// <summary>A word of an expression.</summary>
internal sealed record Token(TokenKind Kind, string Text)
{
    private const string Quotes = "'\"\u2018\u2019\u201C\u201D";

    /// <summary>Splits an expression, ending with <see cref="TokenKind.End"/>.</summary>
    /// <remarks>Over a table, <c>$4</c> and <c>request.bytes</c> are names.</remarks>
    public static List<Token> Split(string text, Func<string, InputException> refuse, bool hasColumns = false)
    {
        List<Token> tokens = [];
        for (var rest = Spelling.Compose(text).AsSpan().Trim(); !rest.IsEmpty;)
        {
            int length;
            if (char.IsAsciiDigit(rest[0]) || rest is ['.', >= '0' and <= '9', ..])
            {
                length = NumberLength(rest);
                length += UnitLength(rest[length..]);
                tokens.Add(new Token(TokenKind.Number, rest[..length].ToString()));
            }
            else if (char.IsLetter(rest[0]) || rest[0] == '_' || (hasColumns && rest[0] is ('$' or '@')))
            {
                length = NameLength(rest, hasColumns);

                // A percentile such as p99.9 has a point in its name.
                length = rest[length..] is ['.', ..] ? Math.Max(length, Percentile.LengthIn(rest.ToString())) : length;
                string word = rest[..length].ToString(), lower = word.ToLowerInvariant();
                tokens.Add(
                    lower is "and" or "or" or "not" ? new Token(TokenKind.Symbol, lower) : new Token(TokenKind.Name, word));
            }
            else if (Quotes.Contains(rest[0]))
            {
                length = 2
                    + (char.IsAscii(rest[0]) ? rest[1..].IndexOf(rest[0]) : rest[1..].IndexOfAnyInRange('\u2018', '\u201D'));
                tokens.Add(length >= 2
                    ? new Token(TokenKind.Quoted, rest[1..(length - 1)].ToString())
                    : throw refuse("a quote is not closed. Close it."));
            }
            else
            {
                length = rest.Length > 1 && Symbol(rest[..2]) is not null ? 2 : 1;
                tokens.Add(new Token(TokenKind.Symbol, Symbol(rest[..length])
                    ?? throw refuse(
                        $"{Spelling.Quote(rest[..1].ToString())} has no meaning. Use numbers, axes, + - * / ^ and brackets.")));
            }

            rest = rest[length..].TrimStart();
        }

        tokens.Add(new Token(TokenKind.End, ""));
        return tokens;
    }

    /// <summary>The words of a text that could be names of columns, whether or not it is an expression.</summary>
    public static List<string> NamesIn(string text)
    {
        List<string> names = [];
        for (var rest = text.AsSpan(); !rest.IsEmpty;)
        {
            int length = char.IsLetterOrDigit(rest[0]) || rest[0] is '_' or '@' ? NameLength(rest, hasColumns: true)
                : rest[0] is '\'' or '"' ? 2 + rest[1..].IndexOf(rest[0])
                : 1;
            if (char.IsLetter(rest[0]) || rest[0] is '_' or '@')
            {
                names.Add(rest[..length].ToString());
            }

            rest = rest[length..];
        }

        return names;
    }

    private static int NameLength(ReadOnlySpan<char> text, bool hasColumns)
    {
        int length = 1;
        while (length < text.Length
            && (char.IsLetterOrDigit(text[length]) || text[length] == '_' || (hasColumns && text[length] == '.')))
        {
            length++;
        }

        return length;
    }

    private static int NumberLength(ReadOnlySpan<char> text)
    {
        int length = 0;
        while (length < text.Length && (char.IsAsciiDigit(text[length]) || text[length] is '.' or '_'))
        {
            length++;
        }

        if (text[length..] is ['e' or 'E', >= '0' and <= '9', ..] or ['e' or 'E', '+' or '-', >= '0' and <= '9', ..])
        {
            for (length += 2; length < text.Length && char.IsAsciiDigit(text[length]);)
            {
                length++;
            }
        }

        return length;
    }

    /// <summary>The length of a unit of time at the start of a text, with any space before it; 0 if there is none.</summary>
    private static int UnitLength(ReadOnlySpan<char> text)
    {
        int start = text.Length - text.TrimStart().Length, end = start;
        while (end < text.Length && (char.IsLetterOrDigit(text[end]) || text[end] == '_'))
        {
            end++;
        }

        return Numerals.TryConvert(1, text[start..end], out _) ? end : 0;
    }

    private static string? Symbol(ReadOnlySpan<char> written) => written switch
    {
        "+" or "-" or "*" or "/" or "%" or "^" or "(" or ")" or "," or "<" or ">" or "<=" or ">=" or "==" or "!=" =>
            written.ToString(),
        "**" => "^",
        "=" => "==",
        "<>" or "\u2260" => "!=",
        "\u2264" => "<=",
        "\u2265" => ">=",
        "\u2212" => "-",
        "\u00D7" => "*",
        "&&" => "and",
        "||" => "or",
        "!" => "not",
        _ => null,
    };
}
