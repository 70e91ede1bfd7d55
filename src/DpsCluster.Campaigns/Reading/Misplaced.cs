namespace DpsCluster.Campaigns;

/// <summary>Recognises a key that is right, or means one that is, but stands in the wrong block.</summary>
internal static class Misplaced
{
    private static readonly (string Where, string[] Keys)[] Homes =
    [
        ("in 'model'", Keys.Dps), ("in a class", Keys.Class), ("in 'simulation'", Keys.Simulation), ("in 'search'", Keys.Search),
        ("in 'outliers'", Keys.Outliers), ("at the top level", Keys.Campaign),
    ];

    /// <summary>Where a key that is none of a block's own belongs, as a remedy; null if that is not known.</summary>
    /// <param name="keys">The block's own. Those of laws and ranges, such as <c>rate</c>, mean other things elsewhere.</param>
    public static string? Remedy(string written, IReadOnlyList<string> keys)
    {
        if (!Array.Exists(Homes, home => home.Keys == keys) || Synonyms.Among(written, keys) is not null)
        {
            return null;
        }

        string key = Spelling.Normalise(written);
        return Array.Find(Homes, home => home.Keys.Contains(key)).Where is { } where ? $"It belongs {where}."
            : Spelling.Nearest(written, keys) is not null ? null
            : Homes.Select(home => Synonyms.Among(key, home.Keys) is var (meant, advice)
                ? $"Did you mean '{meant}', which belongs {home.Where}?{advice}"
                : null).FirstOrDefault(remedy => remedy is not null);
    }
}
