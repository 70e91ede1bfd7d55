using System.IO.Hashing;
using System.Runtime.InteropServices;
using static System.FormattableString;

namespace DpsCluster.Queueing;

/// <summary>Recorded jobs, to replay on any server. Immutable, and shared by all the models that replay it.</summary>
public sealed class JobLog
{
    private readonly Lazy<UInt128> _identity;
    private readonly Lazy<Empirical?[]> _laws;
    private readonly Lazy<int[][]> _rows;

    /// <summary>Takes over the arrays, whose jobs are in order of arrival.</summary>
    internal JobLog(double[] times, double[] sizes, ushort[] classes, int classCount)
    {
        (Times, Sizes, Classes, Jobs, Work) = (times, sizes, classes, new int[classCount], new double[classCount]);
        TimeRounding = 4e-16 * Math.Max(Math.Abs(times[0]), Math.Abs(times[^1]));
        double first = times[0];
        for (int i = 0; i < times.Length; i++)
        {
            times[i] -= first;
            Jobs[classes[i]]++;
            Work[classes[i]] += sizes[i];
            double gap = i > 0 ? times[i] - times[i - 1] : double.PositiveInfinity;
            (Ties, Resolution) = gap > 0 ? (Ties, Math.Min(Resolution, gap)) : (Ties + 1, Resolution);
        }

        Require.NonNegative("the log's span", Span);
        if (Require.Positive("the sum of the log's sizes", Work.Sum()) > Limits.LogWork)
        {
            throw Require.Refuse("the sum of the log's sizes", Work.Sum(), Invariant($"at most {Limits.LogWork}"));
        }

        _identity = new(() => new Fingerprint().Add(times).Add(sizes)
            .AddKey(XxHash128.HashToUInt128(MemoryMarshal.AsBytes(classes.AsSpan()))).Value);
        _rows = new(RowsByClass);
        _laws = new(() =>
            [.. Work.Select((work, k) => work > 0 ? Empirical.FromValues(RowsOf(k).Select(row => sizes[row])) : null)]);
    }

    /// <summary>Ascending from 0.</summary>
    internal double[] Times { get; }

    internal double[] Sizes { get; }

    internal ushort[] Classes { get; }

    /// <summary>The number of each class's jobs.</summary>
    internal int[] Jobs { get; }

    /// <summary>The sum of each class's sizes.</summary>
    internal double[] Work { get; }

    /// <summary>The last arrival less the first.</summary>
    internal double Span => Times[^1];

    /// <summary>The jobs that come at the same time as the one before.</summary>
    internal int Ties { get; }

    /// <summary>The least gap above 0.</summary>
    internal double Resolution { get; } = double.PositiveInfinity;

    /// <summary>What the times may have lost as doubles, before they were counted from the first.</summary>
    internal double TimeRounding { get; }

    internal UInt128 Identity => _identity.Value;

    /// <summary>Each class's sizes as a law; null if they are all 0.</summary>
    internal IReadOnlyList<Empirical?> Laws => _laws.Value;

    /// <summary>A log of jobs whose sizes are known.</summary>
    /// <param name="jobs">
    /// In any order; those of one time keep theirs. Classes count from 0. Sizes are 0 or more, in the unit of the times.
    /// </param>
    /// <param name="classes">The number of classes. Some may have no jobs.</param>
    public static JobLog FromSizes(IEnumerable<(double Time, int Class, double Size)> jobs, int classes)
    {
        var (times, sizes, owners) = InOrder(jobs, "size", classes);
        return new(times, sizes, owners, classes);
    }

