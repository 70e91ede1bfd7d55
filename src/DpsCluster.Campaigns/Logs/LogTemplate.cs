using System.Collections.Immutable;
using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>One <c>log</c> block.</summary>
/// <param name="Owner">The class of all its rows; below 0 if it has a column of classes.</param>
internal sealed record LogSource(Place Place, Template<LogColumns> Columns, bool HasLatencies, int Owner);

/// <summary>The server on which latencies were measured, with a weight for each class.</summary>
internal sealed record MeasuredOn(Server Server, double[] Weights);

/// <summary>A model whose jobs come from logs.</summary>
/// <param name="load">Null if the times stay as they are.</param>
/// <param name="jobAxes">The coordinates on which the jobs themselves depend.</param>
internal sealed class LogTemplate(
    ImmutableArray<string> names, Expression[] weights, ServerTemplate server, Expression? load, LogSource[] sources,
    Template<MeasuredOn> measuredOn, ulong jobAxes)
    : ModelTemplate(names)
{
    /// <summary>Logs built at other coordinates are kept while they have so many jobs in all.</summary>
    private const int KeptJobs = 10_000_000;

    private readonly List<(double[] Key, JobLog Log)> _built = [];

    /// <summary>The rows that <c>missing: skip</c> drops at a point.</summary>
    public long SkippedRows(double[] coordinates) => sources.Sum(source => source.Columns.Build(coordinates).Skipped);

    public override QueueModel Build(ReadOnlySpan<double> coordinates)
    {
        double[] values = new double[weights.Length];
        for (int k = 0; k < values.Length; k++)
        {
            values[k] = Require.Positive($"class {ClassNames[k]}: weight", weights[k].Evaluate(coordinates));
        }

        return LogModel.Of(server.Build(coordinates), values, LogAt([.. coordinates]), load?.Evaluate(coordinates));
    }

    /// <summary>Warns of a load that times and sizes in different units would give.</summary>
    public void CheckUnits(double[] coordinates, Warnings warnings)
    {
        const string Remedy = "Its units may be mixed: dates are in seconds, so divide milliseconds by 1000.";
        var model = (LogModel)Build(coordinates);
        double measured = model.Log.Work.Sum() / model.Log.Span / measuredOn.Build(coordinates).Server.Cores;
        if (model.Log.Span > 0 && load is null && model.OfferedLoad is > 10 or < 1e-3)
        {
            warnings.Add(sources[0].Place, FormattableString.Invariant($"the log's load is {model.OfferedLoad:G3}. {Remedy}"));
        }
        else if (model.Log.Span > 0 && Array.TrueForAll(sources, source => source.HasLatencies) && measured is > 0.999 or < 1e-3)
        {
            string often = measured > 0.5 ? "never" : "nearly always";
            warnings.Add(sources[0].Place, $"by the log's latencies its server was {often} idle. {Remedy}");
        }
    }

    /// <summary>Warns of a pause that a stray timestamp or a second clock would give, since rates and loads count it.</summary>
    public void CheckSpan(double[] coordinates, Warnings warnings)
    {
        const int FewJobs = 50;
        double[] times = LogAt(coordinates).Times;
        for (int i = 1; i < times.Length && times.Length > FewJobs; i++)
        {
            if (times[i] - times[i - 1] > 0.9 * times[^1])
            {
                warnings.Add(sources[0].Place, FormattableString.Invariant(
                    $"most of the log's span is one pause of {times[i] - times[i - 1]:G3}, after {i} of {times.Length} jobs. ")
                    + "Rates and loads count it. If it comes of stray times, drop their rows by 'where'.");
            }
        }
    }

    private JobLog LogAt(double[] coordinates)
    {
        double[] key = [.. coordinates.Where((_, axis) => (jobAxes & Expression.Bit(axis)) != 0)];
        lock (_built)
        {
            if (_built.Find(built => built.Key.AsSpan().SequenceEqual(key)).Log is { } known)
            {
                return known;
            }

            while (_built.Sum(built => (long)built.Log.Times.Length + 10_000) > KeptJobs)
            {
                _built.RemoveAt(0);
            }

            _built.Add((key, Merge(coordinates)));
            return _built[^1].Log;
        }
    }

    /// <summary>All the logs on one clock. Those with latencies shared the server on which they were measured.</summary>
    private JobLog Merge(double[] coordinates)
    {
        var tables = Array.ConvertAll(sources, source => source.Columns.Build(coordinates));
        double origin = tables.Min(table => table.Origin(coordinates));
        var parts = sources.Zip(tables).ToLookup(part => part.First.HasLatencies, part => RowsOf(part.First, part.Second));
        List<Rows> all = [.. parts[false]];
        if (parts.Contains(true))
        {
            var (timed, (host, hostWeights)) = (Rows.InOrder([.. parts[true]]), measuredOn.Build(coordinates));
            SizeRecovery.Apply(timed.Times, timed.Amounts, timed.Classes, host, hostWeights);
            all.Add(timed);
        }

        return Rows.InOrder(all) is { Times.Length: > 0 } jobs
            ? new JobLog(jobs.Times, jobs.Amounts, jobs.Classes, weights.Length)
            : throw new ModelException("the log has no jobs. Loosen its 'where'");

        Rows RowsOf(LogSource source, LogColumns table)
        {
            var rows = new Rows(table.Times(coordinates, origin), table.Amounts(coordinates), new ushort[table.Rows]);
            int[] owners = [.. table.ClassNames.Select(name => ClassNames.IndexOf(LogReader.Match(name, table, ClassNames)))];
            int kept = 0;

            // A class that has a log of its own takes nothing from the model's.
            bool[] isReplaced = [.. owners.Select(k => Array.Exists(sources, other => other.Owner == k))];
            for (int row = 0; row < table.Rows; row++)
            {
                (rows.Times[kept], rows.Amounts[kept]) = (rows.Times[row], rows.Amounts[row]);
                rows.Classes[kept] = (ushort)(source.Owner >= 0 ? source.Owner : owners[table.Classes[row]]);
                kept += source.Owner >= 0 || !isReplaced[table.Classes[row]] ? 1 : 0;
            }

            return kept == table.Rows ? rows : new Rows(rows.Times[..kept], rows.Amounts[..kept], rows.Classes[..kept]);
        }
    }

    private sealed record Rows(double[] Times, double[] Amounts, ushort[] Classes)
    {
        public static Rows InOrder(List<Rows> parts)
        {
            var all = parts.Aggregate((first, second) => new Rows(
                [.. first.Times, .. second.Times], [.. first.Amounts, .. second.Amounts], [.. first.Classes, .. second.Classes]));
            JobLog.Sort(all.Times, all.Amounts, all.Classes);
            return all;
        }
    }
}
