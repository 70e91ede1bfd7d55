namespace DpsCluster.Campaigns;

/// <summary>
/// Apache's and nginx's common and combined logs: <c>host ident user [time] "request" status bytes "referer" "agent"</c>.
/// Fields that a site has added after those are <c>extra1</c>, <c>extra2</c> and so on.
/// </summary>
internal sealed class AccessLogRows(TableSource source, string[] names) : LineRows(source, names)
{
    private const int Method = 4, Path = 5, Host = 6, Referer = 7, MostExtras = 20;

    private static readonly string[] Extras = [.. Enumerable.Range(1, MostExtras).Select(number => $"extra{number}")];

    private bool _hasAgent, _hadAgent;

    public static string[] Names { get; } = ["time", "request", "status", "bytes", "method", "path", "host", "referer", "agent"];

    public static bool IsRow(ReadOnlySpan<char> line) =>
        FindTime(line) is var (start, end) && Dates.TryRead(line[start..end], out _);

    public override void Warn(Warnings warnings)
    {
        if (_hadAgent && !_hasAgent)
        {
            warnings.Add(PlaceOf(0), ShortLastRow);
        }
    }

    protected override bool Split(ReadOnlySpan<char> line)
    {
        if (FindTime(line) is not var (start, end))
        {
            Fault = "is not a whole line of an access log";
            return true;
        }

        var rest = line[(end + 2)..].TrimEnd();
        var request = TakeField(ref rest);
        Set(0, line[start..end]);
        Set(1, request);
        Set(2, TakeField(ref rest));
        Set(3, TakeField(ref rest));
        Fault = this[2] is not ("-" or [>= '0' and <= '9', _, _]) || this[3].IsEmpty
            ? "is not a whole line of an access log"
            : null;
        (_hadAgent, _hasAgent) = (_hasAgent, !rest.IsEmpty);
        Set(Method, TakeField(ref request));
        var target = TakeField(ref request);
        Set(Path, target.IndexOf('?') is >= 0 and var query ? target[..query] : target);
        Set(Host, TakeField(ref line));
        for (int column = Referer; column < Names.Length && rest is ['"', ..]; column++)
        {
            Set(column, TakeField(ref rest));
        }

        for (int i = 0; i < MostExtras && !rest.IsEmpty && ColumnOf(Extras[i]) is >= 0 and var column; i++)
        {
            Set(column, TakeField(ref rest));
        }

        return true;
    }

    private static (int Start, int End)? FindTime(ReadOnlySpan<char> line) =>
        line.IndexOf("] \"") is > 0 and var end && line[..end].LastIndexOf(" [") is > 0 and var start ? (start + 2, end) : null;
}
