using System.Globalization;
using System.Text;
using System.Text.Json;
using Microsoft.VisualBasic.FileIO;
using Parquet;
using Parquet.Schema;

namespace DpsCluster.Reports.Tests;

public sealed class TypedExportTests
{
    [Theory]
    [MemberData(nameof(Sweeps.All), MemberType = typeof(Sweeps))]
    public void Json_lines_hold_the_cells_of_the_csv(string sweep)
    {
        var results = Sweeps.Compute(sweep);
        var csv = ReadCsv(results.As(".csv"));
        string[] lines = Encoding.UTF8.GetString(results.As(".jsonl")).Split('\n');

        Assert.Equal("", lines[^1]);
        Assert.Equal(csv.Count, lines.Length);
        foreach (var (line, cells) in lines.Zip(csv.Skip(1)))
        {
            var row = JsonElement.Parse(line).EnumerateObject().ToList();
            Assert.Equal(csv[0], row.Select(cell => cell.Name));
            Assert.Equal(cells, row.Select(cell =>
                AsCsv(cell.Value.ValueKind == JsonValueKind.Number ? cell.Value.GetDouble() : cell.Value.GetString())));
        }
    }

    [Theory]
    [MemberData(nameof(Sweeps.All), MemberType = typeof(Sweeps))]
    public async Task Parquet_holds_the_cells_of_the_csv(string sweep)
    {
        var results = Sweeps.Compute(sweep);
        var (fields, rows, _) = await ReadParquet(results.As(".parquet"));

        Assert.Equal(ReadCsv(results.As(".csv")), [[.. fields.Select(field => field.Name)], .. rows]);
    }

    [Fact]
    public async Task Parquet_is_written_in_row_groups_that_join_up()
    {
        var results = Computed.Of(
            $"sweep: {{load: {{from: 0.01, to: 1.1, count: 300}}, w: {{from: 1, to: 100, step: 1}}}}\n{Computed.Model}");
        var (_, rows, groups) = await ReadParquet(results.As(".parquet"));

        Assert.Equal(2, groups);
        Assert.Equal(Encoding.UTF8.GetString(results.As(".csv")).Split('\n')[1..^1].Select(Head),
            rows.Select(row => string.Join(',', row[..8])));

        static string Head(string line) => string.Join(',', line.Split(',')[..8]);
    }

    [Theory]
    [InlineData("at", "DOUBLE")]
    [InlineData("no rows", "DOUBLE")]
    [InlineData("joint", "BYTE_ARRAY")]
    public async Task Parquet_columns_are_typed(string sweep, string at)
    {
        await using var reader = await ParquetReader.CreateAsync(new MemoryStream(Sweeps.Compute(sweep).As(".parquet")));

        Assert.Equal(
            $"point:INT64 load:DOUBLE w:DOUBLE class:BYTE_ARRAY metric:BYTE_ARRAY at:{at} method:BYTE_ARRAY value:DOUBLE",
            string.Join(' ', reader.Metadata!.Schema[1..9].Select(column => $"{column.Name}:{column.Type}")));
    }

    [Fact]
    public void Json_numbers_are_numbers_and_absent_cells_are_null()
    {
        string first = Encoding.UTF8.GetString(Sweeps.Compute("one method").As(".jsonl")).Split('\n')[0];

        Assert.Matches(
            """^\{"point":0,"load":0\.3,"w":0\.25,"class":"web","metric":"mean_sojourn","at":null,"method":"exact","""
            + @"""value"":2\.\d+,""ci_low"":null,""ci_high"":null,""reference"":null,""rel_error"":null,""outlier"":null,"
            + @"""status"":""ok"",""note"":null}$",
            first);
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    [InlineData("sv-SE")]
    public void No_locale_and_no_second_run_changes_a_byte(string locale)
    {
        var usual = CultureInfo.CurrentCulture;
        string[] sweeps = ["without values", "at", "joint", "sampled"];
        byte[][] Export() =>
            [.. sweeps.Select(Sweeps.Compute)
                .SelectMany(results => ResultFormat.All.Select(format => results.As(format.Extension)))];
        byte[][] expected = Export();
        try
        {
            CultureInfo.CurrentCulture = new CultureInfo(locale);
            Assert.Equal("0,5", 0.5.ToString(CultureInfo.CurrentCulture));
            Assert.All(expected.Zip(Export()), pair => Assert.True(pair.Item1.AsSpan().SequenceEqual(pair.Item2)));
        }
        finally
        {
            CultureInfo.CurrentCulture = usual;
        }
    }

    private static string AsCsv(object? cell) =>
        cell is "" ? "empty text, which should be null" : Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "";

    private static List<string[]> ReadCsv(byte[] bytes)
    {
        using var parser = new TextFieldParser(new MemoryStream(bytes)) { Delimiters = [","], TrimWhiteSpace = false };
        List<string[]> rows = [];
        while (parser.ReadFields() is { } row)
        {
            rows.Add(row);
        }

        return rows;
    }

    private static async Task<(DataField[] Fields, List<string[]> Rows, int Groups)> ReadParquet(byte[] bytes)
    {
        await using var reader = await ParquetReader.CreateAsync(new MemoryStream(bytes));
        var fields = reader.Schema.DataFields;
        List<string[]> rows = [];
        for (int g = 0; g < reader.RowGroupCount; g++)
        {
            using var group = reader.OpenRowGroupReader(g);
            List<Array> columns = [];
            foreach (var field in fields)
            {
                columns.Add(await ReadColumn(group, field));
            }

            rows.AddRange(Enumerable.Range(0, (int)group.RowCount)
                .Select(row => columns.Select(column => AsCsv(column.GetValue(row))).ToArray()));
        }

        return (fields, rows, reader.RowGroupCount);
    }

    private static async Task<Array> ReadColumn(ParquetRowGroupReader group, DataField field)
    {
        if (field.ClrType == typeof(long))
        {
            long[] points = new long[group.RowCount];
            await group.ReadAsync<long>(field, points.AsMemory());
            return points;
        }

        if (field.ClrType == typeof(double))
        {
            double?[] numbers = new double?[group.RowCount];
            await group.ReadAsync<double>(field, numbers.AsMemory());
            return numbers;
        }

        string?[] texts = new string?[group.RowCount];
        await group.ReadAsync(field, texts.AsMemory());
        return texts;
    }
}
