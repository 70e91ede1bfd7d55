namespace DpsCluster.Campaigns;

/// <summary>Matches words as people type them, and words the messages about those that match nothing.</summary>
internal static class Spelling
{
    private const int LongestQuote = 60, LongestList = 16;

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

    /// <summary>The remedy for a word that is none of the choices: the nearest of them, and all if they are few.</summary>
    public static string Suggest(string word, IReadOnlyList<string> choices)
    {
        string typed = Normalise(Clip(word));
        string nearest = choices.Take(1_000).MinBy(choice => Distance(typed, Normalise(Clip(choice))))!;
        string all = choices.Count is > 1 and <= LongestList
            ? $" The choices are {string.Join(", ", choices.Select(Clip))}."
            : "";
        return $"Did you mean {Quote(nearest)}?{all}";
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
