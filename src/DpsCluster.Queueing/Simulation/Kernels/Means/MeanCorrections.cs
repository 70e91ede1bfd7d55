using System.Collections.Immutable;
using static DpsCluster.Queueing.Simulation.ClassTraffic;

namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// Which controls a run of means may use, and by how much its interval is widened. The kernels keep sums and no groups, so
/// where <see cref="PathTotal"/> has the jackknife these go by the model alone.
/// </summary>
internal sealed class MeanCorrections
{
    private readonly DpsModel _model;
    private readonly MinimumRunLength _length;
    private readonly ImmutableArray<ClassTraffic> _classes;
    private readonly double _forControls, _forWorkload;

    public MeanCorrections(DpsModel model, MinimumRunLength length)
    {
        (_model, _length, _classes) = (model, length, length.Classes);

        // The regression needs jobs that have shared the server, and a fair sample of the events that carry the controls'
        // variance.
        var arriving = model.Classes.Where(jobClass => jobClass.Rate > 0).ToArray();
        double batches = _classes.Max(traffic => traffic.ForBatches * traffic.Load / model.Load);
        double meetings = 5 * FairSample / (model.Load * model.BatchShare);
        _forControls = Math.Max(meetings, Math.Max(batches, ForMoment(arriving, 1)));
        _forWorkload = Math.Max(_forControls, ForMoment(arriving, 2));
    }

    /// <summary>
    /// A few long cycles carry much of the variance, which skews the estimate and lets the controls fit those cycles too well.
    /// Both errors fade as the run grows, and are larger under heavy tails. The constants are fitted.
    /// </summary>
    public double Widening(int classIndex, double jobs) =>
        1 + 0.1 * _length.ToSample(classIndex) / jobs + (jobs >= _forWorkload ? 0.22 : 0.4) * Math.Sqrt(_length.ToSettle / jobs);

    /// <summary>How many of the <see cref="MeanControls"/> a run of this length can use.</summary>
    public int UsableControls(double jobs) =>
        !(jobs >= _length.ToSettle && jobs >= _forControls) ? 0
        : jobs >= _forWorkload ? MeanControls.Count : MeanControls.Workload;

    /// <summary>
    /// A relative allowance for delays that the run has seen too seldom for its variance to show them: meetings with a rare
    /// class of huge jobs, or any meeting at all at a tiny load. Each is sized by its light-traffic order of magnitude.
    /// </summary>
    public double Unseen(int classIndex, double jobs, ReadOnlySpan<double> shareOfArea)
    {
        double bias = 0, variance = 0, time = jobs / _model.Load, lightest = _model.Classes.Min(jobClass => jobClass.Weight);
        for (int j = 0; j < _classes.Length; j++)
        {
            var other = _classes[j];
            if (other.Load == 0)
            {
                continue;
            }

            double effect, events;
            if (classIndex == Query.AllClasses)
            {
                // The class's own jobs, and what they do to a job of mean size.
                double own = jobs < other.ToSample ? Math.Max(shareOfArea[j], other.Load / _model.Load) : 0;
                effect = own + other.Load * (1 + 1 / other.Mean) * Math.Min(other.Burst, other.BatchWeight / lightest);
                events = time * other.BurstRate * (own > 0 ? 1 : Math.Min(1, _model.Load * (other.Burst + 1)));
            }
            else
            {
                var own = _classes[classIndex];
                double ratio = other.BatchWeight / _model.Classes[classIndex].Weight, overlap = other.Burst + own.Burst;
                effect = other.Load * (1 + own.Mean / other.Mean) * Math.Min(other.Burst / own.Mean, ratio);
                events = time * Math.Min(Math.Min(other.BurstRate, own.BurstRate), other.BurstRate * own.BurstRate * overlap);
            }

            if (events < FairSample || jobs < other.ToSample)
            {
                bias += effect;
                variance += effect * effect / events;
            }
        }

        // The jump chain ends a holding time at every arrival, so only arrivals during a class's own service make up its size.
        if (classIndex != Query.AllClasses && time * _classes[classIndex].Load * _model.Load is < FairSample and var arrivals)
        {
            double shortfall = _model.Load * _classes[classIndex].Burst;
            bias += shortfall;
            variance += shortfall * shortfall / arrivals;
        }

        return 2 * Math.Min(bias, Math.Sqrt(variance)) / (1 - _model.Load);
    }
}
