using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>Reads the <c>model</c> block.</summary>
internal sealed class ModelReader(ValueReader values, LawReader laws, InputFiles files)
{
    public static readonly string[] Types = ["dps", "eager_tolerant"];

    /// <summary>In the order of <see cref="EagerPolicy"/>.</summary>
    public static readonly string[] Policies = ["ps", "cd"];

    private const string SomeSize = "{law: exponential, mean: 1}", SomeClass = $"{{load: 0.5, size: {SomeSize}}}";
    private static readonly Constant One = new(1);

    private readonly ArrivalsReader _arrivals = new(values, laws);

    public ModelTemplate Read(Node node)
    {
        var map = node as MapNode;
        bool isDps = map?.Find("type") is { } type ? type.AsChoice("model type", Types) == 0 : map?.Find("eager") is null;
        if (!isDps)
        {
            return ReadEagerTolerant(new Section(node, "an eager_tolerant model", Keys.EagerTolerant));
        }

        var model = new Section(node, "a dps model", Keys.Dps);
        return LogReader.Applies(model) ? new LogReader(values, files).Read(model, ReadServer(model)) : ReadDps(model);
    }

    /// <summary>Whether a value in a table could be the name of a class.</summary>
    public static bool CanNameClass(string text) =>
        text.Length <= InputLimits.NameLength && !text.Any(char.IsControl) && Spelling.Normalise(text) != "all";

    /// <summary>The name of the class that follows those of these names.</summary>
    public static string NameOf(Section jobClass, List<string> before)
    {
        string name = jobClass["name"]?.AsName() ?? $"{before.Count + 1}";
        string cause = before.Contains(name) ? "names two classes" : "stands for all classes together in the results";
        return Spelling.Normalise(name) == "all" || before.Contains(name)
            ? throw (jobClass["name"] ?? jobClass.Node).Error($"{Spelling.Quote(name)} {cause}. Give this class another name.")
            : name;
    }

    private DpsTemplate ReadDps(Section model)
    {
        var listed = model.Require("classes", $"[{SomeClass}]");
        var items = listed.AsItems($"a list of classes, such as [{SomeClass}]");
        if (items.Count > Limits.Classes)
        {
            throw listed.Error($"there are {items.Count} classes, more than the limit of {Limits.Classes}. Merge some.");
        }

        var total = ReadTraffic(model, Require.Positive, "load", "rate");
        var batches = model["batches"];
        var merged = _arrivals.Process(model["arrivals"], out bool mayHaveOwnRate);
        if (merged is not null && total is null && !mayHaveOwnRate)
        {
            throw model["arrivals"]!.Error(
                "the model's 'arrivals' need its 'load' or 'rate', split by 'share' or 'batches'. "
                + "Add one, or move them to a class.");
        }

        if (batches is not null && total is null && merged is null)
        {
            throw batches.Error("the batches have no rate. Give the model a 'load', or a 'rate' in batches per unit time.");
        }

        List<string> names = [];
        int open = items.Count(item => (item as MapNode)?.Find("users") is null or { IsNull: true });
        var classes = new ClassTemplate[items.Count];
        for (int k = 0; k < classes.Length; k++)
        {
            var section = new Section(items[k], "a class", Keys.Class);
            names.Add(NameOf(section, names));
            if (merged is not null && section["arrivals"] is { } own)
            {
                throw own.Error("both the model and this class have 'arrivals'. Keep one of them.");
            }

            var population = _arrivals.Population(section);
            var process = _arrivals.Process(section["arrivals"], out bool needsNoRate);
            var traffic = population is not null ? null
                : batches is not null ? NoTraffic(section)
                : total is not null || merged is not null ? Share(section, total?.Key ?? "arrivals", open)
                : OwnTraffic(section, needsNoRate);
            classes[k] = ReadClass(section, names[k], traffic) with { Arrivals = process, Population = population };
        }

        if (open == 0 && (model["load"] ?? model["rate"] ?? model["arrivals"]) is { } idle)
        {
            throw idle.Error("every class has 'users', whose jobs set the load. Remove this key, or add an open class.");
        }

        var server = ReadServer(model);
        values.RoughAxes |= server.RoughAxes(classes.Select(jobClass => jobClass.Weight));
        var joint = batches is null ? null : values.Select(batches, "batches", table => ReadBatches(table, classes.Length));
        return new DpsTemplate(classes, server, total, joint, merged);
    }

