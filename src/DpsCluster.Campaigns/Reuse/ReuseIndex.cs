using DpsCluster.Queueing;
using Google.Protobuf;

namespace DpsCluster.Campaigns;

/// <summary>
/// What earlier runs stored, found by position where the points are the same, and otherwise by value: answers by their model
/// and query, slices by their experiment, optima by their problem. Seal it after each earlier run, so that repeats take no
/// room; at the end one thread may ask for ranges and any for slices.
/// </summary>
internal sealed class ReuseIndex(Campaign campaign) : IDisposable
{
    private readonly AlignedResults _aligned = new(campaign);
    private readonly RecordIndex _index = new();
    private readonly CellWriter _cells = new();
    private readonly Dictionary<UInt128, AnswerLayout> _layouts = [];
    private readonly PointResult _point = new(campaign);
    private readonly BlockWriter _writer = new(campaign);
    private readonly Judge _judge = new(campaign, campaign.Threshold);
    private bool _anySlices;

    public bool IsEmpty => _aligned.IsEmpty && _index.Count == 0;

    /// <summary>Takes the revisions that can be read by position, and returns those that should be added by value.</summary>
    /// <param name="earlier">Oldest first.</param>
    /// <param name="load">Fetches the block at a location of a ledger.</param>
    public List<EarlierRevision> Align(IReadOnlyList<EarlierRevision> earlier, Func<long, PointBlock> load)
    {
        // Where every model must be built and every row stored anyway, the cheapest answers are not worth finding.
        bool computesAll = AlignedResults.HasOnlyFormulas(campaign) && AsksSomethingNew(earlier);
        List<EarlierRevision> rest = [];
        foreach (var revision in earlier.Reverse().Where(revision => !(computesAll && revision.IsQuickerToCompute)))
        {
            if (!_aligned.TryAdd(revision, load))
            {
                rest.Add(revision);
            }
        }

        return rest.FindAll(revision => !_aligned.Covers(revision.Reusable));
    }

    public void Add(Slice slice)
    {
        _index.Add(slice.Key, slice.ToByteArray());
        _anySlices = true;
    }

    /// <summary>Adds the points of an earlier revision of the campaign, or of this one.</summary>
    /// <param name="revisions">The <see cref="Revisions"/> when they were computed.</param>
    public void Add(Campaign earlier, IReadOnlyDictionary<string, int> revisions, IEnumerable<PointResult> points)
    {
        var layout = new AnswerLayout(earlier, Revisions.Reusable(earlier, revisions));
        var search = Revisions.Search.IsAmong(revisions) ? earlier.Search : null;
        foreach (var point in points.Where(point => point.Answers[0].Status != Status.Failed))
        {
            _layouts.TryAdd(layout.Identity, layout);
            if (point.IsPlaced)
            {
                AddAnswers(point, layout);
            }

            bool byFirst = point.Search.IsByFirst;
            if (search is not null
                && search.Goal.MethodsUsed(earlier, byFirst).All(method => Revisions.IsCurrent(method, revisions)))
            {
                _cells.Clear();
                _cells.WriteSearch(point);
                point.MoveTo(point.Point);
                _index.Add(search.Identify(earlier, point.Coordinates, byFirst), _cells.Written);
            }
        }
    }

    public ReuseIndex Seal()
    {
        _index.Seal();
        return this;
    }

    public Slice? FindSlice(UInt128 key) =>
        _anySlices && _index.TryFind(key, out var record) ? Slice.Parser.ParseFrom(record.Span) : null;

    /// <summary>What a worker need not compute in a range of the present campaign; null if nothing is stored at all.</summary>
    public PointBlock? Find(PointRange range)
    {
        if (IsEmpty)
        {
            return null;
        }

        using var aligned = _aligned.Read(range);
        _writer.Start(range.First);
        for (long point = range.First; point < range.First + range.Count; point++)
        {
            _point.Point = point;
            _point.Mark(Status.Failed, null);
            if ((_index.Count > 0 && _point.MoveTo(point) && TryFill()) | aligned.Fill(_point))
            {
                _writer.AddRecord(_point);
            }
        }

        return _writer.Finish(range.Count);
    }

    public void Dispose() => _index.Dispose();

    /// <summary>Whether the campaign asks for a metric by a method that no earlier one did, so that no point is done.</summary>
    private bool AsksSomethingNew(IEnumerable<EarlierRevision> earlier)
    {
        return Asked(campaign, campaign.Methods).Except(earlier.SelectMany(one => Asked(one.Campaign, one.Reusable))).Any();

        static IEnumerable<(Method, Metric)> Asked(Campaign by, IEnumerable<Method> methods) =>
            new PointResult(by).Queries().SelectMany(query => methods.Select(method => (method, query.Metric)));
    }

    /// <summary>An invalid point has no model, so it is known by its fault and its axes' values.</summary>
    private static UInt128 IdentifyInvalid(PointResult point, string? fault)
    {
        var fingerprint = new Fingerprint().Add(fault ?? "");
        var coordinates = point.Campaign.Grid.Axes.Zip(point.Coordinates);
        foreach (var (axis, at) in coordinates.OrderBy(pair => pair.First.Name, StringComparer.Ordinal))
        {
            _ = axis.IsLabelled ? fingerprint.Add(axis.Labels[(int)at]) : fingerprint.Add(at);
        }

        return fingerprint.Value;
    }

    private void AddAnswers(PointResult point, AnswerLayout layout)
    {
        if (point.BuildModel(out var queries, out string? fault) is { } model)
        {
            layout.Add(point, model.Identify(), queries, _index, _cells);
        }
        else
        {
            _index.Add(IdentifyInvalid(point, fault), []);
        }
    }

    private bool TryFill()
    {
        try
        {
            return Fill();
        }
        catch (Exception fault) when (fault is not IOException)
        {
            // The worker will meet the same fault, and fail this point alone.
            return false;
        }
    }

    private bool Fill()
    {
        if (campaign.Search is { } search)
        {
            if (!_index.TryFind(search.Identify(campaign, _point.Coordinates), out var optimum)
                && !_index.TryFind(search.Identify(campaign, _point.Coordinates, byFirst: false), out optimum))
            {
                return false;
            }

            new CellReader(optimum).ReadSearch(_point);
            if (!_point.IsPlaced)
            {
                return true;
            }
        }

        if (_point.BuildModel(out var queries, out string? fault) is not { } model)
        {
            return _index.TryFind(IdentifyInvalid(_point, fault), out _);
        }

        var identity = model.Identify();
        bool found = campaign.Search is not null;
        foreach (var layout in _layouts.Values)
        {
            found |= layout.Fill(_point, identity, queries, _index);
        }

        bool simulates = _point.SimulationIndex >= 0 && model.Instability is null;
        return (_anySlices && simulates && AddInlineSlices(model, queries)) | found;
    }

    /// <summary>Attaches the slices that a worker would run itself. The aggregator looks up later ones.</summary>
    private bool AddInlineSlices(QueueModel model, Query[] queries)
    {
        bool found = false;
        var simulation = new PointSimulation(_point, model, queries, _judge);
        foreach (var run in simulation.Runs)
        {
            while (!run.AtLimit && FindSlice(simulation.NextKey(run)) is { } slice)
            {
                found = true;
                if (!PointSimulation.RunsInline(run))
                {
                    break;
                }

                _writer.AddSlice(slice);
                simulation.Add(run, slice);
            }
        }

        return found;
    }
}
