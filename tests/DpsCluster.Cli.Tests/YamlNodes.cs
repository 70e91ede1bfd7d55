using YamlDotNet.RepresentationModel;

namespace DpsCluster.Cli.Tests;

/// <summary>Reads YAML documents that have no types of their own.</summary>
internal static class YamlNodes
{
    public static IEnumerable<YamlNode> Parse(string text)
    {
        var yaml = new YamlStream();
        yaml.Load(new StringReader(text));
        return yaml.Documents.Select(document => document.RootNode);
    }

    public static YamlNode? Find(this YamlNode mapping, string key) =>
        ((YamlMappingNode)mapping).Children.TryGetValue(key, out var value) ? value : null;

    /// <summary>The items of a list, and none for a list that is absent.</summary>
    public static IEnumerable<YamlNode> Items(this YamlNode? list) => (YamlSequenceNode?)list ?? [];

    public static string[] Words(this YamlNode? list) => [.. list.Items().Select(word => word.ToString())];

    /// <summary>The one item of a list that has this name.</summary>
    public static YamlNode Named(this YamlNode list, YamlNode name) => list.Items().Single(item => item["name"].Equals(name));
}
