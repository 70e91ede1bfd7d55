using Akka;
using Akka.Actor;
using DpsCluster.Campaigns;
using Google.Protobuf;
using Microsoft.Extensions.Logging;

namespace DpsCluster.Actors;

/// <summary>
/// The workers' one contact in the coordinating process. It checks their build, gives them the campaign, and passes
/// their work on. It outlives a coordinator, so workers stay while a run waits for its database.
/// </summary>
internal sealed class WorkerGateway : ReceiveActor
{
    /// <summary>The same in every release, so that a worker of another one can be told why it is turned away.</summary>
    public const string Name = "reception";

    private readonly string _campaignName;
    private readonly Lazy<byte[]> _text;
    private readonly IActorRef _membership;
    private readonly Dictionary<ulong, Peer> _peers = [];
    private readonly Dictionary<Address, Member> _members = [];
    private IActorRef _coordinator = ActorRefs.Nobody;

    public WorkerGateway(string campaignName, CampaignText text, bool clustered)
    {
        (_campaignName, _text) = (campaignName, new(text.ToByteArray));
        _membership = clustered ? Context.ActorOf(Props.Create(() => new Membership()), "membership") : ActorRefs.Nobody;

        Receive<RequestWork>(OnRequest);
        Receive<FetchCampaign>(fetch => From(fetch.Node)?.Link.Send(Chunk(fetch.Offset)));
        Receive<ItemComputed>(OnComputed);
        Receive<Fragment>(OnFragment);
        Receive<Leave>(OnLeave);
        Receive<Deliver>(deliver => _peers.GetValueOrDefault((ulong)deliver.Node.Value)?.Link.Send(deliver.Message));
        Receive<AttachCoordinator>(OnAttach);
        Receive<DismissWorkers>(OnDismiss);
        Receive<MemberArrived>(arrived => _members.TryAdd(arrived.Address, new Member()));
        Receive<MemberLost>(OnLost);
    }

    /// <summary>Without its membership it could not tell who is lost, so it stops too, and the run reports it.</summary>
    protected override SupervisorStrategy SupervisorStrategy() => new OneForOneStrategy(_ => Directive.Escalate);

    private void OnRequest(RequestWork request)
    {
        var address = Sender.Path.Address;
        Member? member = null;
        if (address.HasGlobalScope && !_members.TryGetValue(address, out member))
        {
            return;
        }

        if (request.Build != ToolBuild.Description)
        {
            TurnAway(request, member);
            return;
        }

        var newcomer = new Peer(address, new FragmentingLink(Sender, Self, request.Node, member is not null));
        if (_peers.TryAdd(request.Node, newcomer) && member is not null)
        {
            Notify($"worker {request.Name} joined with {request.Cores} {(request.Cores == 1 ? "core" : "cores")}");
        }

        var peer = From(request.Node)!;
        peer.LastRequest = request;
        peer.Link.Send(new Welcome { Campaign = _campaignName });
        if (request.Ready)
        {
            _coordinator.Tell(request);
        }
    }

    private void TurnAway(RequestWork request, Member? member)
    {
        string reason =
            $"the worker is {request.Build}, but the coordinator is {ToolBuild.Description}. Install one version on both";
        Sender.Tell(new TurnedAway { Reason = reason });
        if (member is { TurnedAway: false })
        {
            member.TurnedAway = true;
            Notify($"worker {request.Name} was turned away: {reason}", LogLevel.Warning);
        }
    }

    private void OnComputed(ItemComputed computed)
    {
        if (From(computed.Node) is not null)
        {
            _coordinator.Tell(computed);
        }
    }

    private void OnFragment(Fragment fragment)
    {
        if (From(fragment.Node)?.Link.Assemble(fragment) is ItemComputed computed)
        {
            _coordinator.Tell(computed);
        }
    }

    private void OnLeave(Leave leave)
    {
        Sender.Tell(new Dismissed());
        if (_peers.TryGetValue(leave.Node, out var peer))
        {
            Remove(leave.Node, clean: true);
            _members.Remove(peer.Address);
            _membership.Tell(new RemoveMember(peer.Address));
        }
    }

    private void OnLost(MemberLost lost)
    {
        _members.Remove(lost.Address);
        foreach (ulong node in _peers.Where(peer => peer.Value.Address == lost.Address).Select(peer => peer.Key).ToList())
        {
            Remove(node, clean: false);
        }
    }

    private void OnAttach(AttachCoordinator attach)
    {
        _coordinator = attach.Coordinator;
        foreach (var peer in _peers.Values.Where(peer => peer.LastRequest.Ready))
        {
            _coordinator.Tell(peer.LastRequest);
        }
    }

    private void OnDismiss(DismissWorkers dismiss)
    {
        foreach (var peer in _peers.Values)
        {
            peer.Link.Send(new Dismissed { CampaignFinished = dismiss.CampaignFinished });
        }

        Sender.Tell(Done.Instance);
        Become(() => Receive<RequestWork>(_ => Sender.Tell(new Dismissed { CampaignFinished = dismiss.CampaignFinished })));
    }

    private void Remove(ulong node, bool clean)
    {
        _peers.Remove(node, out var peer);
        _coordinator.Tell(new WorkerGone(new NodeId((long)node), clean));
        Notify(
            $"worker {peer!.LastRequest.Name} {(clean ? "left" : "was lost; its items go out again")}",
            clean ? LogLevel.Information : LogLevel.Warning);
    }

    private static void Notify(string text, LogLevel level = LogLevel.Information) =>
        Context.System.EventStream.Publish(new Notice(text, level));

    /// <summary>The worker that sent a message, if it is still admitted. Any message is a sign of life.</summary>
    private Peer? From(ulong node)
    {
        if (_peers.TryGetValue(node, out var peer))
        {
            _membership.Tell(new HeardFrom(peer.Address));
        }

        return peer;
    }

    private CampaignChunk Chunk(int offset)
    {
        var rest = _text.Value.AsSpan(Math.Clamp(offset, 0, _text.Value.Length));
        int length = Math.Min(rest.Length, FragmentingLink.MostBytes - 100);
        return new CampaignChunk { Offset = offset, Data = ByteString.CopyFrom(rest[..length]), Last = length == rest.Length };
    }

    private sealed record Peer(Address Address, FragmentingLink Link)
    {
        public RequestWork LastRequest { get; set; } = new();
    }

    private sealed class Member
    {
        public bool TurnedAway { get; set; }
    }
}
