using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>One class of a model. Its faults name it.</summary>
/// <param name="Traffic">Null where joint batches, users or its process's own rate bring its jobs.</param>
internal sealed record ClassTemplate(
    string Name, Place Place, Template<SizeLaw> Size, Expression Weight, Traffic? Traffic, Template<BatchLaw>? Batch)
{
    /// <summary>The key under which a fault's <see cref="Exception.Data"/> holds the <see cref="Place"/> of its class.</summary>
    public const string PlaceKey = "place";

    public Template<ArrivalProcess>? Arrivals { get; init; }

    public Template<Population>? Population { get; init; }

    /// <summary>Its values at a point, where a load of 1 fills so many servers.</summary>
    public ClassValues Evaluate(ReadOnlySpan<double> coordinates, int servers = 1)
    {
        try
        {
            var size = Size.Build(coordinates);
            double weight = Require.Positive("weight", Weight.Evaluate(coordinates));
            var (batch, process) = (Batch?.Build(coordinates), Arrivals?.Build(coordinates));
            double rate = Traffic?.Rate(coordinates, size.Mean / servers)
                ?? (process is null ? 0 : Traffic.RateOf(process) * (batch?.Mean ?? 1));
            return new ClassValues(rate, size, weight, batch, process, Population?.Build(coordinates));
        }
        catch (ModelException fault)
        {
            throw new ModelException($"class {Name}: {fault.Message}") { Data = { [PlaceKey] = Place } };
        }
    }
}

/// <param name="Rate">The class's rate or, where the model gives the total, its share.</param>
internal readonly record struct ClassValues(
    double Rate, SizeLaw Size, double Weight, BatchLaw? Batch, ArrivalProcess? Process, Population? Population)
{
    public JobClass ToClass(double rateFactor = 1) => new(Rate * rateFactor, Size, Weight, Batch);
}
