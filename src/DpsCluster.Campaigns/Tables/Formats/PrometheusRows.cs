namespace DpsCluster.Campaigns;

/// <summary>Buckets in Prometheus text: <c>name_bucket{le="0.5",label="a"} 120</c>. Labels are columns.</summary>
internal sealed class PrometheusRows(TableSource source, string[] names) : LineRows(source, names)
{
    private const string Bucket = "_bucket";

    public static string[] Names { get; } = ["le", "count", "metric"];

    public static bool IsRow(ReadOnlySpan<char> line) => line.IndexOf('{') is > 0 and var brace
        && line[..brace].Trim() is var name && name.EndsWith(Bucket) && !name.ContainsAny(' ', ',');

    protected override bool Split(ReadOnlySpan<char> line)
    {
        if (!IsRow(line))
        {
            return false;
        }

        int brace = line.IndexOf('{');
        Set(2, line[..brace].Trim()[..^Bucket.Length]);
        var rest = line[(brace + 1)..];
        while (rest is not ['}', ..] && rest.IndexOf('=') is > 0 and var sign)
        {
            int column = ColumnOf(rest[..sign].Trim());
            rest = rest[(sign + 1)..].TrimStart();
            var value = TakeField(ref rest);
            if (column is not (-1 or 1 or 2))
            {
                Set(column, value);
            }

            rest = rest.TrimStart(", ");
        }

        rest = rest is ['}', .. var after] ? after.Trim() : [];
        Set(1, TakeField(ref rest));
        Fault = this[0].IsEmpty || this[1].IsEmpty ? "is not a whole bucket, with 'le' and a count" : null;
        return true;
    }
}
