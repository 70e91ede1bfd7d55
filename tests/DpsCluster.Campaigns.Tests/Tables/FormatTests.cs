using System.Globalization;
using System.Text;
using static DpsCluster.Campaigns.Tests.Tables.Saved;
using static DpsCluster.Campaigns.Tests.Typed;

namespace DpsCluster.Campaigns.Tests.Tables;

public class FormatTests
{
    private const string Request = "::1 - bo [01/May/2024:12:00:00 +0200] \"GET /a?q=\\\"x\\\" HTTP/1.1\"";

    [Theory]
    [InlineData("column: bytes", "bytes count\n64 500\n576 200\n")]
    [InlineData("column: bytes", "Packets\n\n  id   bytes  name\n ---  -----  ----\n   1      64  \"a b\"\n   2\t576  c # odd\n")]
    [InlineData("column: bytes", "# made by a tool\n# id bytes\n1 64\n; a pause\n2 576\n")]
    [InlineData("column: bytes", "id,bytes\n1,64\n# a pause, a long, long one\n2,576\n")]
    [InlineData("column: bytes", "#Fields: id bytes\n1 64\n2 576\n")]
    [InlineData("column: bytes", "at bytes\n2024-05-01 12:00:00 64\n2024-05-01 12:00:01 +02:00 576\n")]
    [InlineData("column: bytes", "day at bytes\n2024-05-01 12:00:00 64\n2024-05-01 12:00:01 576\n")]
    [InlineData("column: 1", "64\n576")]
    [InlineData("column: 1", "64 500\r576 200\r")]
    [InlineData("column: 2", "id;size\n7;64,0\n8;576\n")]
    [InlineData("column: $2", "a,64\n2,576\n")]
    [InlineData("column: $2", "a, 64\nb, 576\n")]
    [InlineData("column: $2", "0,5 64\n1,5 576\n")]
    [InlineData("column: $2", "0.5\t\t64\n1.5 576\n")]
    [InlineData("column: $2 * $3", "; Version: 2\n1 8 8\n2 24 24\n")]
    [InlineData("column: size_kb * 2", "Size kB,x\n32,a\n288,b\n")]
    [InlineData("column: end - start", "start,end\n1700000000000001,1700000000000003\n", "2")]
    [InlineData("column: end - start", "start,end\n2024-05-01T23:59:59.5Z,2024-05-02T02:00:00+02:00\n", "0.5")]
    [InlineData("column: took", "took\n5ms\n1.5 s\n250 µs\n", "0.005, 1.5, 0.00025")]
    [InlineData("column: a.n", "{\"a\": {\"n\": 64}, \"l\": [1, {\"n\": 2}]}\n\n{\"n\": 3, \"a\": {\"n\": \"576\"}}\n")]
    [InlineData("column: n + 1, where: ok == true", "{\"ok\": false}\n{\"ok\": true, \"n\": 63}\n{\"n\": 575, \"ok\": true}")]
    [InlineData("column: bytes, where: status < 400", $"{Request} 200 64\n{Request} 404 -\n{Request} 200 576 \"-\" \"a b\"\n")]
    [InlineData("column: extra1, where: path == '/a'", $"{Request} 200 1 \"-\" \"c\" 64\n{Request} 200 1 \"-\" \"c\" 576\n")]
    [InlineData(@"column: n, pattern: 'sent (?P<n>\d+)'", "# 1: sent 64 bytes\n# idle\n2: sent 576\n")]
    [InlineData("column: n, where: k == 'a' and n > 0", "k,n\na,64\nb,\nb,oops\na,576\na,-1\n")]
    [InlineData("column: n, where: \"starts_with(k, 'a') or contains(k, 'z')\"", "k,n\nab,64\nba,1\nbz,576\n")]
    [InlineData("column: n, where: at >= '2024-05-02'", "at,n\n2024-05-01 23:59,1\n2024-05-02 00:00,64\n2024-05-03,576\n")]
    [InlineData("column: n, where: k != 'Total'", "k,n\na,64\nTotal,64\nb,576\nTotal,576\n")]
    [InlineData("column: n", "op,n\nsum,64\nmax,3\nsum,576\n", "64, 3, 576")]
    [InlineData("column: n", "op,n\n/cart/total,64\n/pay,3\n/cart/total,576\n", "64, 3, 576")]
    public void A_table_is_recognised_by_its_content(string keys, string text, string sizes = "64, 576")
    {
        byte[] wide = [0xFF, 0xFE, .. Encoding.Unicode.GetBytes(text)];
        foreach (byte[] bytes in new[] { Utf8(text), Gzip(Utf8(text)), Gzip(wide) })
        {
            var campaign = Law($"law: empirical, {keys}", bytes);
            campaign.HasSizes(sizes);
            CampaignReader.Parse(campaign.Source).HasSizes(sizes);
            Assert.DoesNotContain(campaign.Warnings, warning => !warning.Contains("frequencies"));
        }
    }

