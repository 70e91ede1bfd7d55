using static System.FormattableString;

namespace DpsCluster.Campaigns;

/// <summary>Guesses whether a table is a log, a cdf, a histogram or a list of sizes, and its columns' roles.</summary>
internal sealed class TableGuess
{
    private const int MostClasses = 20, WorkloadFormatWidth = 18;

    private static readonly string[] TimeWords =
        ["time", "timestamp", "ts", "t", "start", "arrival", "arrived", "submit", "epoch"];
    private static readonly string[] GapWords = ["gap", "interarrival", "iat"];
    private static readonly string[] WorkWords = ["size", "cpu", "service", "work", "demand", "cost", "runtime"];
    private static readonly string[] LatencyWords = ["latency", "elapsed", "duration", "sojourn", "rt"];
    private static readonly string[] VolumeWords = ["bytes", "tokens", "length", "value"];
    private static readonly string[] ClassWords =
        ["class", "tenant", "label", "service", "endpoint", "group", "queue", "kind", "type", "method", "model", "user"];

    private readonly TableFile _table;
    private readonly List<ColumnProfile> _columns;

    public TableGuess(TableFile table)
    {
        (_table, _columns) = (table, ColumnProfile.Of(table));
        if (_columns.TrueForAll(column => column.Texts.Count == 0))
        {
            throw table.NoRows();
        }

        var numeric = _columns.FindAll(column => column.IsNumeric && column.Numbers.Max() > 0);
        var time = _columns.Find(column => column.IsDate) ?? numeric.Find(column => column.Has(GapWords))
            ?? numeric.Find(column => column.Has(TimeWords) && (column.Numbers.Min() > 1e9 || (column.Rising > 0.75
                && !numeric.Exists(other => other.IsCumulativeOf(column) || other.IsFrequencyOf(column)))));
        var others = numeric.FindAll(column => column != time && !column.IsSerial && !column.Has("status", "code", "port"));
        var size = new[] { WorkWords, LatencyWords, VolumeWords }.Select(words => others.Find(column => column.Has(words)))
            .FirstOrDefault(column => column is not null) ?? others.FirstOrDefault();
        if (table.Format == TableFormat.Prometheus)
        {
            GuessBuckets();
        }
        else if (table.Layout is { HasHeader: false, Separator: ' ' } && numeric.Count > 3
            && _columns.Count == WorkloadFormatWidth)
        {
            Add("time", "$2", "18 columns of numbers are the Standard Workload Format, in which column 2 is the submit time.");
            Add("size", "$4 * $5", "A job's size is its run time times its processors.");
            Add("where", "$4 >= 0 and $5 >= 0", "Rows with -1 for either are left out.");
            Notes.Add("The load is swept, since a job here uses one processor at a time.");
        }
        else if (time is not null && size is not null && time.Texts.Distinct().Count() > 1)
        {
            GuessLog(time, size);
        }
        else
        {
            GuessLaw(size ?? numeric.LastOrDefault() ?? throw table.HeaderPlace(0).Error(
                "no column holds sizes, as numbers above 0. For a log of another format, write a campaign with 'pattern'."));
        }
    }

    /// <summary>The size law; null for a log.</summary>
    public string? Law { get; private set; }

    /// <summary>Those of the law or the log, but for its file.</summary>
    public List<(string Key, string Value)> Keys { get; } = [];

    public List<string> Classes { get; } = [];

    /// <summary>Whether times and sizes are both known in seconds, so that the log has a load of its own.</summary>
    public bool HasUnits { get; private set; }

    public List<string> Notes { get; } = [];

    /// <summary>How many of a column's units make a second, if its cells or its name say so.</summary>
    private static double? PerSecond(ColumnProfile column) =>
        column.IsDate || column.Texts.Exists(text => char.IsLetter(text[^1]) && Numerals.IsNumberOrTime(text)) ? 1
        : column.Has("ms", "millis", "msec", "milliseconds") ? 1e3
        : column.Has("us", "\u00B5s", "micros", "usec", "microseconds") ? 1e6
        : column.Has("ns", "nanos", "nanoseconds") ? 1e9
        : column.Has("s", "sec", "secs", "seconds") ? 1
        : null;

    /// <summary>Likewise for a count from 1970 that falls between 2001 and 2096.</summary>
    private static double? EpochPerSecond(ColumnProfile time) =>
        new double?[] { 1, 1e3, 1e6, 1e9 }.FirstOrDefault(unit => time.Numbers[0] / unit is > 1e9 and < 4e9);

    private static string Divided(ColumnProfile column, double? by) =>
        by > 1 ? Invariant($"{column.Reference} / {by}") : column.Reference;

    private void Add(string key, string value, string note)
    {
        Keys.Add((key, value));
        Notes.Add(note);
    }

    private string Describe(ColumnProfile column) => _table.Describe(column.Index);

