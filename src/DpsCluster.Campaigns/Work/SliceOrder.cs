namespace DpsCluster.Campaigns;

/// <summary>One run whose slices are shared out.</summary>
/// <param name="Evaluation">The key of the search's evaluation that it serves; 0 if it serves the point's rows.</param>
internal readonly record struct RunId(long Point, UInt128 Evaluation, int Experiment);

internal sealed partial class SliceOrder
{
    public RunId Run => new(Point, Evaluation?.Key ?? 0, Experiment);
}
