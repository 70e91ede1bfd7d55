using Akka.Actor.Setup;
using Akka.Hosting;
using DpsCluster.Campaigns;
using Google.Protobuf;

namespace DpsCluster.Actors;

/// <summary>Journals that last as long as the process, for <c>solve</c>: the same actors run, and no database starts.</summary>
internal sealed class ScratchStore : Store
{
    private readonly Lock _gate = new();
    private readonly Spill _frames = new();
    private readonly Dictionary<string, List<(string Manifest, long Position)>> _journals = [];

    public override string Label => $"in {Path.GetTempPath()}";

    public override void Configure(AkkaConfigurationBuilder akka) => akka
        .AddSetup(new Handle(this))
        .AddHocon("akka.persistence.journal.plugin = akka.persistence.journal.scratch", HoconAddMode.Prepend);

    public override ICampaignLock TryLock(CampaignId campaign) => new Unshared();

    public override bool IsLocked(CampaignId campaign) => false;

    public override List<CampaignId> Campaigns() => [];

    public override long LastSequence(string journal)
    {
        lock (_gate)
        {
            return _journals.GetValueOrDefault(journal)?.Count ?? 0;
        }
    }

    public void Append(string journal, IMessage stored)
    {
        long position = _frames.Append(EventFrame.Wrap(stored));
        lock (_gate)
        {
            _journals.TryAdd(journal, []);
            _journals[journal].Add((Manifests.Events.NameOf(stored), position));
        }
    }

    public override void Dispose() => _frames.Dispose();

    protected override IEnumerable<(long Sequence, string Manifest, byte[] Frame)> Rows(string journal, long first, long last)
    {
        lock (_gate)
        {
            return _journals[journal].GetRange((int)first - 1, (int)(last - first + 1))
                .Select((row, index) => (first + index, row.Manifest, _frames.Read(row.Position, out _)));
        }
    }

    protected override RunException? Recognise(Exception fault) => fault is IOException
        ? new($"the results do not fit in {Path.GetTempPath()} ({fault.Message}). Free some space, or use dps run")
        : null;

    /// <summary>How the journal plugin finds its store.</summary>
    internal sealed class Handle(ScratchStore store) : Setup
    {
        public ScratchStore Store => store;
    }

    /// <summary>No other process can reach this store, so there is nothing to hold.</summary>
    private sealed class Unshared : ICampaignLock
    {
        public void Verify()
        {
        }

        public void Dispose()
        {
        }
    }
}