    private void GuessLog(ColumnProfile time, ColumnProfile size)
    {
        bool isGap = !time.IsDate && time.Has(GapWords), isJMeter = time.Name == "timeStamp" && size.Name == "elapsed";
        double? timeUnit = PerSecond(time) ?? EpochPerSecond(time), sizeUnit = isJMeter ? 1e3 : PerSecond(size);
        HasUnits = timeUnit is not null && sizeUnit is not null;
        bool isLatency = !size.Has(WorkWords) && size.Has(LatencyWords);
        Add(
            isGap ? "gap" : "time",
            Divided(time, HasUnits ? timeUnit : 1),
            $"It is a log, with {(isGap ? "the gaps between arrivals" : "the arrival times")} in {Describe(time)}. "
            + "If those are when jobs ended, subtract their latencies.");
        Add(isLatency && HasUnits ? "latency" : "size", Divided(size, HasUnits ? sizeUnit : 1), (isLatency, HasUnits) switch
        {
            (true, true) =>
                $"The latencies are in {Describe(size)}, taken as those of one equally shared core. For another server, "
                + "add to the log, say, measured_on: {discipline: gps, servers: 4, weights: {gold: 400, bulk: 100}}.",
            (true, false) =>
                $"The sizes are in {Describe(size)}. If it includes waiting, write 'latency', in the unit of 'time'.",
            _ => $"The sizes are in {Describe(size)}.",
        });
        Notes.Add(HasUnits
            ? "Times and sizes are turned into seconds, so the load is the log's own."
            : "The units are unknown, so the load is swept, and results are in the unit of the sizes.");
        var group = _columns.Where(column => column.Has(ClassWords) && column != size && column != time && !column.IsDate)
            .OrderBy(column => Array.FindIndex(ClassWords, word => column.Has(word)))
            .FirstOrDefault(column => column.Texts.Distinct().Count() is > 1 and <= MostClasses
                && column.Texts.TrueForAll(ModelReader.CanNameClass));
        if (group is not null)
        {
            Add("class", group.Reference, $"The classes are the values of {Describe(group)}, with equal weights.");
        }

        CheckRows(size, group, time);
    }

    private void GuessLaw(ColumnProfile size)
    {
        // Counts have all their digits, where a percentile is rounded.
        var cumulative = _columns.Where(column => column.IsCumulativeOf(size)).MaxBy(column => column.Has("count"));
        var weights = cumulative is null ? _columns.Find(column => column.IsFrequencyOf(size)) : null;
        Law = cumulative is null ? "empirical" : "cdf";
        Add("column", size.Reference, $"The sizes are in {Describe(size)}. Results are in their unit, unless you add 'scale'.");
        if (cumulative is not null)
        {
            Add("cumulative", cumulative.Reference, $"Their distribution function is in {Describe(cumulative)}.");
            Add("interpolation", "linear", "It is linear between the points. For only the listed sizes, write 'step'.");
        }
        else if (weights is not null)
        {
            Add("probabilities", weights.Reference, $"Their frequencies are in {Describe(weights)}.");
        }
        else
        {
            Notes.Add("Every row is equally likely.");
        }

        Notes.Add("No column holds arrival times, so arrivals are Poisson and the load is swept.");
        CheckRows(size, null, cumulative ?? weights ?? size);
    }

    private void GuessBuckets()
    {
        Law = "cdf";
        Notes.Add("It is a Prometheus histogram, read as linear within each bucket. Arrivals are Poisson and the load is swept.");
        using var rows = _table.Open();
        rows.MoveNext();
        var labels = _columns.Skip(2).Select(column => (Column: column, Text: rows[column.Index].ToString())).ToList();
        string[] tests = [.. labels.Where(label => label.Column.Texts.Count < _columns[0].Texts.Count
                || label.Column.Texts.Exists(text => text != label.Text))
            .Select(label =>
                $"{label.Column.Reference} == {(label.Text.Contains('\'') ? $"\"{label.Text}\"" : $"'{label.Text}'")}")];
        if (tests.Length > 0)
        {
            Add("where", string.Join(" and ", tests), "The file has several histograms, and the first is taken.");
        }

        double bound = 0;
        while (rows[0] is not "+Inf")
        {
            bound = _table.Number(rows, 0) ?? bound;
            if (!rows.MoveNext())
            {
                return;
            }
        }

        Add("max", Invariant($"{2 * bound}"), "The largest size is not in the file. 'max' is twice the last bound: set it.");
    }

    /// <summary>Reads every row, so that the campaign leaves out what it must, or is not written.</summary>
    private void CheckRows(ColumnProfile size, ColumnProfile? group, ColumnProfile other)
    {
        var classes = group is null
            ? null
            : new ClassColumn(_table, new ScalarNode(_table.HeaderPlace(group.Index), group.Reference));
        using var scan = new TableScan(
            _table, new TableOptions(SkipsMissing: true), [new(other.Index), new(size.Index)], new(), classes);
        int negative = 0;
        while (scan.MoveNext())
        {
            negative += scan.Cells.Coordinates[^1] < 0 ? 1 : 0;
        }

        if (scan.Skipped > 0)
        {
            Add("missing", "skip", $"{scan.Skipped} of {scan.Skipped + scan.Kept} rows lack a needed cell, and are left out.");
        }

        if (negative > 0)
        {
            Add("where", $"{size.Reference} >= 0", $"{negative} of {scan.Kept} rows have a negative size, and are left out.");
        }
        else if (classes?.Names.Count <= MostClasses)
        {
            Classes.AddRange(classes.Names.Order(StringComparer.Ordinal));
        }
    }
}
