namespace DpsCluster.Queueing.Exact;

/// <summary>The expansion of the renewal equations in the load: light traffic for any size law and any batches.</summary>
internal static class RenewalSeries
{
    /// <summary>
    /// The Taylor polynomial in the load, to order 1 or 2 and at the model's own load, of a class's mean sojourn time:
    /// given its size, or over all sizes if that is null.
    /// </summary>
    public static Answer Sojourn(DpsModel model, int jobClass, double? size, int order, CancellationToken cancel) =>
        Answer.Unsupported("not implemented");
}
