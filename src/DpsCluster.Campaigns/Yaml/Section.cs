namespace DpsCluster.Campaigns;

/// <summary>A mapping whose keys are keywords, each known and given once. A null counts as left out.</summary>
internal sealed class Section
{
    private readonly Dictionary<string, Entry> _entries = [];
    private readonly string _title;

    /// <param name="title">What messages call it, such as "a class".</param>
    public Section(Node node, string title, IReadOnlyList<string> keys)
    {
        Node = node;
        _title = title;
        var map = node as MapNode
            ?? throw node.Unexpected($"{title} as 'key: value' pairs, with keys from {string.Join(", ", keys)}");
        foreach (var entry in map.Entries)
        {
            string written = entry.Key.Text, key = Spelling.Normalise(written);
            if (!keys.Contains(key))
            {
                string remedy = written.Contains(':') ? "Put a space after the colon."
                    : Misplaced.Remedy(written, keys) ?? Spelling.Suggest(written, keys);
                throw entry.Key.Error($"unknown key {Spelling.Quote(written)} in {title}. {remedy}");
            }

            if (entry.Value is ScalarNode { IsNull: true, Text: "" } && !Keys.MayBeEmpty.Contains(key))
            {
                throw entry.Key.Error($"'{key}' has no value. Give it one, or remove it.");
            }

            if (!_entries.TryAdd(key, entry))
            {
                throw entry.Key.Error(
                    $"duplicate key '{key}', first given on line {_entries[key].Key.Place.Line}. Keep one of them.");
            }
        }
    }

    public Node Node { get; }

    /// <summary>The keys that have a value.</summary>
    public IEnumerable<string> Given => _entries.Keys.Where(key => this[key] is not null);

    public Node? this[string key] => _entries.TryGetValue(key, out var entry) && !entry.Value.IsNull ? entry.Value : null;

    /// <param name="example">A value to show in the error.</param>
    public Node Require(string key, string example) =>
        this[key] ?? throw (_entries.GetValueOrDefault(key)?.Key ?? Node)
            .Error($"{_title} has no '{key}'. Add one, such as {key}: {example}");

    /// <summary>Refuses the first of some keys that is given.</summary>
    /// <param name="message">The cause and the remedy for a key.</param>
    public void Forbid(string[] keys, Func<string, string> message)
    {
        if (Given.FirstOrDefault(keys.Contains) is { } key)
        {
            throw this[key]!.Error(message(key));
        }
    }

    /// <summary>The one of some rival keys that is given, or null if none is.</summary>
    public string? OneOf(params string[] keys)
    {
        string[] given = [.. keys.Where(key => this[key] is not null)];
        return given.Length < 2
            ? given.FirstOrDefault()
            : throw _entries[given[1]].Key.Error($"{_title} has both '{given[0]}' and '{given[1]}'. Keep one of them.");
    }
}
