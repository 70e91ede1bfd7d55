using System.Globalization;

namespace DpsCluster.Campaigns;

/// <summary>Applies a <c>--set key.path=value</c> option. It copies the path, so an alias of the old value keeps it.</summary>
internal static class Overrides
{
    public static Node Apply(Node root, string option)
    {
        var place = new Place($"--set {Spelling.Clip(option)}", 0, 0);
        int equals = option.IndexOf('=');
        string[] path = option[..Math.Max(equals, 0)].Replace("[", ".[").Split('.', StringSplitOptions.TrimEntries);
        if (path.Contains("") || path.Length > InputLimits.Nesting)
        {
            throw place.Error("this is not of the form key.path=value. Write, for example, --set simulation.precision=0.001");
        }

        return Set(root, path, 0, YamlLoader.Load(option[(equals + 1)..], place.Source, hasLines: false), place);
    }

    /// <summary>
    /// A stored campaign's options, and then further ones. Giving the same ones again, as <c>DPS_SET</c> does, changes nothing,
    /// and so does not remove a list's next item.
    /// </summary>
    public static string[] Extend(IReadOnlyList<string> stored, IReadOnlyList<string> more) =>
        stored.TakeLast(more.Count).SequenceEqual(more)
            ? [.. stored]
            : [.. stored, .. more.Where(option => !(stored.Contains(option) && RemovesItem(option)))];

    private static bool RemovesItem(string option) => option.Split('=', 2) is [var key, var value]
        && new ScalarNode(default, value.Trim()).IsNull
        && key.Split(['.', '['], StringSplitOptions.TrimEntries) is [.., var list, var item]
        && (Spelling.Normalise(list) == "classes" || item.TrimEnd(']').All(char.IsAsciiDigit));

    private static Node Set(Node? node, string[] path, int step, Node value, Place place)
    {
        if (step == path.Length)
        {
            return value;
        }

        if (node is ListNode list)
        {
            List<Node> items = [.. list.Items];
            int index = FindItem(items, path, step, place);
            items[index] = Set(items[index], path, step + 1, value, place);
            return new ListNode(list.Place, [.. items.Where(item => item != value || !value.IsNull)]);
        }

        if (node is ScalarNode { IsNull: false })
        {
            throw place.Error(
                $"{node.Description} is a single value, with no {Spelling.Quote(path[step])} in it. Set it as a whole.");
        }

        List<Entry> entries = [.. (node as MapNode)?.Entries ?? []];
        int at = Spelling.IndexOf(path[step], [.. entries.Select(entry => entry.Key.Text)]);
        var changed = Set(at < 0 ? null : entries[at].Value, path, step + 1, value, place);
        if (at < 0)
        {
            // A null stays, so that a misspelt key is still reported.
            entries.Add(new Entry(new ScalarNode(place, path[step]), changed.IsNull ? new ScalarNode(place, "null") : changed));
        }
        else if (changed.IsNull)
        {
            entries.RemoveAt(at);
        }
        else
        {
            entries[at] = entries[at] with { Value = changed };
        }

        return new MapNode(node?.Place ?? place, entries);
    }

    private static int FindItem(List<Node> items, string[] path, int step, Place place)
    {
        string word = path[step];
        bool areClasses = step > 0 && Spelling.Normalise(path[step - 1]) == "classes";
        string[] names = areClasses
            ? [.. items.Select((item, k) => ((item as MapNode)?.Find("name") as ScalarNode)?.Text ?? $"{k + 1}")]
            : [];
        int named = Spelling.IndexOf(word, names);
        if (!int.TryParse(word.Trim('[', ']'), NumberStyles.None, CultureInfo.InvariantCulture, out int index)
            || index >= items.Count)
        {
            string byName = areClasses && names.Length > 0 ? $", or a class's name. {Spelling.Suggest(word, names)}" : ".";
            return named >= 0
                ? named
                : throw place.Error(
                    $"the list has no item {Spelling.Quote(word)}. Give an index from 0 to {items.Count - 1}{byName}");
        }

        return named < 0 || named == index
            ? index
            : throw place.Error(
                $"'{word}' is both the name of one class and the index of another. "
                + $"Write classes[{named}] for the class named {word}, or classes[{index}] for the other.");
    }
}
