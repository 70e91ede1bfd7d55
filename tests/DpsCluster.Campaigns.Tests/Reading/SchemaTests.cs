using System.Text.Json;
using System.Text.Json.Nodes;
using DpsCluster.Queueing;
using DpsCluster.Tests;
using Json.Schema;

namespace DpsCluster.Campaigns.Tests.Reading;

/// <summary>Holds the JSON Schema to the reader.</summary>
public class SchemaTests
{
    private static readonly string Text = File.ReadAllText(Repository.PathOf("schema/campaign.schema.json"));
    private static readonly JsonNode Root = JsonNode.Parse(Text)!, Definitions = Root["definitions"]!;
    private static readonly JsonSchema Schema = JsonSchema.FromText(Text);

    public static TheoryData<string, string[]> Blocks => new()
    {
        { "range", Keys.Range },
        { "searchRange", Keys.SearchRange },
        { "sample", Keys.Sample },
        { "dps", Keys.Dps },
        { "class", Keys.Class },
        { "log", Keys.Log },
        { "measuredOn", Keys.MeasuredOn },
        { "jointBatch", Keys.JointBatch },
        { "eagerTolerant", Keys.EagerTolerant },
        { "eagerTolerantClass", Keys.EagerTolerantClass },
        { "simulation", Keys.Simulation },
        { "outliers", Keys.Outliers },
        { "search", Keys.Search },
        { "metricAt", [.. MetricInfo.All.Where(metric => metric.At != AtKind.None).Select(metric => metric.Name)] },
    };

    [Theory]
    [MemberData(nameof(Blocks))]
    public void A_block_has_the_reader_s_keys(string name, string[] keys) => AssertKeys(keys, Definitions[name]!);

    [Fact]
    public void The_top_level_and_the_keywords_are_the_reader_s()
    {
        AssertKeys(["$schema", .. Keys.Campaign], Root);
        Assert.Equal(CampaignReader.MethodNames, Words(Definitions["method"]!["enum"]));
        Assert.Equal(ModelReader.Policies, Words(Definitions["eagerTolerant"]!["properties"]!["policy"]!["anyOf"]![0]!["enum"]));
        Assert.Equal(
            MetricInfo.All.Where(metric => metric.At == AtKind.None).Select(metric => metric.Name),
            Definitions["metric"]!["anyOf"]!.AsArray().SkipLast(1).Select(metric => (string)metric!["const"]!));
        Assert.Equal(ServerTemplate.Disciplines, Words(Definitions["dps"]!["properties"]!["discipline"]!["anyOf"]![0]!["enum"]));
        foreach (var ((name, keys), block) in ArrivalsReader.Processes.Zip(Definitions["arrivals"]!["anyOf"]!.AsArray()))
        {
            Assert.Equal(name, (string)block!["properties"]!["process"]!["const"]!);
            AssertKeys(["process", .. keys], block);
        }
    }

    [Fact]
    public void The_laws_are_those_of_the_register()
    {
        AssertLaws(LawRegister.Sizes, "sizeLaw", law => $"size: {law}");
        AssertLaws(LawRegister.Batches, "batchLaw", law => $"{Typed.Size}, batch: {law}");
    }

    [Fact]
    public void Every_campaign_of_the_project_is_valid() =>
        Assert.All(
            ShippedCampaignTests.Campaigns().Concat(ManualTests.Examples()), one => Assert.True(IsValid(one.Text), one.Name));

    [Theory]
    [InlineData("seed: 1")]
    [InlineData($"{Typed.Model}\nmethods: [exactly]")]
    [InlineData($"{Typed.Model}\nmetrics: [sojourn_tail]")]
    [InlineData($"{Typed.Model}\nsweep: {{a: {{from: 1, stop: 2}}}}")]
    [InlineData("model: {classes: [{load: 0.5, size: {law: erlang, mean: 1}}]}")]
    public void What_the_reader_refuses_is_invalid(string text)
    {
        Typed.Refusal(() => Typed.Parse(text));
        Assert.False(IsValid(text));
    }

    private static void AssertLaws<T>(LawForm<T>[] forms, string name, Func<string, string> use)
    {
        var laws = Definitions[name]!["anyOf"]!.AsArray().SkipLast(1)
            .ToDictionary(law => (string)law!["properties"]!["law"]!["const"]!);
        Assert.Equal(forms.Select(form => form.Law).Distinct(), laws.Keys);
        foreach (var form in forms)
        {
            AssertKeys(
                ["law", .. forms.Where(other => other.Law == form.Law).SelectMany(other => other.AllKeys).Distinct()],
                laws[form.Law]!);
            string law = $"{{law: {form.Law}, {string.Join(", ", form.Keys.Select(key => $"{key}: x"))}}}";
            Assert.True(IsValid($"model: {{classes: [{{{use(law)}}}]}}"), law);
        }
    }

    private static void AssertKeys(string[] keys, JsonNode block)
    {
        var properties = block["properties"]!.AsObject();
        Assert.Equal(
            keys.Order(StringComparer.Ordinal), properties.Select(property => property.Key).Order(StringComparer.Ordinal));
        Assert.False((bool)block["additionalProperties"]!);
        Assert.All(properties, property => Assert.NotEmpty((string)property.Value!["description"]!));
    }

    private static IEnumerable<string> Words(JsonNode? list) => list!.AsArray().Select(word => (string)word!);

    private static bool IsValid(string yaml) =>
        Schema.Evaluate(JsonSerializer.SerializeToElement(ToJson(YamlLoader.Load(yaml, "c.yaml")))).IsValid;

    private static JsonNode? ToJson(Node node) => node switch
    {
        { IsNull: true } => null,
        ScalarNode { IsPlain: true, Text: "true" or "false" } flag => flag.Text == "true",
        ScalarNode scalar => scalar.IsPlain && Literals.Plain(scalar) is { } number ? (JsonNode)number : scalar.Text,
        ListNode list => new JsonArray([.. list.Items.Select(ToJson)]),
        _ => new JsonObject(((MapNode)node).Entries.Select(entry => KeyValuePair.Create(entry.Key.Text, ToJson(entry.Value)))),
    };
}
