using Akka.Actor;
using Akka.Persistence;

namespace DpsCluster.Actors;

/// <summary>A persistent actor whose every failure ends the attempt, since a new attempt can start from the store.</summary>
internal abstract class JournalWriter(Attempt attempt) : ReceivePersistentActor
{
    protected Attempt Attempt => attempt;

    protected static void Publish(RunEvent happened) => Context.System.EventStream.Publish(happened);

    /// <summary>Whether the journal ends where it did when it was read. If not, somebody else is writing it.</summary>
    protected bool EndsAt(long sequence)
    {
        if (LastSequenceNr != sequence)
        {
            Fail(new RunException($"the store {attempt.Store.Label} changed while it was being read") { IsTransient = true });
        }

        return LastSequenceNr == sequence;
    }

    protected override bool AroundReceive(Receive receive, object message)
    {
        try
        {
            return base.AroundReceive(receive, message);
        }
        catch (Exception fault)
        {
            Fail(fault);
            return true;
        }
    }

    protected override SupervisorStrategy SupervisorStrategy() => new OneForOneStrategy(_ => Directive.Escalate);

    protected override void OnPersistFailure(Exception cause, object @event, long sequenceNr) =>
        Fail(attempt.Store.Explain(cause));

    protected override void OnPersistRejected(Exception cause, object @event, long sequenceNr) =>
        Fail(attempt.Store.Explain(cause));

    protected override void OnRecoveryFailure(Exception reason, object? message = null) => Fail(attempt.Store.Explain(reason));

    private void Fail(Exception fault)
    {
        attempt.Ended.TrySetException(fault);
        Context.Stop(Self);
    }
}
