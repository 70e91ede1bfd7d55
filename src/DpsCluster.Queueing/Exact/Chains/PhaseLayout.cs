namespace DpsCluster.Queueing.Exact;

/// <summary>One coordinate of a chain's state: the jobs of one class in one phase.</summary>
/// <param name="Moves">The phases that a job goes on to, with their rates at full speed.</param>
/// <param name="Remaining">The mean work left in a job in this phase.</param>
/// <param name="Flow">Jobs offered to this phase per unit time.</param>
/// <param name="Key">What a job in this phase adds to a state's key.</param>
internal sealed record Phase(
    int Class,
    double Weight,
    double Initial,
    double Exit,
    (int To, double Rate)[] Moves,
    double Remaining,
    double Flow,
    ulong Key)
{
    public double Rate => Exit + Moves.Sum(move => move.Rate);
}

/// <summary>Stacks the phases of a model's classes.</summary>
internal static class PhaseLayout
{
    /// <summary>The phases of the classes that have arrivals, class by class.</summary>
    public static Phase[] Of(QueueModel model)
    {
        List<Phase> phases = [];
        foreach (var (k, jobClass) in model.Classes.Index().Where(entry => entry.Item.Rate > 0))
        {
            var stages = new Stages(jobClass.Size.Phases!);
            int first = phases.Count;
            if (first + stages.Count > ChainCaps.Phases)
            {
                throw ChainCaps.Exceeded("phases", ChainCaps.Phases);
            }

            for (int i = 0; i < stages.Count; i++)
            {
                double[] moves = stages.Moves.Row(i).ToArray();
                phases.Add(new Phase(
                    k,
                    jobClass.Weight,
                    stages.Initial[i],
                    stages.Exits[i],
                    [.. moves.Select((rate, j) => (first + j, rate)).Where(move => move.rate > 0)],
                    stages.MeanRemaining[i],
                    jobClass.Rate * stages.MeanInPhase[i] * (stages.Exits[i] + moves.Sum()),
                    Scramble(first + i)));
            }
        }

        return [.. phases];
    }

    /// <summary>A coordinate that belongs to no class, such as the length of a line or the phase of a stream.</summary>
    /// <param name="flow">How often it changes.</param>
    /// <param name="work">The mean work that each unit of it stands for.</param>
    public static Phase Counter(int index, double flow, double work) => index < ChainCaps.Phases
        ? new(Class: -1, Weight: 0, Initial: 0, Exit: 0, Moves: [], work, flow, Scramble(index))
        : throw ChainCaps.Exceeded("phases", ChainCaps.Phases);

    /// <summary>
    /// Keys add up, so a transition adds a constant to the key. With well-mixed 64-bit terms, the probability that two of the
    /// states within the caps share a key is below 1e-7.
    /// </summary>
    private static ulong Scramble(int phase) => System.IO.Hashing.XxHash3.HashToUInt64([(byte)phase]) | 1;
}
