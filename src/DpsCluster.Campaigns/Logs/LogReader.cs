using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>Reads a model that has a <c>log</c>, or whose classes have.</summary>
internal sealed class LogReader(ValueReader values, InputFiles files)
{
    private const string SomeLog = "{file: requests.csv, time: start, size: cpu_ms / 1000}";

    private readonly LogTables _tables = new(values, files);
    private readonly List<LogColumns> _read = [];
    private readonly List<Node> _hosts = [];
    private ulong _jobAxes;

    public static bool Applies(Section model) => model["log"] is not null || (model["classes"] is { } classes
        && ((classes as ListNode)?.Items ?? [classes]).Any(item => (item as MapNode)?.Find("log") is { IsNull: false }));

    /// <summary>The class of a value in a log: that of its very name, or else one that spells it and no other value.</summary>
    public static string Match(string value, LogColumns table, IReadOnlyList<string> names)
    {
        bool Spells(string name) => Spelling.Normalise(name) == Spelling.Normalise(value)
            && Spelling.IndexOf(name, table.ClassNames) is >= 0 and var i && table.ClassNames[i] == value;
        return names.Contains(value) ? value : names.FirstOrDefault(Spells) ?? value;
    }

    public LogTemplate Read(Section model, ServerTemplate server)
    {
        Refuse(model, "the model", "rate", "batches", "arrivals");
        Section[] listed =
            [.. (model["classes"]?.AsItems("a list of classes") ?? []).Select(item => new Section(item, "a class", Keys.Class))];
        List<string> names = [];
        foreach (var jobClass in listed)
        {
            Refuse(jobClass, "a class", ["size", .. Keys.OpenClass, "users", "think"]);
            names.Add(ModelReader.NameOf(jobClass, names));
        }

        int[] unlogged = [.. Enumerable.Range(0, listed.Length).Where(k => listed[k]["log"] is null)];
        List<LogSource> sources = model["log"] is { } shared ? [ReadShared(shared, listed, unlogged, names)]
            : unlogged is [var lacking, ..]
            ? throw listed[lacking].Node.Error($"another class has a 'log', so this one needs one too, such as log: {SomeLog}")
            : [];
        sources.AddRange(Enumerable.Range(0, listed.Length).Except(unlogged).Select(k => ReadLog(listed[k]["log"]!, k)));
        Expression[] weights =
        [
            .. names.Select((_, k) => listed.ElementAtOrDefault(k)?["weight"] is { } weight
                ? values.Positive(weight, "weight")
                : new Constant(1)),
        ];
        var load = model["load"] is { } asked ? values.Positive(asked, "load") : null;
        var host = new MeasuredOnReader(values, names).Read(_hosts);
        values.RoughAxes |= server.RoughAxes(weights);
        return new LogTemplate([.. names], weights, server, load, [.. sources], host, _jobAxes | host.Axes);
    }

    private static void Refuse(Section section, string title, params string[] keys) =>
        section.Forbid(keys, key =>
            $"a 'log' brings all the jobs, with times and sizes, so {title} takes no '{key}'. Remove it.");

    /// <summary>Reads the model's log, and adds the classes that only it names.</summary>
    private LogSource ReadShared(Node log, Section[] listed, int[] unlogged, List<string> names)
    {
        if ((log as MapNode)?.Find("class") is not { IsNull: false } column)
        {
            names.AddRange(unlogged.Length == 0 ? [$"{names.Count + 1}"] : []);
            return unlogged.Length < 2
                ? ReadLog(log, unlogged is [var only] ? only : names.Count - 1)
                : throw log.Error("the log has no 'class', so it is one class. Name its column, such as class: tenant");
        }

        var source = ReadLog(log, owner: -1);
        string[] found = [.. _read.SelectMany(table => table.ClassNames.Select(value => Match(value, table, names))).Distinct()];
        if (Array.FindIndex(unlogged, k => !found.Contains(names[k])) is >= 0 and var stray)
        {
            string name = names[unlogged[stray]];
            throw listed[unlogged[stray]].Node.Error(
                $"the log has no job of class {Spelling.Quote(name)}. {Spelling.Suggest(name, found)}");
        }

        names.AddRange([.. found.Except(names).Order(StringComparer.Ordinal)]);
        string? unfit = names.Find(name => !ModelReader.CanNameClass(name));
        return unfit is not null
            ? throw column.Error($"{Spelling.Quote(unfit)} cannot name a class. Drop its rows by 'where', or rename it.")
            : names.Count <= Limits.Classes ? source
            : throw column.Error($"there are {names.Count} classes, more than the limit of {Limits.Classes}. Merge some.");
    }

    private LogSource ReadLog(Node node, int owner)
    {
        var log = new Section(node, "a log", Keys.Log);
        string Either(string key, string other) =>
            log.OneOf(key, other) ?? throw node.Error($"the log has no '{key}' or '{other}'. Name the column of one of them.");
        Either("time", "gap");
        bool hasLatencies = Either("size", "latency") == "latency";
        if (log["class"] is { } column && owner >= 0)
        {
            throw column.Error("a class's own log is all of that class. Remove 'class', and pick its rows by 'where'.");
        }

        if (log["measured_on"] is { } host)
        {
            _hosts.Add(hasLatencies ? host
                : throw host.Error("'measured_on' is for a log of latencies. Remove it, or give 'latency'."));
        }

        var columns = values.Select(log.Require("file", "requests.csv"), $"log at {node.Place}", file =>
        {
            var table = _tables.Read(log, file);
            _read.Add(table);
            return new Template<LogColumns>(_ => table, table.Axes);
        });
        _jobAxes |= columns.Axes;
        return new LogSource(node.Place, columns, hasLatencies, owner);
    }
}