    /// <summary>A log whose sizes are recovered from latencies, as the service that each job had while it was present.</summary>
    /// <param name="jobs">As for <see cref="FromSizes"/>, with the time from arrival to departure in place of the size.</param>
    /// <param name="measuredOn">The server that gave the latencies: dps or gps, with no concurrency or limit.</param>
    /// <param name="weights">Each class's weight on that server.</param>
    /// <param name="cancellationToken">Stops a long computation.</param>
    public static JobLog FromLatencies(
        IEnumerable<(double Time, int Class, double Latency)> jobs, Server measuredOn, IEnumerable<double> weights,
        CancellationToken cancellationToken = default)
    {
        if (measuredOn is not { Discipline: Discipline.Dps or Discipline.Gps, Concurrency: null, Limit: null })
        {
            throw new ModelException("sizes can be recovered only from a dps or gps server with no concurrency or limit");
        }

        double[] given = Array.ConvertAll(Require.Copy(weights), weight => Require.Positive("weight", weight));
        var (times, amounts, owners) = InOrder(jobs, "latency", given.Length);
        SizeRecovery.Apply(times, amounts, owners, measuredOn, given, cancellationToken);
        return new(times, amounts, owners, given.Length);
    }

    /// <summary>The model that replays the jobs at their own times. <c>Methods.Exact</c> solves it.</summary>
    /// <param name="server">Its cores, discipline and bounds.</param>
    /// <param name="weights">One for each class.</param>
    public QueueModel On(Server server, IEnumerable<double> weights) => LogModel.Of(server, OneEach(weights), this);

    /// <summary>The model that replays the jobs with their times stretched to a load.</summary>
    /// <param name="server">Its cores, discipline and bounds.</param>
    /// <param name="weights">One for each class.</param>
    /// <param name="load">The work per unit time and core, above 0.</param>
    public QueueModel On(Server server, IEnumerable<double> weights, double load) =>
        LogModel.Of(server, OneEach(weights), this, load);

    /// <summary>The places of a class's jobs, ascending.</summary>
    internal int[] RowsOf(int jobClass) => _rows.Value[jobClass];

    /// <summary>Puts jobs in order of arrival, in place. Those of one time keep their order.</summary>
    internal static void Sort(double[] times, double[] amounts, ushort[] classes)
    {
        int inOrder = 1;
        while (inOrder < times.Length && times[inOrder - 1] <= times[inOrder])
        {
            inOrder++;
        }

        if (inOrder >= times.Length)
        {
            return;
        }

        int[] order = [.. Enumerable.Range(0, times.Length)];
        Array.Sort(times, order);
        for (int start = 0, end = 1; end <= times.Length; end++)
        {
            if (end == times.Length || times[end] != times[start])
            {
                order.AsSpan(start..end).Sort();
                start = end;
            }
        }

        Array.ConvertAll(order, row => amounts[row]).CopyTo(amounts, 0);
        Array.ConvertAll(order, row => classes[row]).CopyTo(classes, 0);
    }

    private static (double[] Times, double[] Amounts, ushort[] Classes) InOrder(
        IEnumerable<(double Time, int Class, double Amount)> jobs, string amount, int classes)
    {
        Require.Between("the number of classes", classes, 1, Limits.Classes);
        var rows = Require.Copy(jobs);
        Require.Positive("the number of jobs", rows.Length);
        double[] times = Array.ConvertAll(
            rows, row => double.IsFinite(row.Time) ? row.Time : throw Require.Refuse("a job's time", row.Time, "finite"));
        string name = $"a job's {amount}";

        // Abs turns −0 into 0.
        double[] amounts = Array.ConvertAll(rows, row => Math.Abs(Require.NonNegative(name, row.Amount)));
        ushort[] owners = Array.ConvertAll(rows, row => (ushort)Require.Between("a job's class", row.Class, 0, classes - 1));
        Sort(times, amounts, owners);
        return (times, amounts, owners);
    }

    private double[] OneEach(IEnumerable<double> weights) => Require.Copy(weights) is var given && given.Length == Jobs.Length
        ? given
        : throw Require.Refuse("the number of weights", given.Length, Invariant($"{Jobs.Length}, one for each class"));

    private int[][] RowsByClass()
    {
        int[][] rows = Array.ConvertAll(Jobs, jobs => new int[jobs]);
        int[] filled = new int[Jobs.Length];
        for (int row = 0; row < Classes.Length; row++)
        {
            rows[Classes[row]][filled[Classes[row]]++] = row;
        }

        return rows;
    }
}
