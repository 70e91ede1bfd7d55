using System.Collections.Immutable;
using DpsCluster.Campaigns;
using Google.Protobuf;

namespace DpsCluster.Actors;

/// <summary>What one node has contributed to a campaign.</summary>
/// <param name="Points">Points that it evaluated, those whose simulations went on included.</param>
/// <param name="Slices">Slices of long simulations, and the evaluations and rounds of long searches.</param>
/// <param name="Seconds">The time that its cores spent on them.</param>
internal readonly record struct NodeWork(long Points, long Slices, double Seconds);

/// <summary>What a journal holds of a revision other than the one being read.</summary>
/// <param name="Run">The first run of it that stored anything.</param>
internal sealed record OtherRevision(RunStarted Run, Ledger Ledger)
{
    /// <summary>The time that cores spent on its blocks.</summary>
    public double Seconds { get; set; }
}

/// <summary>The state that an aggregator's journal builds up, for one revision of the campaign.</summary>
/// <param name="run">Any run of that revision; its session's computed points are counted.</param>
internal sealed class ResultsState(RunStarted run)
{
    /// <summary>Counted as computed already, and tried again if the session reconnects to its database.</summary>
    private readonly HashSet<long> _failedHere = [];
    private readonly OrderedDictionary<string, OtherRevision> _others = [];

    public Ledger Ledger { get; } = run.NewLedger();

    public long LastSequence { get; private set; }

    /// <summary>The run that wrote the last event.</summary>
    public RunStarted? Writer { get; private set; }

    /// <summary>That run's latest forecast.</summary>
    public Outlook? Outlook { get; private set; }

    public ImmutableSortedDictionary<string, NodeWork> Nodes { get; private set; } =
        ImmutableSortedDictionary.Create<string, NodeWork>(StringComparer.Ordinal);

    public long Computed { get; private set; }

    /// <summary>The other revisions that the journal holds results of, in the order of their first.</summary>
    public IReadOnlyList<OtherRevision> OtherRevisions => _others.Values;

    /// <summary>Applies the <see cref="ResultsOpened"/> of a run. A run tries the failed points again.</summary>
    public void Open(long sequence, RunStarted writer)
    {
        (LastSequence, Writer, Outlook) = (sequence, writer, null);
        if (writer.Revision == run.Revision)
        {
            Ledger.ReopenFailed();
        }
    }

    /// <summary>Applies a result. False for one of another revision, and for a second copy, which changes nothing.</summary>
    public bool Apply(long sequence, IMessage stored)
    {
        LastSequence = sequence;
        if (Writer?.Revision != run.Revision)
        {
            EnterOther(Writer!, sequence, stored);
            return false;
        }

        Outlook = (stored as BlockStored)?.Outlook ?? (stored as SliceStored)?.Outlook ?? Outlook;
        switch (stored)
        {
            case BlockStored { Block: var block } result when Ledger.Add(block, sequence):
                if (Writer.Session == run.Session)
                {
                    Computed += block.Summary.Computed - (_failedHere.Remove(block.First) ? 1 : 0);
                    _failedHere.UnionWith(block.Failed);
                }

                int paused = block.Open.Count(open => open.Search is not null);
                Credit(result.Node, block.Count - block.Summary.Dropped - paused, paused, result.Seconds);
                return true;
            case SliceStored result:
                Credit(result.Node, 0, 1, result.Seconds);
                return true;
            default:
                return false;
        }
    }

    private void EnterOther(RunStarted writer, long sequence, IMessage stored)
    {
        if (!_others.TryGetValue(writer.Revision, out var other))
        {
            other = _others[writer.Revision] = new OtherRevision(writer, writer.NewLedger());
        }

        if (stored is BlockStored result && other.Ledger.Add(result.Block, sequence))
        {
            other.Seconds += result.Seconds;
        }
    }

    private void Credit(string node, long points, long slices, double seconds)
    {
        if (node.Length > 0)
        {
            var before = Nodes.GetValueOrDefault(node);
            Nodes = Nodes.SetItem(node, new NodeWork(before.Points + points, before.Slices + slices, before.Seconds + seconds));
        }
    }
}
