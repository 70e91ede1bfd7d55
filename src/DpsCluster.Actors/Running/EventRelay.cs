using Akka;
using Akka.Actor;

namespace DpsCluster.Actors;

/// <summary>Passes a run's events to its observer, so that a slow observer holds up no other actor.</summary>
internal sealed class EventRelay : ReceiveActor
{
    public EventRelay(Action<RunEvent> observe)
    {
        Receive(observe);

        // The answer says that every event published before the question has been observed.
        Receive<Done>(done => Sender.Tell(done));
    }
}
