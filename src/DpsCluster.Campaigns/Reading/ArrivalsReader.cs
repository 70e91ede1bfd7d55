using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>Reads arrival processes, and the users of closed classes.</summary>
internal sealed class ArrivalsReader(ValueReader values, LawReader laws)
{
    /// <summary>Each process with its parameters.</summary>
    public static readonly (string Name, string[] Keys)[] Processes =
        [("poisson", []), ("bursts", ["levels", "durations"]), ("renewal", ["gaps"]), ("map", ["d0", "d1"])];

    private const string SomeProcess = "{process: bursts, levels: [1, 10], durations: [90, 10]}";
    private const string SomeThink = "{law: exponential, mean: 5}";

    /// <summary>Whether some option that was read can do without a rate.</summary>
    private bool _hasReadMap;

    /// <param name="mayHaveOwnRate">Whether it is, or may be at some points, a process that needs no rate.</param>
    public Template<ArrivalProcess>? Process(Node? node, out bool mayHaveOwnRate)
    {
        _hasReadMap = false;
        var process = node is null ? null : values.Select(node, $"arrivals at {node.Place}", ReadProcess);
        mayHaveOwnRate = _hasReadMap;
        return process;
    }

    /// <summary>The users of a class; null if it is open.</summary>
    public Template<Population>? Population(Section jobClass)
    {
        if (jobClass["users"] is not { } count)
        {
            return jobClass["think"] is { } stray
                ? throw stray.Error(
                    "only a closed class thinks. Give the class its 'users' in place of a rate, or remove 'think'.")
                : null;
        }

        jobClass.Forbid(Keys.OpenClass, key =>
            $"each of the class's 'users' sends one job and waits for it, so it takes no '{key}'. Remove one of the two.");
        var users = values.Number(count, value => Whole.Between("users", value, 0, Limits.Users));
        var thinking = values.Select(jobClass.Require("think", $"{SomeThink}, or think: 0"), "thinking", ReadThinking);
        return new(
            coordinates => thinking.Build(coordinates) with
            {
                Users = Whole.Between("users", users.Evaluate(coordinates), 0, Limits.Users),
            },
            users.Axes | thinking.Axes);
    }

    private Template<Population> ReadThinking(Node node)
    {
        var none = new Population(0, null);
        if (node is not MapNode law)
        {
            return node is ScalarNode word && (Literals.Plain(word) ?? Literals.Time(word)) == 0
                ? new(_ => none, 0)
                : throw node.Error($"{node.Description} is not a law of thinking times. Write one such as "
                    + $"{{law: exponential, mean: {(node is ScalarNode number ? Spelling.Clip(number.Text) : "5")}}}, or 0.");
        }

        // A sweep of the mean may start from 0.
        var mean = law.Find("mean") is { IsNull: false } given ? values.Number(given) : null;
        if (mean is { IsConstant: true } && mean.Evaluate([]) == 0)
        {
            return new(_ => none, 0);
        }

        var think = laws.Size(law);
        return new(at => mean?.Evaluate(at) == 0 ? none : new Population(0, think.Build(at)), think.Axes);
    }

    private Template<ArrivalProcess> ReadProcess(Node node)
    {
        string[] names = [.. Processes.Select(process => process.Name)];
        if (node is ScalarNode word && Spelling.Normalise(word.Text) == "poisson")
        {
            return new(_ => ArrivalProcess.Poisson, 0);
        }

        var map = node as MapNode
            ?? throw node.Error(
                $"{node.Description} is not an arrival process. Write one such as {SomeProcess}, or name a labelled axis.");
        var named = map.Find("process")
            ?? throw map.Error($"the arrivals have no 'process'. Add one of {string.Join(", ", names)}.");
        var (name, keys) = Processes[named.AsChoice("process", names)];
        var section = new Section(map, $"the {name} process", ["process", .. keys]);
        switch (name)
        {
            case "bursts":
                var levels = values.Numbers(section.Require("levels", "[1, 10]"));
                var durations = values.Numbers(section.Require("durations", "[90, 10]"));
                return values.Make(
                    map, levels.Axes | durations.Axes, at => ArrivalProcess.Bursts(levels.Build(at), durations.Build(at)));
            case "renewal":
                var gaps = laws.Gaps(section.Require("gaps", "{law: deterministic}"));
                return new(at => ArrivalProcess.Renewal(gaps.Build(at)), gaps.Axes);
            case "map":
                _hasReadMap = true;
                var d0 = values.Rows(section.Require("d0", "[[-3, 1], [1, -1.5]]"));
                var d1 = values.Rows(section.Require("d1", "[[2, 0], [0, 0.5]]"));
                return values.Make(section["d0"]!, d0.Axes | d1.Axes, at => ArrivalProcess.Map(d0.Build(at), d1.Build(at)));
            default:
                return new(_ => ArrivalProcess.Poisson, 0);
        }
    }
}
