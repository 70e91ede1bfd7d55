using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>A confidence interval; both ends are NaN where there is none.</summary>
internal readonly record struct ConfidenceInterval(double Low, double High)
{
    public static ConfidenceInterval None => new(double.NaN, double.NaN);

    public bool Exists => !double.IsNaN(Low);
}

/// <summary>Every method's answers at one point. A sweep fills one instance again and again, so do not keep it.</summary>
internal sealed class PointResult
{
    private readonly int _firstSearched;

    public PointResult(Campaign campaign)
    {
        Campaign = campaign;
        Coordinates = new double[campaign.Grid.Axes.Length];
        Answers = new Answer[campaign.Methods.Length * campaign.Queries.Count];
        QueryCount = campaign.Queries.Count;
        ExactIndex = campaign.Methods.IndexOf(Methods.Exact);
        SimulationIndex = campaign.Methods.IndexOf(Methods.Simulation);
        Intervals = new ConfidenceInterval[SimulationIndex < 0 ? 0 : campaign.Queries.Count];
        _firstSearched = campaign.Grid.Axes.Count(axis => !axis.IsSearched);
    }

    public Campaign Campaign { get; }

    /// <summary>Its number in the grid. <see cref="MoveTo"/> sets the coordinates with it.</summary>
    public long Point { get; set; }

    public double[] Coordinates { get; }

    public Span<double> Searched => Coordinates.AsSpan(_firstSearched);

    public SearchOutcome Search { get; set; } = new(Status.Ok, null);

    /// <summary>Method by method, and within a method query by query.</summary>
    public Answer[] Answers { get; }

    /// <summary>The simulation's interval for each query; empty if the campaign does not simulate.</summary>
    public ConfidenceInterval[] Intervals { get; }

    /// <summary>The place of <c>exact</c> among the campaign's methods, or -1.</summary>
    public int ExactIndex { get; }

    /// <summary>The place of <c>simulation</c> among the campaign's methods, or -1.</summary>
    public int SimulationIndex { get; }

    public int QueryCount { get; }

    /// <summary>Whether the point has coordinates to build a model at: a search may find none.</summary>
    public bool IsPlaced => Search.Status is Status.Ok or Status.Imprecise;

    public Span<Answer> AnswersOf(int method) => Answers.AsSpan(method * QueryCount, QueryCount);

    /// <summary>Moves to a point of the grid. False if <c>where</c> drops it.</summary>
    public bool MoveTo(long point)
    {
        Point = point;
        return Campaign.Grid.Locate(point, Coordinates);
    }

    public Query[] Queries() => Campaign.Queries.Resolve(Coordinates, out _);

    /// <summary>The model here, or null and the reason why the point is invalid.</summary>
    public QueueModel? BuildModel(out Query[] queries, out string? fault)
    {
        queries = Campaign.Queries.Resolve(Coordinates, out fault);
        try
        {
            return fault is null ? Campaign.Model.Build(Coordinates) : null;
        }
        catch (ModelException invalid)
        {
            fault = invalid.Message;
            return null;
        }
    }

    /// <summary>Gives every row one status and no value.</summary>
    public void Mark(Status status, string? note)
    {
        Array.Fill(Answers, new Answer(status, double.NaN, note));
        Array.Fill(Intervals, ConfidenceInterval.None);
    }

    public PointResult Copy()
    {
        var copy = new PointResult(Campaign) { Point = Point, Search = Search };
        Coordinates.CopyTo(copy.Coordinates, 0);
        Answers.CopyTo(copy.Answers, 0);
        Intervals.CopyTo(copy.Intervals, 0);
        return copy;
    }
}