    [Theory]
    [InlineData("column: size", "size,count\n1,99\n100,1\n", "1, 100", "'count' looks like frequencies. To use them, add prob")]
    [InlineData("column: size", "size,cdf\n1,0.9\n100,1\n", "1, 100", "write law: cdf and cumulative: cdf")]
    [InlineData("column: $1", "5 40\n9 100\n", "5, 9", "column 2 looks cumulative")]
    [InlineData("column: n", "id,n\n1,5\n#2,6\n", "5, 6", "t:3:1: lines that start like this comment are read as rows")]
    [InlineData("column: $2", "id,n\n1,5\n#2,6\n", "5", "t:3:1: lines that start like this one are left out")]
    [InlineData("column: 1", "1\n2\n3\n", "2, 3", "t:1:1: this line is read as the header, as in release 1.0.0")]
    [InlineData("column: n", "n\n64 500\n576 200\n", "64500, 576200", "t:2:1: the space in this row")]
    [InlineData("column: n", "k,n\na,1\nTotal,1\nb,2\n", "1, 1, 2", "row 3 is read as data, but looks like a total")]
    [InlineData("column: n", "n,k\n10,a\n2", "10, 2", "t:3:1: the last row is shorter")]
    [InlineData("column: $1", "950\n2 200\n1 400\n", "2, 1", "t:1:1: this line is taken for a title")]
    [InlineData("column: $1", "7,5\n2,25\n", "7, 2", "If they are decimal commas")]
    [InlineData("column: n", "n\n5ms\n7\n", "0.005, 7", "row 3 has none and is read as seconds")]
    [InlineData("column: n / 1000", "n\n5s\n", "0.005", "they are seconds before")]
    [InlineData("column: n, missing: skip", "k,n\na,\nb,-\nc,NaN\nd,4\ne,", "4", "t:2:1: 'missing: skip' dropped 4 of 5 rows")]
    [InlineData("column: n, missing: skip", "{\"n\": 4}\n{\"n\": null}\n{\"n\": 1", "4", "dropped 2 of 3 rows")]
    [InlineData(@"column: n, pattern: 'n=(?<n>\d+)'", "n=4\nn=x\n", "4", "t:2:1: 'pattern' does not match 1 of 2 lines")]
    public void A_doubtful_table_is_read_with_one_warning(string keys, string text, string sizes, string warning)
    {
        var campaign = Law($"law: empirical, {keys}", text);
        campaign.HasSizes(sizes);
        Assert.Contains(warning, Assert.Single(campaign.Warnings));
    }

    [Theory]
    [InlineData("column: bytes count", "bytes count\n64 500\n576 200\n", "t has no column 'bytes count'.")]
    [InlineData("column: size", "day,size\nmon,1\nTotal,1\ntue,1\nTotal,1\n", "t:3:1: row 3 looks like a total")]
    [InlineData("column: size", "day,size\nmon,1\ntue,2\nSum,3\nwed,4\nSum,4\n", "t:4:1: row 4 looks like a total")]
    [InlineData("column: n", "day,n\nmon,1\nmon,2\nmon Total,3\ntue,4\ntue Total,4\n", "t:4:1: row 4 looks like a total")]
    [InlineData("column: n", "day,n\nmon,1\nSubtotal,1\ntue,4\nSubtotal,4\n", "t:3:1: row 3 looks like a total")]
    [InlineData("column: latency", ",k,n\n1,a,5\n", "t has no column 'latency'. The choices are k, n.")]
    [InlineData("column: 3", "a,b\n1,5\n", "t has no column 3. Write one from 1 to 2")]
    [InlineData("column: a + bb", "a,b\n1,5\n", "t has no column 'bb'.")]
    [InlineData("column: a - b", "a,b\n5,1\n1,5\n", "t:3:1: row 3 has the negative size -4 by 'a - b'.")]
    [InlineData("column: a / b", "a,b\n0,0\n", "t:2:1: row 2 has the size NaN")]
    [InlineData("column: b", "a b c\n1 2 3\n4 5 6\n7 8", "t:4:1: row 4 has only 2 of the table's 3 cells. It is the last row")]
    [InlineData("column: b", "a b\n1 2\n3 4\n5 6 7\n", "t:4:3: row 4 has more than the table's 2 cells.")]
    [InlineData("column: b", "a,b\n1,-\n2,3\n", "t:2:2: row 2 has '-' in column 'b'. Correct it, or add 'missing: skip'")]
    [InlineData("column: $2", "a 5\nb oops\nc 6\n", "t:2:2: row 2 has 'oops'")]
    [InlineData("column: b, missing: skip", "a,b\n1,x\n", "t:2:2: row 2 has 'x', not a number")]
    [InlineData("column: b, missing: skip", "a,b\n1,\n", "every row lacks a needed cell")]
    [InlineData("column: b, where: a > 1", "a,b\n,1\n", "t:2:1: row 2 has nothing in column 'a'.")]
    [InlineData("column: b, where: a == 'X'", "a,b\nx,1\n", "'where' keeps none of the 1 rows")]
    [InlineData("column: b, where: a == x", "a,b\nx,1\n", "Put text in quotes.")]
    [InlineData("column: a", "a,b\n2024-05-01 12:00,1\n", "'a' is a date, which cannot be a size.")]
    [InlineData("column: n", "{\"n\": 1}\n{\"n\": 2", "t:2:1: row 2 is not one whole JSON object. It is the last row")]
    [InlineData("column: n", "{\"n\": 1, \"n\": 2}\n", "row 1 has two values for 'n'.")]
    [InlineData("column: n", "[\n{\"n\": 1},\n{\"n\": 2}\n]", "this is one JSON document.")]
    [InlineData("column: bytes", $"{Request} 200 5\n{Request} 20", "t:2:1: row 2 is not a whole line of an access log.")]
    [InlineData("column: n, pattern: '(?<n>x)'", "1\n", "t:1:1: 'pattern' matches neither this line nor any other.")]
    [InlineData("column: n, pattern: '(x)'", "1\n", "the pattern needs groups with names.")]
    [InlineData("column: n, pattern: '(?<n>'", "1\n", "the pattern is not a regular expression")]
    public void A_table_that_would_be_misread_is_refused(string keys, string text, string message) =>
        Assert.Contains(message, Refusal(() => Law($"law: empirical, {keys}", text)));

