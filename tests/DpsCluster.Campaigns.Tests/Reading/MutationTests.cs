using System.Collections.Immutable;
using System.Text;
using System.Text.RegularExpressions;
using DpsCluster.Queueing;
using DpsCluster.Tests;

namespace DpsCluster.Campaigns.Tests.Reading;

/// <summary>Damaged input gives a campaign or a located error, and nothing else.</summary>
public partial class MutationTests
{
    private const string Everything = """
        name: all
        sweep:
          load: {from: 0.1, to: 0.9, step: 0.4}
          u: {from: 1, to: 4, count: 3, scale: log}
          v: {from: 1, to: 2}
          law: &laws {a: {law: empirical, file: t.csv, column: bytes, scale: v}, b: {<<: {law: erlang, mean: 1}, phases: 2}}
        zip: [[load, u]]
        sample: {points: 3}
        points: p.csv
        where: not (law == 'a' and load > 0.5) or k >= 2
        model: {limit: k, classes: [{name: web, load: load/2, size: law}, {rate: "min(0.1, u^2)", weight: w, size: law}]}
        metrics: [blocking, jobs_tail: [k + 1], joint_pmf: [[1, k]]]
        simulation: {precision: 0.1, jobs: 1e4, control_variates: no}
        search:
          over: {w: {from: 0.1, to: 10, scale: log}}
          maximize: error('interpolation') + sojourn_tail('web', 2)
          subject_to: [mean_jobs(2) <= 4 or w < 1]
        """;

    private const string Trace = "Title\nid;bytes\n1;1,5\n\"2\";1.200\n3;0\n", Points = "law,k\na,1\nb,2\n";

    private static readonly string[] Pieces =
    [
        "", "", " ", "\n", "\t", "\r", ",", ";", ":", ": ", "- ", "[", "]", "{", "}", "[]", "{}", "(", ")", "'", "\"", "#", "&x ",
        "*x", "*laws", "!", "? ",
        "|", ">", "%", "---\n", "<<: ", "~", "0", "-1", "1", "2", "0.5", "1e308", "1e-320", "1e999", "9999999999999999999", "0/0",
        "inf", ".nan", "0,5",
        "load", "law", "w", "all", "from", "==", "^", "\0", "\uFFFE", "\u0301", "\U0001F600", "\"\\ud800\"", "\"\\UFFFFFFFF\"",
        "\u2028",
    ];

    [Fact(Timeout = 300_000)]
    [Trait("Speed", "Slow")]
    public async Task Mutated_input_is_read_or_refused_with_a_place() => await Task.Run(() =>
    {
        string[] cases = [.. Directory.GetFiles(Repository.PathOf("tests/cases"), "*.yaml").Order(StringComparer.Ordinal)
            .Select(File.ReadAllText)];
        var random = new Random(1);
        int read = 0, rounds = 4_000;
        for (int round = 0; round < rounds; round++)
        {
            string[] texts = [round % 4 == 3 ? cases[random.Next(cases.Length)] : Everything, Trace, Points];
            int target = round % 4 == 2 ? random.Next(1, 3) : 0;
            for (int edits = random.Next(1, 4); edits > 0; edits--)
            {
                texts[target] = Mutate(texts[target], random);
            }

            string[] overrides = round % 16 == 0 ? [Mutate("model.classes.web.weight=[1]", random)] : [];
            var error = Record.Exception(() => read += Exercise(texts, overrides));
            Assert.True(
                error is null || (error is InputException && Located().IsMatch(error.Message)),
                $"{error}\n{texts[target]}\n{overrides.FirstOrDefault()}");
        }

        Assert.InRange(read, rounds / 50, rounds / 2);
    });

    private static int Exercise(string[] texts, string[] overrides)
    {
        var files = new Dictionary<string,
        byte[]>
        { ["t.csv"] = Encoding.UTF8.GetBytes(texts[1]), ["p.csv"] = Encoding.UTF8.GetBytes(texts[2]) };
        var campaign = CampaignReader.Parse(
            new CampaignSource("c.yaml", texts[0], [.. overrides], files.ToImmutableSortedDictionary()));
        foreach (long point in (long[])[0, campaign.Grid.Count / 2, campaign.Grid.Count - 1])
        {
            double[] coordinates = campaign.At(point);
            campaign.Search?.Identify(campaign, coordinates);
            Assert.Equal(campaign.Queries.Count, campaign.Queries.Resolve(coordinates, out _).Length);
            var error = Record.Exception(
                () => campaign.Model.Build(Array.ConvertAll(coordinates, value => double.IsNaN(value) ? 1 : value)));
            Assert.True(error is null or ModelException, error?.ToString());
        }

        return 1;
    }

    /// <summary>Replaces a word or sign with a piece, another word of the text, or itself twice.</summary>
    private static string Mutate(string text, Random random)
    {
        var words = Word().Matches(text);
        var word = words[random.Next(words.Count)];
        string replacement = random.Next(8) switch
        {
            0 or 1 => words[random.Next(words.Count)].Value,
            2 => word.Value + word.Value,
            3 => word.Value + Pieces[random.Next(Pieces.Length)],
            _ => Pieces[random.Next(Pieces.Length)],
        };
        return text[..word.Index] + replacement + text[(word.Index + word.Length)..];
    }

    [GeneratedRegex(@"[\w.]+|\[[^\[\]]*\]|\{[^{}]*\}(?=,)|[^ ]")]
    private static partial Regex Word();

    [GeneratedRegex(@"^((c\.yaml|[tp]\.csv):[1-9]\d*:[1-9]\d*|--set .*): \S")]
    private static partial Regex Located();
}
