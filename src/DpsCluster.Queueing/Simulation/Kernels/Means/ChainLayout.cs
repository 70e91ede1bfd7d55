using MathNet.Numerics.LinearAlgebra;

namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// The events of the Markov chain that counts the jobs in each phase, with time in mean job sizes and the largest weight 1.
/// Rates are multiplied by the total weight W = Σ g_p n_p: an arrival's is then a multiple of W, and a move's of its n_p.
/// </summary>
internal sealed class ChainLayout
{
    /// <summary>The source of an event whose rate is a multiple of the total weight.</summary>
    public const int Outside = -1;

    public ChainLayout(DpsModel model)
    {
        double unit = model.Load / model.Rate, heaviest = model.Classes.Where(c => c.Rate > 0).Max(c => c.Weight);
        var entries = new int[model.Classes.Length];
        for (int k = 0; k < entries.Length; k++)
        {
            if (model.Classes[k] is { Rate: > 0 } jobClass)
            {
                entries[k] = Phases.Count + jobClass.Size.Phases!.Initial.IndexOfAnyExcept(0.0);
                AddClass(k, jobClass, jobClass.Weight / heaviest, unit, arrivesAlone: model.JointBatches.IsEmpty);
            }
        }

        foreach (var batch in model.JointBatches)
        {
            var changes = batch.Jobs.Select((jobs, k) => (entries[k], jobs)).Where(change => change.jobs > 0);
            Jumps.Add(new(Outside, batch.Rate * unit, [.. changes]));
            Count(batch.Rate * unit);
        }
    }

    public List<Phase> Phases { get; } = [];

    /// <summary>The events that no <see cref="Phase"/> holds.</summary>
    public List<Jump> Jumps { get; } = [];

    public List<DrawnBatch> DrawnBatches { get; } = [];

    /// <summary>Events per unit time in the long run, of all kinds and of the rarest.</summary>
    public double EventRate { get; private set; }

    /// <inheritdoc cref="EventRate"/>
    public double RarestEventRate { get; private set; } = double.PositiveInfinity;

    /// <summary>
    /// Whether the sizes are phase-type, with few enough phases, and each joint batch fixes the phases it starts in.
    /// </summary>
    public static bool Covers(DpsModel model)
    {
        var laws = model.Classes.Where(jobClass => jobClass.Rate > 0).Select(jobClass => jobClass.Size.Phases).ToArray();
        return laws.All(law => law is not null && (model.JointBatches.IsEmpty || HasOneEntry(law)))
            && laws.Sum(law => law!.Order) <= 128;
    }

    private static bool HasOneEntry(PhaseType law) => law.Initial.Count(0.0) == law.Order - 1;

    private void AddClass(int k, JobClass jobClass, double weight, double unit, bool arrivesAlone)
    {
        var law = jobClass.Size.Phases!;
        int first = Phases.Count, order = law.Order;
        double rate = jobClass.Rate * unit;
        var (occupancy, remaining) = Times(law, unit);
        for (int p = 0; p < order; p++)
        {
            // The phase itself holds its exit, or failing that its move to the next phase.
            bool exits = law.ExitRates[p] > 0;
            double leaving = law.ExitRates[p] * unit;
            for (int q = 0; q < order; q++)
            {
                double move = law.Generator[p * order + q] * unit;
                if (!exits && q == p + 1)
                {
                    leaving = move;
                }
                else if (q != p && move > 0)
                {
                    Jumps.Add(new(first + p, move * weight, [(first + p, -1), (first + q, 1)]));
                    Count(rate * occupancy[p] * move);
                }
            }

            double arriving = arrivesAlone && jobClass.Batch is null ? rate * law.Initial[p] : 0;
            Phases.Add(new(k, weight, arriving, leaving * weight, exits, remaining[p]));
            Count(arriving);
            Count(rate * occupancy[p] * leaving);
        }

        if (jobClass.Batch is { } batch)
        {
            int entry = first + law.Initial.IndexOfAnyExcept(0.0), size = (int)batch.Mean;
            Count(rate / batch.Mean);
            if (HasOneEntry(law) && batch.Tail(size) == 0 && size == batch.Mean)
            {
                Jumps.Add(new(Outside, rate / size, [(entry, size)]));
            }
            else
            {
                AliasTable? spread = HasOneEntry(law) ? null : new([.. law.Initial[(entry - first)..]]);
                DrawnBatches.Add(new(rate / batch.Mean, batch, entry, spread));
            }
        }
    }

    /// <summary>The mean time that a job spends in each phase, α (−T)⁻¹, and that it has left from each, (−T)⁻¹ 1.</summary>
    private static (double[] Occupancy, double[] Remaining) Times(PhaseType law, double unit)
    {
        if (law.Order == 1)
        {
            return ([law.Mean / unit], [law.Mean / unit]);
        }

        var times = (CreateMatrix.Dense(law.Order, law.Order, law.Generator.ToArray()) * -unit).Inverse();
        return ([.. times * CreateVector.Dense(law.Initial.ToArray())], [.. times.ColumnSums()]);
    }

    private void Count(double eventRate)
    {
        if (eventRate > 0)
        {
            EventRate += eventRate;
            RarestEventRate = Math.Min(RarestEventRate, eventRate);
        }
    }

    /// <param name="Arriving">The rate of single arrivals to the phase.</param>
    /// <param name="Leaving">
    /// The weight times the rate of leaving: out of the system if it <paramref name="Exits"/>, else to the next phase.
    /// </param>
    /// <param name="Remaining">The mean work that a job in it has left.</param>
    public readonly record struct Phase(int Class, double Weight, double Arriving, double Leaving, bool Exits, double Remaining);

    /// <param name="Source">The phase whose count multiplies the rate, or <see cref="Outside"/>.</param>
    public readonly record struct Jump(int Source, double Rate, (int Phase, int Jobs)[] Changes);

    /// <summary>
    /// Batches of random size, or whose jobs start in random phases: <paramref name="Entry"/> plus a pick of
    /// <paramref name="Spread"/>.
    /// </summary>
    public readonly record struct DrawnBatch(double Rate, BatchLaw Law, int Entry, AliasTable? Spread);
}