    [Fact]
    public void A_late_decimal_comma_settles_a_released_trace()
    {
        string text = "n\n" + string.Concat(Enumerable.Repeat("1.200\n", 19_999)) + "1200,0\n";
        Assert.Equal(1200, Law("law: empirical, column: n", text).Size().Mean, 1e-9);
    }

    [Fact]
    public void A_gzip_file_that_is_cut_short_is_refused()
    {
        byte[] whole = Gzip(Utf8("n\n" + string.Join('\n', Enumerable.Range(1, 50_000))));
        Assert.Contains("damaged or cut short", Refusal(() => Law("law: empirical, column: n", whole[..^1000])));
    }

    [Theory]
    [InlineData("1", "t:1:1: the row is longer than")]
    [InlineData("#\n", "unpacks to more than 200 times its size")]
    public void A_gzip_bomb_is_refused(string end, string message) => Assert.Contains(
        message, Refusal(() => Law("law: empirical, column: n", Gzip(Utf8(new string('#', 1 << 20) + end), copies: 300))));

    [Fact]
    [Trait("Speed", "Slow")]
    public void A_pattern_that_backtracks_without_end_is_run_in_linear_time_or_refused()
    {
        string text = $"{new string('a', 60)}!\naa 7\n";
        Law(@"law: empirical, column: n, pattern: '^(a+|a)*(a+)+ (?<n>\d)'", text).HasSizes("7");
        Assert.Contains(
            "t:1:1: 'pattern' takes too long",
            Refusal(() => Law(@"law: empirical, column: n, pattern: '^(?=a)(a+|a)*(a+)+ (?<n>\d)'", text)));
    }

    [Theory]
    [InlineData("2024-02-29T23:30:15.1234567Z", "2024-02-29T23:30:15.1234567Z")]
    [InlineData("2024-02-29 23:30:15,123456789", "2024-02-29T23:30:15.1234567Z")]
    [InlineData("2024/03/01 5:15:15 +0545", "2024-02-29T23:30:15Z")]
    [InlineData("1969-12-31T20:30-03", "1969-12-31T23:30:00Z")]
    [InlineData("[29/Feb/2024:20:00:15 -0330]", "2024-02-29T23:30:15Z")]
    [InlineData("2023-02-29 12:00:00", null)]
    [InlineData("2024-02-01 24:00:00", null)]
    [InlineData("2024-02-01 03:00:00 PM", null)]
    [InlineData("01/02/2024 12:00:00", null)]
    [InlineData("01/anF/2024:12:00:00", null)]
    public void A_date_is_exact_or_no_date(string text, string? instant) => Assert.Equal(
        instant is null ? null : DateTimeOffset.Parse(instant, CultureInfo.InvariantCulture).UtcTicks - DateTime.UnixEpoch.Ticks,
        Dates.TryRead(text, out long ticks) ? ticks : (long?)null);

    [Fact]
    public void Plain_decimals_are_read_and_packed_with_no_loss()
    {
        var random = new Random(1);
        var writer = new PackedNumbers.Writer();
        List<double> written = [0, -1.5, 1e300, 5e-324, 9007199254740993, double.PositiveInfinity];
        for (int i = 0; i < 50_000; i++)
        {
            string text = (random.NextDouble() * Math.Pow(10, random.Next(12)))
                .ToString($"F{i % 17}", CultureInfo.InvariantCulture);
            written.Add(double.Parse(text, CultureInfo.InvariantCulture));
            Assert.Equal(written[^1], Decimals.TryReadPlain(text, out double value, out _) ? value : written[^1]);
        }

        written.ForEach(writer.Add);
        var reader = new PackedNumbers.Reader([.. writer.Blocks.SelectMany(block => block.ToArray())], 0);
        Assert.Equal(written, written.ConvertAll(_ => reader.Next().High));
    }
}
