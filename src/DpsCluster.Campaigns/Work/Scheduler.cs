namespace DpsCluster.Campaigns;

/// <summary>A work item handed to a node, or taken back from it.</summary>
internal readonly record struct Assignment(NodeId Node, long ItemId, WorkItem Item);

/// <summary>One life of one worker process.</summary>
internal readonly record struct NodeId(long Value);

/// <summary>
/// Decides who computes what. An item stays open until its first result arrives, from whichever node; nodes hold at
/// most two items for each core. It has no clock and sends nothing, so that its rules can be tested alone.
/// </summary>
internal sealed class Scheduler
{
    /// <summary>An item whose node was lost this often is suspect: from then on it runs alone on its node.</summary>
    private const int LossesToSuspect = 2;

    /// <summary>A point or slice is a poison item once this many nodes were lost while they held nothing else.</summary>
    private const int LossesToPoison = 2;

    /// <summary>
    /// A suspect range that kills its node is cut into this many. Each cut costs a worker, and each piece a round trip.
    /// </summary>
    private const int Pieces = 256;

    /// <summary>Ranges are taken in turn at so many places spread over the grid, so that those begun are a fair sample.</summary>
    private const int Places = 256;

    /// <summary>So many long simulations go on side by side, so that their forecasts are a fair sample too.</summary>
    private const int SideBySide = 32;

    /// <summary>An item out this long is given to an idle node as well. Items are sized to a tenth of it.</summary>
    private static readonly TimeSpan Overdue = TimeSpan.FromSeconds(1);

    /// <summary>An item that its node has not reported for this long was lost on the way, or its result was.</summary>
    private static readonly TimeSpan LostAfter = TimeSpan.FromSeconds(5);

    private readonly RangeSet _points = new();
    private readonly Queue<Item> _waiting = new(), _laterSlices = new(), _suspects = new();
    private readonly HashSet<RunId> _runs = [];
    private readonly long[] _places;
    private readonly Dictionary<long, Item> _items = [];
    private readonly Dictionary<NodeId, Node> _nodes = [];
    private readonly ItemSizer _sizer = new();
    private long _nextId, _rangesTaken;

    /// <param name="firstId">Makes ids differ from those of an earlier scheduler, whose results may still arrive.</param>
    public Scheduler(IEnumerable<(long First, long Count)> ranges, IEnumerable<long> singlePoints, long firstId)
    {
        _nextId = firstId;
        foreach (var (first, count) in ranges)
        {
            _points.Add(first, count);
        }

        _places = [.. Spread.Over(_points.Ranges.Select(range => range.First + range.Count).LastOrDefault(1)).Take(Places)];
        foreach (long point in singlePoints)
        {
            _waiting.Enqueue(Create(new PointRange { First = point, Count = 1, Reopened = true }));
        }
    }

    public int Cores { get; private set; }

    /// <summary>Admits a node, or hears from one: what it should hold but does not goes out again.</summary>
    public void Report(NodeId id, int cores, IReadOnlyCollection<long> held, TimeSpan now)
    {
        if (_nodes.TryAdd(id, new Node(id, cores)))
        {
            Cores += cores;
        }

        var node = _nodes[id];
        node.LastReport = now;
        foreach (var (item, _) in node.Held.Where(pair => now - pair.Value > LostAfter && !held.Contains(pair.Key.Id)).ToList())
        {
            Release(node, item);
        }
    }

    /// <summary>Takes back a node's items. Returns the poison items, which kill their nodes, and closes them.</summary>
    public List<WorkItem> Remove(NodeId id, bool clean, TimeSpan now)
    {
        List<WorkItem> poison = [];
        if (!_nodes.Remove(id, out var node))
        {
            return poison;
        }

        Cores -= node.Cores;
        bool alone = node.Held.Count == 1;
        foreach (var item in node.Held.Keys.ToList())
        {
            // Nodes that die together are found out one by one, and that is one loss.
            if (!clean && (alone || !item.IsSuspect) && !(node.LastReport <= item.LastLoss))
            {
                (item.Losses, item.LastLoss) = (item.Losses + 1, now);
            }

            if (item.Losses > LossesToSuspect && item.Work.Range is { Count: > 1 } range)
            {
                Close(item);
                for (var rest = new RangeSet(range.First, range.Count); rest.Count > 0;)
                {
                    _suspects.Enqueue(Create(new WorkItem { Range = rest.Take((range.Count + Pieces - 1) / Pieces) }, item));
                }
            }
            else if (item.Losses >= LossesToSuspect + LossesToPoison)
            {
                Close(item);
                poison.Add(item.Work);
            }
            else
            {
                Release(node, item);
            }
        }

        return poison;
    }

    /// <summary>Takes the work that open points need.</summary>
    public void Order(IEnumerable<WorkItem> items)
    {
        foreach (var item in items)
        {
            if (item.Slice is { } slice)
            {
                _runs.Add(slice.Run);
            }

            (item.Slice?.Number > 0 ? _laterSlices : _waiting).Enqueue(Create(item));
        }
    }

