using System.Security.Cryptography;
using System.Text;
using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>
/// Reads the logs of one campaign. A log is streamed from disk into an <see cref="Extract"/>, which alone is kept. Its numbers
/// always come from that, so they are the same where there is no disk.
/// </summary>
internal sealed class LogTables(ValueReader values, InputFiles files)
{
    /// <summary>The file, as a campaign names it, from which something that is kept under a key was taken.</summary>
    public static string FileOf(string key) =>
        key.LastIndexOf(" (extract ", StringComparison.Ordinal) is >= 0 and var end ? key[..end] : key;

    /// <param name="log">With <c>time</c> or <c>gap</c>, and <c>size</c> or <c>latency</c>.</param>
    public LogColumns Read(Section log, Node file)
    {
        var options = TableOptions.Read(log);
        string name = file.AsText("a file name");
        string prefix = $"{name} (extract {Digest($"{options.Identity}\0{log["class"]?.AsText("a column")}")}-";
        var (extract, uses) = files.HasDisk ? FromDisk(log, file, options, prefix) : FromStore(log, file, prefix);
        uses.Scope.Warn(files.Warnings, log.Node.Place);
        var (time, amount, cells) = (uses.Time, uses.Amount, uses.Scope.Cells);
        var timeCells = cells[..uses.TimeCells];
        values.RoughAxes |= (time.Formula.RoughAxes & time.Axes) | (amount.Formula.RoughAxes & amount.Axes);
        if (log["latency"] is not null && (time.Axes & ~amount.Axes) != 0)
        {
            files.Warnings.Add(time.Node.Place, "an axis changes the log's times before its sizes are recovered, so the measured "
                + "server keeps the same latencies. To change the traffic, give the model a 'load'.");
        }

        // The scan has checked each row, but an option such as --set may since have changed the expression.
        if (time.Axes == 0 && !(time.IsInstant && files.HasDisk))
        {
            values.Make(time.Node, 0, _ => Times([], 0));
        }

        if (amount.Axes == 0 && !files.HasDisk)
        {
            values.Make(amount.Node, 0, Amounts);
        }

        var (classNames, classes) = extract.Classes();
        return new LogColumns(
            extract.Rows, extract.Skipped, time.Axes | amount.Axes, Origin, Times, Amounts, classNames, classes);

        double Origin(ReadOnlySpan<double> axes) =>
            time.IsInstant && extract.Evaluate(time, timeCells, axes, mostRows: 1) is [>= Wide.Large and var first]
                ? Math.Floor(first)
                : 0;

        double[] Times(double[] axes, double origin) => time.IsInstant
            ? extract.Evaluate(time, timeCells, axes, origin)
            : Accumulate(extract.EvaluateGaps(time, timeCells, axes));

        double[] Amounts(ReadOnlySpan<double> axes) => extract.Evaluate(amount, cells, axes);
    }

    /// <summary>Turns gaps into times by a compensated sum, so that a million gaps of 0.1 end at 100,000.</summary>
    private static double[] Accumulate(double[] gaps)
    {
        double sum = 0, lost = 0, last = 0;
        foreach (ref double gap in gaps.AsSpan())
        {
            double next = sum + gap;
            lost += sum >= gap ? sum - next + gap : gap - next + sum;
            sum = next;
            gap = last = Math.Max(last, sum + lost);
        }

        return double.IsFinite(sum) ? gaps : throw Require.Refuse("the sum of the gaps", sum, "a finite number");
    }

    private static string Digest(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)), 0, 6);

    private (Extract, Uses) FromDisk(Section log, Node file, TableOptions options, string prefix)
    {
        var table = options.Open(files.Stream(file), values, log["time"], log["gap"], log["size"], log["latency"], log["class"]);
        var uses = Bind(log, table.Name, table.Names);
        var cells = uses.Scope.Cells;
        string used = string.Join('\0', cells.Select(cell => $"{cell.Column} {cell.Use} {cell.Text}"));
        string key = $"{prefix}{Digest($"{uses.GapCells} {used}")})";
        var classes = log["class"] is { } column ? new ClassColumn(table, column) : null;
        using var scan = new TableScan(table, options, cells, files.Warnings, classes);
        var extract = Extract.Take(scan, cells, classes, file, () =>
        {
            uses.Time.Check(scan, cells);
            uses.Amount.Check(scan, cells);
        }, uses.GapCells);

        // A file that is still being written may have grown since another class read it.
        return (new Extract(files.Keep(key, extract.Bytes, file), file), uses);
    }

    /// <summary>The extract that has just the cells in use; or one with more, if they have cost it no rows.</summary>
    private (Extract, Uses) FromStore(Section log, Node file, string prefix)
    {
        List<(Extract Extract, Uses Uses)> found = [];
        foreach (var (_, bytes) in files.Kept.Where(pair => pair.Key.StartsWith(prefix, StringComparison.Ordinal)))
        {
            var extract = new Extract(bytes, file);
            try
            {
                var uses = Bind(log, file.AsText("a file name"), extract.Names);
                var cells = uses.Scope.Cells;
                if (cells.All(extract.Cells.Contains) && (cells.Count == extract.Cells.Count || extract.Skipped == 0)
                    && (uses.Time.IsInstant || cells[..uses.GapCells].SequenceEqual(extract.Cells[..extract.GapCells])))
                {
                    found.Add((extract, uses));
                }
            }
            catch (InputException)
            {
                // It is an extract of other columns.
            }
        }

        var best = found.Count > 0
            ? found.MinBy(pair => (pair.Extract.Cells.Count - pair.Uses.Scope.Cells.Count, -pair.Extract.Cells.Count))
            : throw file.Error(
                $"the store has only the rows and columns of {file.Description} that the campaign used, and these are others. "
                + "Run the campaign from its file.");
        var first = new Place(file.AsText("a file name"), best.Extract.FirstSkipped, 1);
        TableScan.WarnOfSkipped(files.Warnings, first, best.Extract.Skipped, best.Extract.Rows);
        return best;
    }

    private Uses Bind(Section log, string file, IReadOnlyList<string?> names)
    {
        var scope = new ColumnScope(file, names, values);
        var time = Of(log["time"] is null ? "gap" : "time");
        int timeCells = scope.Cells.Count;
        return new Uses(scope, time, timeCells, Of(log["size"] is null ? "latency" : "size"));

        Quantity Of(string key) => new(key, log[key]!, scope.Formula(log[key]!), IsInstant: key == "time");
    }

    /// <param name="TimeCells">How many of the scope's first cells the time uses.</param>
    private sealed record Uses(ColumnScope Scope, Quantity Time, int TimeCells, Quantity Amount)
    {
        public int GapCells => Time.IsInstant ? 0 : TimeCells;
    }
}
