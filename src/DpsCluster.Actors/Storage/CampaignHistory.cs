using Google.Protobuf;

namespace DpsCluster.Actors;

/// <summary>
/// The state that a coordinator's journal builds up: which campaigns a name has meant, and who was present last.
/// </summary>
internal sealed class CampaignHistory
{
    private readonly SortedList<long, RunStarted> _runs = [];
    private readonly Dictionary<string, long> _files = [];
    private readonly Dictionary<string, int> _present = [];

    public long LastSequence { get; private set; }

    /// <summary>The runs, by the sequence number of their start.</summary>
    public IReadOnlyDictionary<long, RunStarted> Runs => _runs;

    public RunStarted? Latest => _runs.Count > 0 ? _runs.GetValueAtIndex(_runs.Count - 1) : null;

    /// <summary>The sequence number at which each trace or point file is stored, by its digest.</summary>
    public IReadOnlyDictionary<string, long> Files => _files;

    /// <summary>The cores of each node that has joined the latest run and not left.</summary>
    public IReadOnlyDictionary<string, int> Present => _present;

    /// <summary>How many events the aggregator's journal is known to hold.</summary>
    public long PromisedResults { get; private set; }

    public void Apply(long sequence, IMessage stored)
    {
        LastSequence = sequence;
        switch (stored)
        {
            case FileStored file:
                _files[file.Digest] = sequence;
                break;
            case RunStarted run:
                _runs.Add(sequence, run);
                _present.Clear();
                break;
            case NodeJoined node:
                _present[node.Name] = node.Cores;
                break;
            case NodeLeft node:
                _present.Remove(node.Name);
                break;
            case RunEnded ended:
                PromisedResults = ended.LastResult;
                _present.Clear();
                break;
        }
    }
}
