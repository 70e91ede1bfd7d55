using DpsCluster.Queueing;
using DpsCluster.Queueing.Simulation;

namespace DpsCluster.Campaigns;

/// <summary>The simulations of one point's rows. They go on beyond the precision asked while a verdict is undecided.</summary>
internal sealed class PointSimulation : SimulationRuns
{
    /// <summary>An undecided verdict is given up at this fraction of the precision.</summary>
    private const double VerdictPrecision = 0.25;

    private readonly Judge _judge;

    /// <param name="point">A point with a stable model, whose other methods have answered.</param>
    public PointSimulation(PointResult point, QueueModel model, Query[] queries, Judge judge)
        : base(point.Campaign.Simulation, point.Campaign.Seed)
    {
        (Point, _judge) = (point, judge);
        var answers = point.AnswersOf(point.SimulationIndex);
        Plan(model, queries, answers, point.Intervals);
        Methods.Simulation.Complete(model, queries, answers);
        for (int i = 0; i < answers.Length; i++)
        {
            point.Intervals[i] = answers[i].HasValue ? point.Intervals[i] : ConfidenceInterval.None;
        }
    }

    public PointResult Point { get; }

    /// <summary>For a point whose coordinates are set and are known to give a stable model.</summary>
    public static PointSimulation At(PointResult point, Judge judge) =>
        new(point, point.Campaign.Model.Build(point.Coordinates), point.Queries(), judge);

    protected override void Record(int query, Answer answer, ConfidenceInterval interval) =>
        (Point.AnswersOf(Point.SimulationIndex)[query], Point.Intervals[query]) = (answer, interval);

    protected override double PrecisionOf(int query, Estimate estimate) =>
        estimate.Meets(Settings.Precision) && estimate.Status == IntervalStatus.Valid && IsUndecided(query)
            ? Settings.Precision * VerdictPrecision
            : Settings.Precision;

    private bool IsUndecided(int query)
    {
        for (int method = 0; method < Point.Campaign.Methods.Length; method++)
        {
            if (_judge.Of(Point, method, query) is { Outlier: Verdict.Undecided } judgement
                && judgement.Reference == Point.SimulationIndex)
            {
                return true;
            }
        }

        return false;
    }
}
