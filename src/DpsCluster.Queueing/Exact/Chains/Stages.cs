namespace DpsCluster.Queueing.Exact;

/// <summary>The phases of a phase-type law that a job can reach; a single one if the law is exponential.</summary>
internal sealed class Stages
{
    public Stages(PhaseType written)
    {
        var law = written.IsExponential ? Exponential.FromMean(written.Mean) : written;
        if (law.Order > ChainCaps.Phases)
        {
            throw ChainCaps.Exceeded("phases", ChainCaps.Phases);
        }

        var reached = law.ReachablePhases();
        double[] remaining = law.MeanRemaining(), inPhase = law.MeanInPhase();
        MeanRemaining = [.. reached.Select(i => remaining[i])];
        MeanInPhase = [.. reached.Select(i => inPhase[i])];
        Initial = [.. reached.Select(i => law.Initial[i])];
        Exits = [.. reached.Select(i => law.ExitRates[i])];
        Moves = Matrix.Of(Count, Count, (i, j) => i == j ? 0 : law.Generator[reached[i] * law.Order + reached[j]]);
    }

    public int Count => Initial.Length;

    public double[] Initial { get; }

    public double[] Exits { get; }

    public double[] MeanRemaining { get; }

    public double[] MeanInPhase { get; }

    /// <summary>The rates between phases at full speed, with a zero diagonal.</summary>
    public Matrix Moves { get; }
}
