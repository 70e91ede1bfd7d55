namespace DpsCluster.Campaigns;

/// <summary>The points whose work is shared out: the evaluations of long searches, and the slices of long simulations.</summary>
/// <param name="findStored">The slice of a key, if an earlier run stored it.</param>
internal sealed class OpenPoints(Campaign campaign, Func<UInt128, Slice?> findStored)
{
    private readonly Judge _judge = new(campaign, campaign.Threshold);
    private readonly BlockWriter _writer = new(campaign);
    private readonly Dictionary<long, Entry> _simulating = [];
    private readonly Dictionary<long, OpenSearch> _searching = [];

    /// <summary>The cores at work, which sets how far ahead work is ordered.</summary>
    public int Cores { get; set; } = 1;

    /// <summary>The points that are open or not yet begun. While they outnumber the cores, a search keeps to one.</summary>
    public long Unfinished { get; set; }

    /// <summary>The open points' progress, in points.</summary>
    public double Progress => _searching.Values.Sum(search => search.Progress) + _simulating.Values.Sum(entry => entry.Progress);

    public int Count => _simulating.Count + _searching.Count;

    /// <summary>A forecast of the work that they still need, with slices at their experiments' nominal speeds.</summary>
    public double NominalSecondsLeft => _searching.Values.Sum(search => search.SecondsLeft)
        + _simulating.Values.Sum(entry => entry.Simulation.NominalSecondsLeft);

    /// <summary>The length of a slice that it <see cref="Wants"/>, at its experiment's nominal speed.</summary>
    public double NominalSeconds(SliceOrder order) => SimulationOf(order)!.NominalSeconds(order);

    /// <summary>Whether a result is still of use: false for a second copy of a slice, and once its run has ended.</summary>
    public bool Wants(WorkItem item) => item switch
    {
        { Slice: { } order } => SimulationOf(order)?.Wants(order) == true,
        { Evaluation: { } order } => _searching.GetValueOrDefault(order.Point)?.Wants(order) == true,
        _ => true,
    };

    /// <summary>Takes over the points that a block left open.</summary>
    public NextSteps Open(PointBlock block)
    {
        var steps = new NextSteps();
        _searching.Remove(block.First, out var search);
        if (block.Open.Count == 0)
        {
            return steps;
        }

        var open = block.Open.ToDictionary(point => point.Point);
        var fresh = Slice.ByKey(block.Slices);
        foreach (var point in BlockReader.Read(block, new PointResult(campaign)).Where(point => open.ContainsKey(point.Point)))
        {
            if (open[point.Point].Search is { } paused)
            {
                var next = _searching[point.Point] = search ?? new OpenSearch(point.Copy(), findStored);
                next.Open(paused, fresh);
                Advance(next, steps);
                continue;
            }

            var simulation = PointSimulation.At(point.Copy(), _judge);
            var subject = new SliceOrder { Point = point.Point, Searched = { point.Searched.ToArray() } };
            var entry = _simulating[point.Point] = new Entry(simulation, new SharedSimulation(simulation, subject, findStored))
            {
                Computed = open[point.Point].Computed,
                SearchProgress = search?.Progress ?? 0,
            };
            Advance(entry, steps, fresh);
        }

        return steps;
    }

    /// <summary>Takes the result of a slice or of a search's evaluation, or the reason why there is none.</summary>
    public NextSteps Add(WorkItem item, WorkResult result)
    {
        var steps = new NextSteps();
        if (!Wants(item))
        {
            return steps;
        }

        if ((item.Evaluation ?? item.Slice.Evaluation) is { } evaluation)
        {
            var search = _searching[evaluation.Point];
            search.Add(item, result, steps);
            Advance(search, steps);
        }
        else
        {
            var entry = _simulating[item.Slice.Point];
            entry.Computed |= result.Slice is not null;
            entry.Shared.Add(item.Slice, result);
            Advance(entry, steps);
        }

        return steps;
    }

    private SharedSimulation? SimulationOf(SliceOrder order) => order.Evaluation is null
        ? _simulating.GetValueOrDefault(order.Point)?.Shared
        : _searching.GetValueOrDefault(order.Point)?.SimulationOf(order.Evaluation);

    private void Advance(OpenSearch search, NextSteps steps) =>
        search.Advance(cores: (int)((Cores - 1) / Math.Max(Count, Unfinished)) + 1, steps);

    private void Advance(Entry entry, NextSteps steps, Dictionary<UInt128, Slice>? first = null)
    {
        var point = entry.Simulation.Point;
        entry.Shared.Advance(least: (Cores + Count - 1) / Count, most: 4 * Cores, steps, first);
        if (entry.Shared.HasEnded)
        {
            _simulating.Remove(point.Point);
            _writer.Start(point.Point);
            var writer = entry.Shared.Failure is { } failure
                ? _writer.AddFailed(point, failure)
                : _writer.AddSettled(point, entry.Computed);
            steps.Settled.Add(writer.Finish(1));
        }
    }

    private sealed record Entry(PointSimulation Simulation, SharedSimulation Shared)
    {
        public bool Computed { get; set; }

        /// <summary>The part of the point that its search stood for.</summary>
        public double SearchProgress { get; init; }

        public double Progress => 1 - (1 - SearchProgress) * Simulation.NominalSecondsLeft
            / (Simulation.NominalSeconds + Simulation.NominalSecondsLeft);
    }
}
