using System.Globalization;
using System.Text;
using static DpsCluster.Campaigns.Tests.Typed;

namespace DpsCluster.Campaigns.Tests.Reading;

/// <summary>Campaigns as people and their editors write them.</summary>
public class SpellingTests
{
    private const string Clean = """
        sweep:
          load: {from: 0.1, to: 0.5, step: 0.2}
        model:
          type: dps
          limit: 1000
          classes:
            - {name: Größe, load: load, weight: 2.5, size: {law: exponential, mean: 0.001}}
            - {name: api, load: load, weight: 1, size: {law: exponential, mean: 0.001}}
        methods: [heavy_traffic, time_scale]

        """;

    [Theory]
    [InlineData("\n", "\r\n")]
    [InlineData("\n", "\r")]
    [InlineData("\n", "  # a note\n\n")]
    [InlineData("sweep:", "---\nsweep:")]
    [InlineData(": ", ":\u00A0")]
    [InlineData("ö", "o\u0308")]
    [InlineData("0.001", "1e-3")]
    [InlineData("0.001", "'1.0E-03'")]
    [InlineData("0.", "0,")]
    [InlineData("2.5", "\"2,5\"")]
    [InlineData("1000", "1 000")]
    [InlineData("1000", "1000.0")]
    [InlineData("heavy_traffic, time_scale", "Heavy-Traffic, TIME SCALE")]
    [InlineData("law: exponential", "LAW: EXPONENTIAL")]
    [InlineData("limit", "LIMIT")]
    [InlineData("load: load", "Load: Load")]
    [InlineData("  type: dps\n", "")]
    [InlineData("{name: api, load: load,", "{name: api, <<: [{load: load, name: x}, {load: 1, weight: 7}],")]
    public void Another_spelling_reads_the_same(string clean, string other)
    {
        Assert.Contains(clean, Clean);
        AssertClean(Load(Clean.Replace(clean, other)));
    }

    [Fact]
    public void Json_reads_the_same_even_with_tabs() => AssertClean(Load("""
        {
          "$schema": "campaign.schema.json",
          "sweep":{"load":[0.1,0.3,0.5]},
          "model": {"limit": 1e3, "classes": [
            {"name": "Gr\u00f6\u00dfe", "load": "load", "weight": 2.5, "size": {"law": "exponential", "mean": 0.001}},
            {"name": "api", "load": "load", "batch": null, "size": {"law": "exponential", "mean": 0.001}}]},
          "methods": ["heavy_traffic", "time_scale"]
        }
        """.Replace("  ", "\t")));

    [Theory]
    [InlineData(65001, true)]
    [InlineData(1200, true)]
    [InlineData(1200, false)]
    [InlineData(1201, true)]
    [InlineData(1201, false)]
    [InlineData(12000, true)]
    [InlineData(1252, false)]
    public void Another_encoding_reads_the_same(int codePage, bool isMarked)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        AssertClean(Load([.. isMarked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Clean)]));
    }

    [Fact]
    public void An_encoding_that_cannot_be_told_is_refused_at_its_line()
    {
        byte[] russian = CodePagesEncodingProvider.Instance.GetEncoding(1251)!.GetBytes(Clean.Replace("Größe", "размер"));
        Assert.Contains("c.yaml:7:14: the text here is in an encoding", Refusal(() => Load(russian)));
        Assert.Contains(
            "c.yaml:10:2: the text here is in an encoding", Refusal(() => Load([.. Encoding.UTF8.GetBytes(Clean + "#"), 0xE9])));
    }

    [Fact]
    public void Labels_are_text_whatever_they_look_like() => Assert.Equal(
        ["no", "true", "null", "1.0", "=1+1", "</script>", "[red]"],
        Parse($"sweep: {{x: {{no: 1, true: 1, null: 1, 1.0: 1, =1+1: 1, </script>: 1, '[red]': 1}}}}\n{Model}").Grid.Axes[0]
            .Labels);

    /// <summary>One locale is made here, so that the test can fail even where the system has no locale data.</summary>
    [Fact]
    public void A_locale_with_decimal_commas_changes_neither_values_nor_messages()
    {
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (culture.NumberFormat.NumberDecimalSeparator, culture.NumberFormat.NumberGroupSeparator) = (",", ".");
        var locales = CultureInfo.GetCultures(CultureTypes.SpecificCultures).Where(known => known.Name is "de-DE" or "tr-TR");
        var (before, bad) = (CultureInfo.CurrentCulture, Clean.Replace("2.5", "-2.5"));
        string message = Refusal(() => Parse(bad));
        var models = Parse(Clean).Models();
        try
        {
            foreach (var locale in locales.Append(culture))
            {
                CultureInfo.CurrentCulture = locale;
                Assert.Equal(models, Parse(Clean.Replace("limit", "LIMIT").Replace("exponential", "EXPONENTIAL")).Models());
                Assert.Equal(message, Refusal(() => Parse(bad)));
            }
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    private static void AssertClean(Campaign campaign)
    {
        var clean = Parse(Clean);
        Assert.Equal(clean.Models(), campaign.Models());
        Assert.Equal(clean.Model.ClassNames.AsEnumerable(), campaign.Model.ClassNames);
        Assert.Equal(clean.Methods.AsEnumerable(), campaign.Methods);
    }
}
