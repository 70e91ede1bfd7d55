using DpsCluster.Campaigns;

namespace DpsCluster.Actors;

/// <summary>Reads what earlier runs stored under a name, for a run to reuse.</summary>
internal static class EarlierResults
{
    /// <summary>Finds whatever a run could use for the points that it has still to do.</summary>
    public static ReuseIndex IndexForReuse(
        this StoredCampaign history, Campaign campaign, RunStarted run, ResultsState state, CancellationToken cancel)
    {
        var index = new ReuseIndex(campaign);
        if (!state.Ledger.Unsettled.Any() && (state.Ledger.IsComplete || state.OtherRevisions.Count == 0))
        {
            return index.Seal();
        }

        bool usesSlices = campaign.Search is not null || campaign.Methods.Contains(Queueing.Methods.Simulation);
        var campaigns = index.Align(Parse(history, state, cancel), history.LoadBlock)
            .ToDictionary(earlier => earlier.Id, earlier => earlier.Campaign);
        if (state.Ledger.Unsettled.Any())
        {
            campaigns[run.Revision] = campaign;
        }

        if (campaigns.Count == 0 && !usesSlices)
        {
            return index.Seal();
        }

        foreach (var (_, writer, stored) in history.ReadResults(cancel))
        {
            if (stored is ResultsOpened)
            {
                index.Seal();
            }
            else if (stored is SliceStored { Slice: var slice } && usesSlices)
            {
                index.Add(slice);
            }
            else if (stored is BlockStored { Block: var block } && (writer.Revision != run.Revision || HasUnsettled(block)))
            {
                block.Slices.Where(_ => usesSlices).ToList().ForEach(index.Add);
                if (campaigns.TryGetValue(writer.Revision, out var earlier))
                {
                    index.Add(earlier, writer.MethodRevisions, BlockReader.Read(block, new PointResult(earlier)));
                }
            }
        }

        return index.Seal();

        bool HasUnsettled(PointBlock block) =>
            block.Open.Select(open => open.Point).Concat(block.Failed).Any(state.Ledger.IsUnsettled);
    }

    private static List<EarlierRevision> Parse(StoredCampaign history, ResultsState state, CancellationToken cancel)
    {
        List<EarlierRevision> parsed = [];
        foreach (var other in state.OtherRevisions)
        {
            cancel.ThrowIfCancellationRequested();
            if (TryParse(history, other.Run) is { } earlier)
            {
                parsed.Add(new(other.Run.Revision, earlier, other.Run.MethodRevisions, other.Ledger, other.Seconds));
            }
        }

        return parsed;
    }

    /// <summary>Null for a text that this version refuses; its results are then not reused.</summary>
    private static Campaign? TryParse(StoredCampaign history, RunStarted run)
    {
        try
        {
            return history.Parse(run);
        }
        catch (InputException)
        {
            return null;
        }
    }
}
