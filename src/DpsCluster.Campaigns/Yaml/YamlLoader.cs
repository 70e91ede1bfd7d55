using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace DpsCluster.Campaigns;

/// <summary>Builds nodes from YAML or JSON text, resolving anchors and merge keys within the input limits.</summary>
internal sealed class YamlLoader
{
    private readonly Dictionary<string, Anchored> _anchors = [];
    private readonly Parser _parser;
    private readonly string _source;
    private readonly bool _hasLines;
    private long _values;
    private int _deepest;

    private YamlLoader(string text, string source, bool hasLines)
    {
        _parser = new Parser(new StringReader(text));
        _source = source;
        _hasLines = hasLines;
    }

    /// <summary>The text's one document, which is a null scalar if it is empty.</summary>
    /// <param name="source">What messages call the text.</param>
    /// <param name="hasLines">Whether they give a line and column too.</param>
    public static Node Load(string text, string source, bool hasLines = true)
    {
        // Text pasted from a page or joined from several files brings no-break spaces, zero-width ones and byte-order marks.
        text = text.Replace('\u00A0', ' ').Replace("\uFEFF", "").Replace("\u200B", "").TrimEnd('\u001A');
        var loader = new YamlLoader(text, source, hasLines);
        try
        {
            return loader.ReadDocument();
        }
        catch (YamlException error)
        {
            throw loader.Explain(error, text);
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException or OverflowException)
        {
            // The scanner reports some unclosed brackets and bad escapes in these ways, with no position.
            throw loader.PlaceOf(loader._parser.Current?.End ?? Mark.Empty)
                .Error("the YAML from here on is not valid. Check that its brackets and quotes are closed.");
        }
    }

    private InputException Explain(YamlException error, string text)
    {
        // Some errors carry no position, and then the last thing read is the nearest.
        var place = PlaceOf(_parser.Current is { } last && last.End.Index > error.Start.Index ? last.End : error.Start);
        int number = 0;
        foreach (var line in text.AsSpan().EnumerateLines())
        {
            if (++number <= place.Line + 1 && line.StartsWith("```"))
            {
                return new Place(_source, number, 1)
                    .Error("this is the fence of a Markdown code block. Remove the lines of backticks.");
            }

            if (number >= place.Line && number <= place.Line + 2 && line.TrimStart(' ') is ['\t', ..] && !text.StartsWith('{'))
            {
                return new Place(_source, number, line.IndexOf('\t') + 1).Error("YAML allows no tab here. Indent with spaces.");
            }
        }

        return place.Error(
            $"this is not valid YAML ({error.Message.TrimEnd('.')}). "
            + "Check the indentation, brackets and quotes, and put quotes round text that holds ': ' or starts with a sign.");
    }

    private Node ReadDocument()
    {
        Node root = new ScalarNode(PlaceOf(Mark.Empty), "");
        _parser.Consume<StreamStart>();
        while (_parser.TryConsume<DocumentStart>(out _))
        {
            var document = Read(depth: 0);
            _parser.Consume<DocumentEnd>();
            root = document.IsNull ? root
                : root.IsNull ? document
                : throw document.Error("a second YAML document starts here. Keep one campaign in a file.");
        }

        return root;
    }

    private Node Read(int depth)
    {
        if (_parser.TryConsume<AnchorAlias>(out var alias))
        {
            var used = PlaceOf(alias.Start);
            string name = Spelling.Clip(alias.Value.Value);
            var anchored = _anchors.GetValueOrDefault(alias.Value.Value)
                ?? throw used.Error($"*{name} refers to no finished anchor above it. Mark an earlier value with &{name}.");
            Count(used, anchored.Values, depth + anchored.Height);
            return anchored.Node;
        }

        var start = _parser.Consume<NodeEvent>();
        var place = PlaceOf(start.Start);
        if (!start.Tag.IsEmpty && !start.Tag.Value.StartsWith("tag:yaml.org,2002:", StringComparison.Ordinal))
        {
            throw place.Error("'!' starts a YAML tag, which a campaign has no use for. Remove it, or put the value in quotes.");
        }

        var (valuesBefore, deepestBefore) = (_values, _deepest);
        _deepest = 0;
        Count(place, 1, depth);
        Node node = start switch
        {
            Scalar scalar => new ScalarNode(place, scalar.Value, scalar.Style == ScalarStyle.Plain),
            SequenceStart => ReadList(place, depth + 1),
            _ => ReadMap(place, depth + 1),
        };
        if (!start.Anchor.IsEmpty)
        {
            _anchors[start.Anchor.Value] = new Anchored(node, _values - valuesBefore, _deepest - depth);
        }

        _deepest = Math.Max(_deepest, deepestBefore);
        return node;
    }

    private ListNode ReadList(Place place, int depth)
    {
        List<Node> items = [];
        while (!_parser.TryConsume<SequenceEnd>(out _))
        {
            items.Add(Read(depth));
        }

        DecimalCommas.Check(items);
        return new ListNode(place, items);
    }

    private MapNode ReadMap(Place place, int depth)
    {
        List<Entry> entries = [];
        Dictionary<string, ScalarNode> own = [];
        List<(int At, Node Maps)> merges = [];
        while (!_parser.TryConsume<MappingEnd>(out _))
        {
            var written = Read(depth);
            var key = written as ScalarNode ?? throw written.Unexpected("a plain word as the key");
            var value = Read(depth);
            if (key is { Text: "<<", IsPlain: true })
            {
                merges.Add((entries.Count, value));
            }
            else if (value.IsNull && entries is [.., { Value: ScalarNode whole } last] && DecimalCommas.AreJoined(whole, key))
            {
                // {mean: 0,5} can mean only one thing.
                entries[^1] = last with { Value = new ScalarNode(whole.Place, $"{whole.Text},{Spelling.Clip(key.Text)}") };
            }
            else
            {
                entries.Add(own.TryAdd(key.Text, key) ? new Entry(key, value) : throw Duplicate(key, own[key.Text]));
            }
        }

        int merged = 0;
        foreach (var (at, maps) in merges)
        {
            const string Wanted = "the alias of a mapping to merge, such as <<: *base";
            List<Entry> added = [.. maps.AsItems(Wanted)
                .SelectMany(map => (map as MapNode ?? throw map.Unexpected(Wanted)).Entries)
                .Where(entry => own.TryAdd(entry.Key.Text, entry.Key))];
            entries.InsertRange(at + merged, added);
            merged += added.Count;
        }

        return new MapNode(place, entries);
    }

    private static InputException Duplicate(ScalarNode key, ScalarNode first) =>
        key.Error(
            $"duplicate key {Spelling.Quote(key.Text)}, first given on line {Math.Max(1, first.Place.Line)}. Keep one of them.");

    private void Count(Place place, long values, int depth)
    {
        _values += values;
        _deepest = Math.Max(_deepest, depth);
        if (depth > InputLimits.Nesting)
        {
            throw place.Error($"values are nested more than {InputLimits.Nesting} deep. Check the brackets.");
        }

        if (_values > InputLimits.Values)
        {
            throw place.Error(
                $"the campaign has more than {InputLimits.Values} values, with its aliases expanded. Move data to a CSV file.");
        }
    }

    private Place PlaceOf(Mark mark) => new(_source, _hasLines ? (int)mark.Line : 0, (int)mark.Column);

    private sealed record Anchored(Node Node, long Values, int Height);
}
