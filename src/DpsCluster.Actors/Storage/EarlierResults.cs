using DpsCluster.Campaigns;

namespace DpsCluster.Actors;

/// <summary>Reads what earlier runs stored under a name, for a run to reuse.</summary>
internal static class EarlierResults
{
    /// <summary>Indexes by value whatever a run could use for the points that it has still to do.</summary>
    public static ReuseIndex IndexForReuse(
        this StoredCampaign history, Campaign campaign, RunStarted run, ResultsState state, CancellationToken cancel)
    {
        var index = new ReuseIndex(campaign);
        if (!state.Ledger.Unsettled.Any() && (state.Ledger.IsComplete || !state.HasOtherRevisions))
        {
            return index.Seal();
        }

        bool usesSlices = campaign.Search is not null || campaign.Methods.Contains(Queueing.Methods.Simulation);
        var campaigns = new Dictionary<string, Campaign?> { [run.Revision] = campaign };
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
                if (!campaigns.TryGetValue(writer.Revision, out var earlier))
                {
                    earlier = campaigns[writer.Revision] = TryParse(history, writer);
                }

                if (earlier is not null)
                {
                    index.Add(earlier, writer.MethodRevisions, BlockReader.Read(block, new PointResult(earlier)));
                }
            }
        }

        return index.Seal();

        bool HasUnsettled(PointBlock block) =>
            block.Open.Select(open => open.Point).Concat(block.Failed).Any(state.Ledger.IsUnsettled);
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
