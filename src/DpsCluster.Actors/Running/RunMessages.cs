using Akka.Actor;
using DpsCluster.Campaigns;
using Google.Protobuf;

namespace DpsCluster.Actors;

// Messages between the actors of the coordinating process. They never leave it.

/// <summary>To the gateway: send workers' reports to this coordinator from now on.</summary>
internal sealed record AttachCoordinator(IActorRef Coordinator);

/// <summary>To the gateway: pass a message to a worker.</summary>
internal sealed record Deliver(NodeId Node, IMessage Message);

/// <summary>To the gateway: tell every worker that the run is over. It answers with <see cref="Akka.Done"/>.</summary>
internal sealed record DismissWorkers(bool CampaignFinished);

/// <summary>To the coordinator: a worker that was at work has gone.</summary>
internal sealed record WorkerGone(NodeId Node, bool Clean);

/// <summary>To the coordinator, and from it to the aggregator: store what has arrived, and end.</summary>
internal sealed record StopRun;

/// <summary>To the reuse lookup: a range is about to go out.</summary>
internal sealed record LookUpKnown(Assignment Assignment);

/// <summary>From the reuse lookup: the range with what the store holds for it.</summary>
internal sealed record KnownAttached(Assignment Assignment);

/// <summary>To the aggregator.</summary>
internal sealed record StoreResult(WorkItem Item, WorkResult Result, string Node, int Cores);

/// <summary>From the aggregator: one result is durable, or was of no use; and what follows from it.</summary>
internal sealed record ResultHandled(NextSteps Steps);

/// <summary>From the aggregator: it will store nothing more.</summary>
internal sealed record ResultsClosed(long LastSequence);
