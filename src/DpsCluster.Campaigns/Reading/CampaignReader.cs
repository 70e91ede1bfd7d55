using System.Collections.Immutable;
using DpsCluster.Queueing;
using DpsCluster.Queueing.Simulation;

namespace DpsCluster.Campaigns;

/// <summary>Turns a campaign file into a <see cref="Campaign"/>, or throws an <see cref="InputException"/>.</summary>
internal static class CampaignReader
{
    private const double DefaultThreshold = 0.05;

    public static string[] MethodNames { get; } = [.. Methods.All.Select(method => method.Name)];

    /// <summary>Reads a campaign and the files that it names from disk, and refuses one that has no valid point.</summary>
    public static Campaign Load(string path, IReadOnlyList<string> overrides)
    {
        byte[] bytes = InputFiles.ReadFromDisk(
            path, InputLimits.CampaignBytes, cause => new InputException($"{path}: the file {cause}"));
        TextDecoder.RequireKnownEncoding(bytes, path);
        using var text = TextDecoder.Open(bytes, path);
        var source = new CampaignSource(
            path, text.ReadToEnd(), [.. overrides], ImmutableSortedDictionary.Create<string, byte[]>(StringComparer.Ordinal));
        var root = ReadRoot(source);
        var files = new InputFiles(source.Files, Path.GetDirectoryName(path) ?? "");
        var campaign = Read(source, root, files);
        double[] valid = new ValidityCheck(campaign, root).Run();
        (campaign.Model as LogTemplate)?.CheckUnits(valid, files.Warnings);
        (campaign.Model as LogTemplate)?.CheckSpan(valid, files.Warnings);
        return campaign with { FirstValid = valid, Warnings = files.Warnings.All };
    }

    /// <summary>Reads a campaign that was loaded before, with no disk.</summary>
    public static Campaign Parse(CampaignSource source) =>
        Read(source, ReadRoot(source), new InputFiles(source.Files, folder: null));

    /// <summary>A campaign's keys as written, with its overrides applied.</summary>
    public static Section ReadRoot(CampaignSource source)
    {
        var root = YamlLoader.Load(source.Text, source.FileName);
        if (root is MapNode map)
        {
            // Editors find the schema of a JSON file by this key.
            root = new MapNode(map.Place, [.. map.Entries.Where(entry => entry.Key.Text != "$schema")]);
            root = source.Overrides.Aggregate(root, Overrides.Apply);
        }

        return new Section(root, "a campaign", Keys.Campaign);
    }

    private static Campaign Read(CampaignSource source, Section root, InputFiles files)
    {
        var grid = new GridReader(root, files);
        var search = root["search"] is { } block ? new SearchReader(block, grid) : null;
        var values = new ValueReader(grid.Axes, files.Warnings);
        var model = new ModelReader(values, new LawReader(values, files), files)
            .Read(root.Require("model", "{type: dps, classes: [...]}"));
        var queries = new MetricsReader(values, model.ClassNames.Length).Read(root["metrics"]);
        var goal = search?.ReadGoal(values, model, queries);
        var points = grid.ToGrid(values);
        var axisWarnings = new AxisWarnings(values, files.Warnings);
        axisWarnings.FindUnused(grid.Factors);
        axisWarnings.FindUnitsNamedAsAxes([root["model"], root["metrics"], root["where"], root["search"]]);
        return new Campaign(
            source with { Files = files.Kept },
            root["name"]?.AsName() ?? DefaultName(source.FileName),
            root["seed"] is { } seed ? Literals.Count(seed, "seed", long.MinValue) : SimulationMethod.DefaultSeed,
            points,
            model,
            queries,
            ReadMethods(root["methods"]),
            root["simulation"] is { } simulation ? ReadSimulation(simulation) : new SimulationSettings(),
            ReadThreshold(root["outliers"]),
            goal is null ? null : new Search(goal, new SearchIdentity(root, grid.Axes, files.Kept)))
        {
            Warnings = files.Warnings.All,
        };
    }

    /// <summary>The same on every platform, since a worker may read a path that was written on another.</summary>
    private static string DefaultName(string path)
    {
        string file = path[(path.LastIndexOfAny(['/', '\\']) + 1)..];
        return file.LastIndexOf('.') is > 0 and var dot ? file[..dot] : file;
    }

    private static ImmutableArray<Method> ReadMethods(Node? node) => node is null
        ? [Methods.Exact]
        : [.. node.AsItems("a list of methods, such as [exact, simulation]")
            .Select(name => Methods.All[name.AsChoice("method", MethodNames)])
            .Distinct()];

    private static SimulationSettings ReadSimulation(Node node)
    {
        var section = new Section(node, "'simulation'", Keys.Simulation);
        var defaults = new SimulationSettings();
        return new SimulationSettings
        {
            Precision = Fraction("precision", "0.01 for 1%") ?? defaults.Precision,
            Confidence = Fraction("confidence", "0.95 for 95%") ?? defaults.Confidence,
            MaxJobs = Count("max_jobs") ?? defaults.MaxJobs,
            Jobs = Count("jobs"),
            ControlVariates = section["control_variates"] is { } flag ? Literals.Flag(flag) : defaults.ControlVariates,
        };

        double? Fraction(string key, string example) => section[key] is { } value
            ? Literals.Number(value, key, number => number is > 0 and < 1, $"strictly between 0 and 1, such as {example}")
            : null;

        long? Count(string key) => section[key] is { } value ? Literals.Count(value, key) : null;
    }

    private static double ReadThreshold(Node? node) =>
        node is not null && new Section(node, "'outliers'", Keys.Outliers)["threshold"] is { } value
            ? Literals.Number(value, "threshold", number => number >= 0, "0 or more, such as 0.05 for 5%")
            : DefaultThreshold;
}
