namespace DpsCluster.Queueing.Simulation;

/// <summary>A job that is present. It keeps its slot in the event loop's table until it leaves.</summary>
internal struct Job
{
    public double Arrival, Size;

    /// <summary>The discipline's own, such as the reading of a service clock at which the job leaves.</summary>
    public double Finish;

    public int Class;

    /// <inheritdoc cref="Departure.Number"/>
    public int Number;
}
