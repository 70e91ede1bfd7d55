using System.Globalization;
using DpsCluster.Queueing;

namespace DpsCluster.Actors;

/// <summary>The persistence ids of one campaign name. Names are hashed, so that they may be any text of any length.</summary>
internal readonly record struct CampaignId(ulong Hash)
{
    public const string HistoryPrefix = "dps-campaign-";

    public string History => $"{HistoryPrefix}{this}";

    public string Results => $"dps-results-{this}";

    public static CampaignId Of(string name) => new((ulong)new Fingerprint().Add(name).Value);

    public static CampaignId OfHistory(string history) =>
        new(ulong.Parse(history[HistoryPrefix.Length..], NumberStyles.HexNumber, null));

    public override string ToString() => $"{Hash:x16}";
}
