namespace DpsCluster.Actors;

/// <summary>The sole right to write one campaign. The system releases it when its process dies.</summary>
internal interface ICampaignLock : IDisposable
{
    /// <summary>Throws a transient <see cref="RunException"/> if it has been lost.</summary>
    void Verify();
}
