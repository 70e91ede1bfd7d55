namespace DpsCluster.Campaigns;

/// <summary>The keys that say how a table is split and which of its rows count, for a law or a log.</summary>
internal sealed record TableOptions(Node? Where = null, bool SkipsMissing = false, Node? Pattern = null)
{
    public static string[] Keys { get; } = ["where", "missing", "pattern"];

    /// <summary>The same for options that keep the same rows.</summary>
    public string Identity =>
        $"{Where?.AsText("a condition, such as status == 200")}\0{SkipsMissing}\0{Pattern?.AsText("a regular expression")}";

    public static TableOptions Read(Section section) => new(
        section["where"], section["missing"]?.AsChoice("rule for missing cells", ["skip", "error"]) == 0, section["pattern"]);

    /// <summary>Recognises a table, whose header is the line that has the names that these values use.</summary>
    public TableFile Open(TableSource source, ValueReader values, params IEnumerable<Node?> columns)
    {
        HashSet<string> wanted = [.. columns.Append(Where).OfType<ScalarNode>()
            .SelectMany(node => Words(node).SelectMany(word => Spelling.IndexOf(word, values.AxisNames) is >= 0 and var axis
                ? values.Axes[axis].Options.OfType<ScalarNode>().Take(100).SelectMany(Words).Append(word)
                : [word]))
            .Select(Spelling.Normalise)];
        return TableFormats.Recognise(source, cell => wanted.Contains(Spelling.Normalise(cell)), Pattern);
    }

    private static IEnumerable<string> Words(ScalarNode node) => Token.NamesIn(node.Text).Append(node.Text);
}
