namespace DpsCluster.Campaigns;

/// <summary>The <c>simulation</c> block of a campaign, with its defaults.</summary>
/// <param name="Jobs">A fixed length, which sets <paramref name="Precision"/> and <paramref name="MaxJobs"/> aside.</param>
internal sealed record SimulationSettings(
    double Precision = 0.01, double Confidence = 0.95, long MaxJobs = 1_000_000_000, long? Jobs = null,
    bool ControlVariates = true)
{
    public long JobLimit => Jobs ?? MaxJobs;
}
