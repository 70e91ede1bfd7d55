using Akka.Actor;
using DpsCluster.Campaigns;

namespace DpsCluster.Actors;

/// <summary>
/// Attaches to a range what earlier runs stored for it. That reads the store or builds models, which the coordinator must
/// not wait for.
/// </summary>
internal sealed class ReuseLookup : ReceiveActor
{
    public ReuseLookup(Attempt attempt) => Receive<LookUpKnown>(asked =>
    {
        try
        {
            var range = asked.Assignment.Item.Range;
            var item = new WorkItem { Range = new PointRange(range) { Known = attempt.Reuse.Find(range) } };
            Sender.Tell(new KnownAttached(asked.Assignment with { Item = item }));
        }
        catch (Exception fault)
        {
            attempt.Ended.TrySetException(fault);
            Context.Stop(Self);
        }
    });
}
