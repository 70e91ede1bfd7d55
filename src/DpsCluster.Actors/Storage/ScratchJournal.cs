using System.Collections.Immutable;
using Akka.Actor;
using Akka.Persistence;
using Akka.Persistence.Journal;
using Google.Protobuf;

namespace DpsCluster.Actors;

/// <summary>The Akka.Persistence plugin that writes to a <see cref="ScratchStore"/>.</summary>
internal sealed class ScratchJournal : AsyncWriteJournal
{
    private readonly ScratchStore _store = Context.System.Settings.Setup.Get<ScratchStore.Handle>().Value.Store;

    public override Task<long> ReadHighestSequenceNrAsync(
        string persistenceId, long fromSequenceNr, CancellationToken cancellationToken) =>
        Task.FromResult(_store.LastSequence(persistenceId));

    public override Task ReplayMessagesAsync(
        IActorContext context, string persistenceId, long fromSequenceNr, long toSequenceNr, long max,
        Action<IPersistentRepresentation> recoveryCallback)
    {
        int most = (int)Math.Min(max, int.MaxValue);
        foreach (var (sequence, stored) in _store.Read(persistenceId, fromSequenceNr, toSequenceNr).Take(most))
        {
            recoveryCallback(new Persistent(stored, sequence, persistenceId));
        }

        return Task.CompletedTask;
    }

    protected override Task<IImmutableList<Exception>?> WriteMessagesAsync(
        IEnumerable<AtomicWrite> messages, CancellationToken cancellationToken)
    {
        foreach (var stored in messages.SelectMany(write => (IImmutableList<IPersistentRepresentation>)write.Payload))
        {
            _store.Append(stored.PersistenceId, (IMessage)stored.Payload);
        }

        return Task.FromResult<IImmutableList<Exception>?>(null);
    }

    protected override Task DeleteMessagesToAsync(string persistenceId, long toSequenceNr, CancellationToken cancellationToken) =>
        throw new NotSupportedException("dps never deletes an event");
}