    /// <summary>Closes the slices of a run that has ended. Returns what nodes should stop computing.</summary>
    public List<Assignment> Withdraw(RunId run)
    {
        _runs.Remove(run);
        return [.. _items.Values.Where(item => item.Work.Slice?.Run == run).ToList().SelectMany(Close)];
    }

    /// <summary>Closes an item with its first result. Null for a late copy, which changes nothing.</summary>
    /// <param name="others">What other nodes should stop computing.</param>
    public WorkItem? Complete(NodeId from, long itemId, WorkResult result, out List<Assignment> others)
    {
        others = [];
        if (!_items.TryGetValue(itemId, out var item))
        {
            return null;
        }

        others = Close(item).FindAll(held => held.Node != from);
        if (item.Work.Range is { } range)
        {
            _points.Add(range.First + result.Block.Count, range.Count - result.Block.Count);
            if (range is { Round: null, Reopened: false })
            {
                _sizer.Learn(result.Block, result.Seconds);
            }
        }

        return item.Work;
    }

    /// <summary>Hands out work to the nodes that have room: first an item for every core, then one in reserve.</summary>
    public List<Assignment> Assign(TimeSpan now)
    {
        List<Assignment> given = [];
        for (int depth = 1; depth <= 2; depth++)
        {
            foreach (var node in _nodes.Values)
            {
                while (node.Held.Count < depth * node.Cores && NextFor(node, now) is { } item)
                {
                    node.Held.Add(item, now);
                    item.Holders.Add(node);
                    item.LastIssued = now;
                    given.Add(new Assignment(node.Id, item.Id, item.Work));
                }
            }
        }

        return given;
    }

    private Item? NextFor(Node node, TimeSpan now)
    {
        if (node.Held.Count == 1 && node.Held.Keys.First().IsSuspect)
        {
            return null;
        }

        if (HasOpen(_suspects))
        {
            return node.Held.Count == 0 ? _suspects.Dequeue() : null;
        }

        // Beyond that sample slices go before new ranges, which bounds the number of open points.
        return HasOpen(_waiting) ? _waiting.Dequeue()
            : HasOpen(_laterSlices) && (_runs.Count >= SideBySide || _points.Count == 0) ? _laterSlices.Dequeue()
            : _points.Count > 0
                ? Create(_points.Take(_sizer.Next(_points.Count, Cores), _places[_rangesTaken++ % _places.Length]))
            : node.Held.Count < node.Cores ? Straggler(node, now)
            : null;
    }

    /// <summary>The longest overdue item of another node. Each further copy waits longer than the last.</summary>
    private Item? Straggler(Node idle, TimeSpan now)
    {
        Item? oldest = null;
        foreach (var item in _items.Values)
        {
            bool overdue = item.Holders.Count > 0 && now - item.LastIssued > Overdue * Math.Pow(4, item.Holders.Count - 1);
            if (overdue && !item.IsSuspect && !idle.Held.ContainsKey(item) && !(oldest?.LastIssued <= item.LastIssued))
            {
                oldest = item;
            }
        }

        return oldest;
    }

    /// <summary>Drops closed items from the head of a queue.</summary>
    private bool HasOpen(Queue<Item> queue)
    {
        while (queue.TryPeek(out var item) && !_items.ContainsKey(item.Id))
        {
            queue.Dequeue();
        }

        return queue.Count > 0;
    }

    private Item Create(PointRange range) => Create(new WorkItem { Range = range });

    /// <param name="suspect">The item that this is a piece of, if any.</param>
    private Item Create(WorkItem work, Item? suspect = null)
    {
        var item = new Item(_nextId++, work) { Losses = suspect is null ? 0 : LossesToSuspect, LastLoss = suspect?.LastLoss };
        _items.Add(item.Id, item);
        return item;
    }

    private void Release(Node node, Item item)
    {
        node.Held.Remove(item);
        item.Holders.Remove(node);
        if (item.Holders.Count == 0)
        {
            (item.IsSuspect ? _suspects : _waiting).Enqueue(item);
        }
    }

    private List<Assignment> Close(Item item)
    {
        _items.Remove(item.Id);
        item.Holders.ForEach(node => node.Held.Remove(item));
        return item.Holders.ConvertAll(node => new Assignment(node.Id, item.Id, item.Work));
    }

    private sealed class Item(long id, WorkItem work)
    {
        public long Id => id;

        public WorkItem Work => work;

        public List<Node> Holders { get; } = [];

        public TimeSpan LastIssued { get; set; }

        public int Losses { get; set; }

        public TimeSpan? LastLoss { get; set; }

        public bool IsSuspect => Losses >= LossesToSuspect;
    }

    private sealed class Node(NodeId id, int cores)
    {
        public NodeId Id => id;

        public int Cores => cores;

        public TimeSpan LastReport { get; set; }

        /// <summary>Its items, and when each was handed to it.</summary>
        public Dictionary<Item, TimeSpan> Held { get; } = [];
    }
}
