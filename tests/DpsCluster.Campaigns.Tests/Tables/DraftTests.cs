using DpsCluster.Tests;
using static DpsCluster.Campaigns.Tests.Typed;

namespace DpsCluster.Campaigns.Tests.Tables;

public sealed class DraftTests : IDisposable
{
    private const string Request = "::1 - - [01/May/2024:12:00:0";

    private readonly ScratchFolder _folder = new();

    [Theory]
    [InlineData("5\n7\n2\n", "law: empirical|column: $1")]
    [InlineData("id,bytes\n1,5\n2,\n3,-1\n4,2\n", "column: bytes|missing: skip|where: \"bytes >= 0\"")]
    [InlineData("size,count\n1,99\n100,1\n", "law: empirical|probabilities: count")]
    [InlineData("0 0\n10 40\n30 100\n", "law: cdf|cumulative: $2")]
    [InlineData(
        "t_bucket{a=\"x\",le=\"2\"} 1\nt_bucket{a=\"x\",le=\"+Inf\"} 2\nt_bucket{a=\"y\",le=\"2\"} 1\n", "a == 'x'|max: 4")]
    [InlineData("start,tenant,cpu ms\n2024-05-01 12:00:00,a,5\n2024-05-01 12:00:01,b,7\n", "size: $3 / 1000|class: tenant")]
    [InlineData("timeStamp,elapsed\n1700000000000,5\n1700000000900,7\n", "time: timeStamp / 1000|latency: elapsed / 1000")]
    [InlineData("gap,size\n2,5\n1,7\n", "load: load|gap: gap|size: size")]
    [InlineData("{\"ts\": 0, \"tokens\": 5}\n{\"ts\": 3, \"tokens\": 2}\n", "load: load|time: ts|size: tokens")]
    [InlineData($"{Request}0 +0000] \"GET /\" 200 5\n{Request}1 +0000] \"PUT /\" 200 7\n", "size: bytes|class: method")]
    public void A_draft_names_the_columns_and_loads(string table, string parts)
    {
        string text = Draft("t", table).Source.Text;
        Assert.All(parts.Split('|'), part => Assert.Contains(part, text));
    }

    [Fact]
    public void A_table_s_text_stays_text()
    {
        var campaign = Draft("a #b, {c}'", "time,class,size\u2028seed: 7\n1,\"x\"\"}, {name: y\\\",5\n2,null,7\n");
        Assert.Equal(["null", "x\"}, {name: y\\"], campaign.Model.ClassNames);
        Assert.Equal(1, campaign.Seed);
    }

    [Fact]
    public void A_table_with_no_numbers_is_refused() =>
        Assert.Contains("t:1:1: no column holds sizes", Refusal(() => Draft("t", "a,b\nc,d\ne,f\n")));

    public void Dispose() => _folder.Dispose();

    private Campaign Draft(string name, string table)
    {
        _folder.Write(name, table);
        _folder.Write("c.yaml", CampaignDraft.From(_folder[name]).Text);
        return CampaignReader.Load(_folder["c.yaml"], []);
    }
}