    private ServerTemplate ReadServer(Section model)
    {
        return new ServerTemplate(
            model["discipline"] is { } name ? values.Choice(name, "discipline", ServerTemplate.Disciplines) : null,
            model["servers"] is { } servers ? values.Number(servers, value => ServerTemplate.ToCores(value)) : null,
            Bound("concurrency"),
            Bound("limit"));

        Expression? Bound(string key) =>
            model[key] is { } node ? values.Number(node, value => ServerTemplate.ToBound(key, value)) : null;
    }

    private EagerTolerantTemplate ReadEagerTolerant(Section model)
    {
        var admit = Probability("admit") ?? One;
        return new EagerTolerantTemplate(
            values.Choice(model.Require("policy", "ps"), "policy", Policies),
            values.Number(model.Require("limit", "8"), value => Whole.Between("limit", value, 1, Limits.AdmissionLimit)),
            admit,
            Probability("admit_idle") ?? admit,
            Class("eager"),
            Class("tolerant"));

        Expression? Probability(string key) =>
            model[key] is { } node ? values.Number(node, value => Require.Probability(key, value)) : null;

        ClassTemplate Class(string name)
        {
            var section = new Section(model.Require(name, SomeClass), $"the {name} class", Keys.EagerTolerantClass);
            return ReadClass(section, name, OwnTraffic(section));
        }
    }

    private ClassTemplate ReadClass(Section section, string name, Traffic? traffic) => new(
        name,
        section.Node.Place,
        laws.Size(section.Require("size", SomeSize)),
        section["weight"] is { } weight ? values.Positive(weight, "weight") : One,
        traffic,
        section["batch"] is { } batch ? laws.Batch(batch) : null);

    private Traffic? ReadTraffic(Section section, Func<string, double, double> check, params string[] keys) =>
        section.OneOf(keys) is { } key ? new Traffic(key, values.Number(section[key]!, value => check(key, value))) : null;

    private Traffic? OwnTraffic(Section jobClass, bool needsNoRate = false) => jobClass["share"] is { } share
        ? throw share.Error("a share needs a total. Give the model a 'load', or give this class a 'rate' or a 'load' instead.")
        : ReadTraffic(jobClass, Require.NonNegative, "rate", "load")
            ?? (needsNoRate ? null : throw jobClass.Node.Error(
                $"the class has no {(jobClass["arrivals"] is null ? "arrivals" : "rate")}. Give it a 'rate' or a 'load'."));

    private Traffic Share(Section jobClass, string total, int classes) => (jobClass["rate"] ?? jobClass["load"]) is { } own
        ? throw own.Error(
            $"both the model and this class say how much arrives. Give the class a 'share', or remove the model's '{total}'.")
        : ReadTraffic(jobClass, Require.NonNegative, "share")
            ?? (classes == 1 ? new Traffic("share", One) : throw jobClass.Node.Error(
                $"the class has no 'share' of the model's {total}. Add one, such as share: 0.5"));

    private static Traffic? NoTraffic(Section jobClass)
    {
        jobClass.Forbid(Keys.OpenClass, key =>
            $"the model's 'batches' bring this class's jobs, so it takes no '{key}'. Remove one of the two.");
        return null;
    }

    private Template<JointBatch[]> ReadBatches(Node table, int classes)
    {
        const string Wanted = "a list of batches, such as [{p: 1, jobs: [1, 2]}], or the name of a labelled axis";
        Section[] kinds = [.. (table is ScalarNode ? throw table.Unexpected(Wanted) : table.AsItems(Wanted))
            .Select(kind => new Section(kind, "a batch", Keys.JointBatch))];
        string oneEach = $"{classes}, one count for each class";
        var probabilities = values.Numbers(new ListNode(table.Place, [.. kinds.Select(kind => kind.Require("p", "1/2"))]));
        var jobs = values.Rows(new ListNode(table.Place, [.. kinds.Select(kind => kind.Require("jobs", "[1, 2]") switch
        {
            ListNode counts when counts.Items.Count != classes =>
                throw counts.Error($"the length of jobs is {counts.Items.Count}, but must be {oneEach}."),
            var counts => counts,
        })]));
        return values.Make(table, probabilities.Axes | jobs.Axes, coordinates =>
            Require.Distribution("p", probabilities.Build(coordinates))
            .Zip(jobs.Build(coordinates), (probability, counts) => counts.Length == classes
                ? new JointBatch(probability, [.. counts.Select(count => Whole.Between("jobs", count, 0, Limits.BatchSize))])
                : throw Require.Refuse("the length of jobs", counts.Length, oneEach))
            .ToArray());
    }
}
