namespace DpsCluster.Campaigns;

/// <summary>A YAML value. Immutable, so that aliases share it. Scalars stay text until a reader says what they mean.</summary>
internal abstract class Node(Place place)
{
    public Place Place => place;

    /// <summary>Whether nothing was written, or <c>null</c> or <c>~</c>.</summary>
    public virtual bool IsNull => false;

    /// <summary>What a message calls it.</summary>
    public abstract string Description { get; }

    public InputException Error(string message) => place.Error(message);

    public InputException Unexpected(string wanted) => Error($"found {Description} here. Write {wanted}.");

    public string AsText(string wanted) => this is ScalarNode { IsNull: false } scalar ? scalar.Text : throw Unexpected(wanted);

    /// <summary>The items of a list that is not empty; any other value stands for a list of itself alone.</summary>
    public IReadOnlyList<Node> AsItems(string wanted) => this switch
    {
        ListNode { Items.Count: > 0 } list => list.Items,
        ListNode or { IsNull: true } => throw Unexpected(wanted),
        _ => [this],
    };

    /// <summary>The values in it, at any depth, that are scalars short enough to be expressions.</summary>
    public IEnumerable<ScalarNode> Expressions() => this switch
    {
        ScalarNode { Text.Length: <= InputLimits.ExpressionLength } scalar => [scalar],
        ListNode list => list.Items.SelectMany(item => item.Expressions()),
        MapNode map => map.Entries.SelectMany(entry => entry.Value.Expressions()),
        _ => [],
    };

    /// <summary>The text as the name of a campaign, axis, class or option.</summary>
    public string AsName()
    {
        string name = this is ScalarNode { Text: var text } && !string.IsNullOrWhiteSpace(text)
            ? Spelling.Compose(text.Trim())
            : throw Unexpected("a name");
        return name.Length <= InputLimits.NameLength && !name.Any(char.IsControl)
            ? name
            : throw Error($"{Description} cannot be a name. Use one line of at most {InputLimits.NameLength} characters.");
    }

    /// <summary>Which of the choices it spells.</summary>
    public int AsChoice(string kind, IReadOnlyList<string> choices)
    {
        string word = AsText($"a {kind}, such as {choices[0]}");
        int index = Spelling.IndexOf(word, choices);
        return index >= 0 ? index : throw Error($"unknown {kind} {Spelling.Quote(word)}. {Spelling.Suggest(word, choices)}");
    }
}

/// <param name="isPlain">Whether it was written with no quotes.</param>
internal sealed class ScalarNode(Place place, string text, bool isPlain = true) : Node(place)
{
    public string Text => text;

    public bool IsPlain => isPlain;

    public override bool IsNull => isPlain && text is "" or "~" or "null" or "Null" or "NULL";

    public override string Description => IsNull ? "nothing" : Spelling.Quote(text);
}

internal sealed class ListNode(Place place, IReadOnlyList<Node> items) : Node(place)
{
    public IReadOnlyList<Node> Items => items;

    public override string Description => items.Count == 0 ? "an empty list" : "a list";
}

internal sealed record Entry(ScalarNode Key, Node Value);

internal sealed class MapNode(Place place, IReadOnlyList<Entry> entries) : Node(place)
{
    public IReadOnlyList<Entry> Entries => entries;

    public override string Description => entries.Count == 0 ? "an empty mapping" : "a mapping";

    /// <summary>The value of a keyword, however it is spelled.</summary>
    public Node? Find(string keyword) => entries.FirstOrDefault(entry => Spelling.Normalise(entry.Key.Text) == keyword)?.Value;
}
