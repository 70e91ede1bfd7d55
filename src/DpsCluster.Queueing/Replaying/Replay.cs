using System.Runtime.CompilerServices;
using DpsCluster.Queueing.Simulation;
using MathNet.Numerics.Statistics;

namespace DpsCluster.Queueing.Replaying;

/// <summary>
/// The metrics of a replayed log: those of its admitted jobs, and averages from the first arrival to the last departure.
/// </summary>
internal sealed class Replay
{
    private readonly LogModel _model;
    private readonly CountTimes? _counts;
    private readonly double[] _sojourns;
    private readonly Sums[] _sums;
    private readonly double _horizon;

    /// <summary>The sojourn times or slowdowns of the class that was last asked for a quantile or a tail.</summary>
    private (int Class, bool OfSlowdown, double[] Values) _sample = (-1, false, []);

    [MethodImpl(Compile.Hot)]
    private Replay(LogModel model, Query[] queries, CancellationToken cancel)
    {
        bool asksCounts = queries.Any(query =>
            query.Metric is Metric.JobsSecondMoment or Metric.JobsPmf or Metric.JobsTail or Metric.JointPmf);
        (_model, _counts) = (model, asksCounts ? new CountTimes(new int[model.Classes.Length], queries) : null);
        (_sojourns, _sums) = (LogPath.Sojourns(model, _counts, cancel), new Sums[model.Classes.Length]);
        var (times, sizes, classes) = (model.Log.Times, model.Log.Sizes, model.Log.Classes);
        for (int i = 0; i < times.Length; i++)
        {
            if (_sojourns[i] is >= 0 and var sojourn)
            {
                ref var sums = ref _sums[classes[i]];
                (sums.Jobs, sums.Sojourn, sums.Size) = (sums.Jobs + 1, sums.Sojourn + sojourn, sums.Size + sizes[i]);
                (sums.Positive, sums.Slowdown) =
                    sizes[i] > 0 ? (sums.Positive + 1, sums.Slowdown + sojourn / sizes[i]) : (sums.Positive, sums.Slowdown);
                _horizon = double.MaxNative(_horizon, model.Stretch * times[i] + sojourn);
            }
        }
    }

    public static void Solve(LogModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel)
    {
        Query[] asked = [.. queries];
        var replay = new Lazy<Replay>(() => new(model, asked, cancel));
        string? caveat = model.Caveat;
        foreach (int i in Enumerable.Range(0, asked.Length).OrderBy(i => (asked[i].Class, asked[i].Metric.IsSlowdown())))
        {
            cancel.ThrowIfCancellationRequested();
            answers[i] = asked[i].Metric is Metric.SojournGivenSize or Metric.SojournGivenSizeQuantile
                ? Answer.Unsupported("a log has no mean time for one size; 'dps jobs' gives each job's size and time")
                : replay.Value.Of(asked[i]) is var value && double.IsFinite(value) ? Answer.Ok(value, caveat)
                : Answer.Unsupported("the replay has no such job");
        }
    }

    private double Of(Query query)
    {
        double Sum(Func<Sums, double> part) => query.IsOverall ? _sums.Sum(part) : part(_sums[query.Class]);
        double offered = query.IsOverall ? _sojourns.Length : _model.Log.Jobs[query.Class];
        return query.Metric switch
        {
            Metric.MeanJobs => Sum(sums => sums.Sojourn) / _horizon,
            Metric.MeanSojourn => Sum(sums => sums.Sojourn) / Sum(sums => sums.Jobs),
            Metric.Blocking => (offered - Sum(sums => sums.Jobs)) / offered,
            Metric.FlowThroughput => Sum(sums => sums.Size) / Sum(sums => sums.Sojourn),
            Metric.Throughput => Sum(sums => sums.Jobs) / _horizon,
            Metric.MeanSlowdown => Sum(sums => sums.Slowdown) / Sum(sums => sums.Positive),
            Metric.SojournTail =>
                Sample(query).Count(time => time > query.At * (1 + SamplePath.Rounding)) / Sum(sums => sums.Jobs),

            // The least value that at least that share of the jobs do not exceed.
            Metric.SojournQuantile or Metric.SlowdownQuantile => Sample(query) is [_, ..] values
                ? ArrayStatistics.OrderStatisticInplace(values, (int)Math.Ceiling(query.At * values.Length * (1 - 1e-14)))
                : double.NaN,
            _ => _counts!.Integral(query) / _counts.Time,
        };
    }

    [MethodImpl(Compile.Hot)]
    private double[] Sample(Query query)
    {
        (int k, bool ofSlowdown) = (query.Class, query.Metric.IsSlowdown());
        if ((_sample.Class, _sample.OfSlowdown) != (k, ofSlowdown))
        {
            var (sizes, classes, sojourns) = (_model.Log.Sizes, _model.Log.Classes, _sojourns);
            double[] values = GC.AllocateUninitializedArray<double>((int)(ofSlowdown ? _sums[k].Positive : _sums[k].Jobs));
            for (int i = 0, count = 0; count < values.Length; i++)
            {
                // Every value is written, and kept only if it counts, so that there is no branch to mispredict.
                values[count] = ofSlowdown ? sojourns[i] / sizes[i] : sojourns[i];
                count += classes[i] == k & sojourns[i] >= 0 & (!ofSlowdown | sizes[i] > 0) ? 1 : 0;
            }

            _sample = (k, ofSlowdown, values);
        }

        return _sample.Values;
    }

    /// <summary>Over a class's admitted jobs. The slowdowns are those of the jobs of positive size.</summary>
    private struct Sums
    {
        public double Jobs, Sojourn, Size, Positive, Slowdown;
    }
}
