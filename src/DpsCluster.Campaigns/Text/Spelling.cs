namespace DpsCluster.Campaigns;

/// <summary>Matches words as people type them, and words the messages about those that match nothing.</summary>
internal static class Spelling
{
    private const int LongestQuote = 60, LongestList = 24, MostEdits = 3;

    /// <summary>The form in which keywords are compared: <c>Heavy-Traffic</c> is <c>heavy_traffic</c>.</summary>
    public static string Normalise(string word) => Compose(word.Trim()).ToLowerInvariant().Replace('-', '_').Replace(' ', '_');

    /// <summary>Joins accents to their letters, since macOS may store them apart.</summary>
    public static string Compose(string word) =>
        word.AsSpan().ContainsAnyInRange('\u0300', '\u036F') && !word.Any(c => char.IsSurrogate(c) || c >= '\uFFFE')
            ? word.Normalize()
            : word;

    /// <summary>The index of the name spelled just so, or else of the only one with the same normal form, or else -1.</summary>
    public static int IndexOf(string word, IReadOnlyList<string> names)
    {
        for (int i = 0; i < names.Count; i++)
        {
            if (names[i] == word)
            {
                return i;
            }
        }

        string normal = Normalise(word);
        int found = -1;
        for (int i = 0; i < names.Count; i++)
        {
            if (Normalise(names[i]) == normal)
            {
                if (found >= 0)
                {
                    return -1;
                }

                found = i;
            }
        }

        return found;
    }

    /// <summary>The remedy for a word that is none of the choices: the one likely meant, if any, and what they are.</summary>
    public static string Suggest(string word, IReadOnlyList<string> choices)
    {
        choices = [.. choices.Where(choice => choice.Length > 0)];
        string listed = string.Join(", ", choices.Take(LongestList).Select(Clip));
        string all = choices.Count is > 1 and <= LongestList ? $" The choices are {listed}." : "";
        return Synonyms.Among(word, choices) is var (meant, advice) ? $"Did you mean {Quote(meant)}?{advice}{all}"
            : Nearest(word, choices) is { } nearest ? $"Did you mean {Quote(nearest)}?{all}"
            : choices.Count switch
            {
                0 => "There is none to choose from.",
                1 => $"The only choice is {Quote(choices[0])}.",
                <= LongestList => all.TrimStart(),
                _ => $"The choices are {listed} and {choices.Count - LongestList} more.",
            };
    }

    /// <summary>The choice that a word is a slip for: one that it starts, or that differs in about a letter in three.</summary>
    public static string? Nearest(string word, IReadOnlyList<string> choices)
    {
        string typed = Normalise(Clip(word));
        return choices.Take(1_000).Select(choice => (Choice: choice, Normal: Normalise(Clip(choice))))
            .Select(one => (one.Choice, one.Normal, Edits: Distance(typed, one.Normal)))
            .Where(one => one.Edits <= (Math.Max(typed.Length, one.Normal.Length) + 1) / 3 && one.Edits <= MostEdits)
            .OrderBy(one => one.Edits).FirstOrDefault().Choice;
    }

    /// <summary>The user's text for a message: in quotes, short, and with no control characters.</summary>
    public static string Quote(string text) => $"'{Clip(text)}'";

    public static string Clip(string text) =>
        string.Concat(text.Take(LongestQuote).Select(c => char.IsControl(c) ? ' ' : c))
            + (text.Length > LongestQuote ? "..." : "");

    /// <summary>Edits from one word to the other, a swap of neighbours counting as one; a word's own start is near it.</summary>
    private static int Distance(string typed, string choice)
    {
        if (typed.Length >= 3 && choice.StartsWith(typed, StringComparison.Ordinal))
        {
            return Math.Min(2, choice.Length - typed.Length);
        }

        var edits = new int[typed.Length + 1, choice.Length + 1];
        for (int i = 0; i <= typed.Length; i++)
        {
            for (int j = 0; j <= choice.Length; j++)
            {
                edits[i, j] = i == 0 || j == 0 ? i + j : Math.Min(
                    edits[i - 1, j - 1] + (typed[i - 1] == choice[j - 1] ? 0 : 1), Math.Min(edits[i - 1, j], edits[i, j - 1])
                        + 1);
                if (i > 1 && j > 1 && typed[i - 1] == choice[j - 2] && typed[i - 2] == choice[j - 1])
                {
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
                }
            }
        }

        return edits[typed.Length, choice.Length];
    }
}
