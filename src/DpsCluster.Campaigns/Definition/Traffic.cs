using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>How much traffic a class or a whole model has.</summary>
/// <param name="Key"><c>rate</c>, <c>load</c> or <c>share</c>.</param>
internal sealed record Traffic(string Key, Expression Amount)
{
    private readonly bool _isLoad = Key == "load";

    /// <summary>The batches per unit time of a process that is given no rate.</summary>
    public static double RateOf(ArrivalProcess process) => process.HasOwnRate
        ? process.Rate
        : throw new ModelException("only a map process has a rate of its own. Add a 'rate' or a 'load'");

    /// <summary>The arrivals per unit time, if each brings so much work for each server; for a share, the share.</summary>
    public double Rate(ReadOnlySpan<double> coordinates, double work)
    {
        double amount = Require.NonNegative(Key, Amount.Evaluate(coordinates));
        return _isLoad ? amount / work : amount;
    }
}
