using static System.FormattableString;

namespace DpsCluster.Queueing.Exact;

/// <summary>
/// Every class's phases, stacked, in virtual time. A job in phase i counts for its mean remaining size h_i, so vectors
/// hold work and not jobs. In these units A = diag(g)(T + 1aᵀ) is the sub-generator of a Markov chain, with exit rates
/// (1 − ρ) g_i / h_i, and every moment is a sum of positive terms.
/// </summary>
internal sealed class PhaseSpace
{
    public const int MaxPhases = 1_024;

    /// <summary>
    /// No digit of a sojourn time tells this load from 0, so a class with less is solved as if it had this much.
    /// </summary>
    private const double LeastLoad = 1e-50;

    /// <summary>Keeps every product within a double's range, and the number of doublings below 140.</summary>
    private const double MaxMagnitude = 1e50, MaxStiffness = 1e40, MaxWeightRatio = 1e30;

    private readonly int[] _firstPhases;

    /// <summary>diag(g) T.</summary>
    private readonly Matrix _moves;

    private PhaseSpace(DpsModel model, int phases, CancellationToken cancel)
    {
        Model = model;
        _firstPhases = new int[model.Classes.Length + 1];
        _moves = new Matrix(phases);
        (Weights, Remaining, Speeds) = (new double[phases], new double[phases], new double[phases]);
        (Brought, Arriving, InService) = (new double[phases], new double[phases], new double[phases]);
        double leastLoad = LeastLoad / WeightRatio(model);
        Rates = [.. model.Classes.Select(jobClass => Math.Max(jobClass.Rate, leastLoad / jobClass.Size.Mean))];
        for (int k = 0; k < model.Classes.Length; k++)
        {
            cancel.ThrowIfCancellationRequested();
            AddClass(k);
        }
    }

    public DpsModel Model { get; }

    public int Order => _moves.Rows;

    /// <summary>λ_k for each class, raised to a trace where it is 0.</summary>
    public double[] Rates { get; }

    /// <summary>g_i.</summary>
    public double[] Weights { get; }

    /// <summary>h = −T⁻¹1.</summary>
    public double[] Remaining { get; }

    /// <summary>γ_i = g_i / h_i.</summary>
    public double[] Speeds { get; }

    /// <summary>α_i h_i: the work that one job of the phase's class brings.</summary>
    public double[] Brought { get; }

    /// <summary>a_i h_i, which sums to ρ.</summary>
    public double[] Arriving { get; }

    /// <summary>u_i h_i, with u = −T⁻ᵀa the fraction of the server that each phase takes.</summary>
    public double[] InService { get; }

    /// <summary>The model's phases, or null with the reason why there are none to work with.</summary>
    public static PhaseSpace? Of(DpsModel model, CancellationToken cancel, out string refusal)
    {
        if (!model.HasPhaseTypeSizes)
        {
            refusal = "the moment equations need phase-type sizes";
            return null;
        }

        int phases = model.Classes.Sum(jobClass => jobClass.Size.Phases!.Order);
        if (phases > MaxPhases)
        {
            refusal = TooManyPhases(phases, MaxPhases);
            return null;
        }

        refusal = "the sizes or weights are too extreme, or too far apart, for double precision";
        var space = new PhaseSpace(model, phases, cancel);
        return space.IsWithinRange() ? space : null;
    }

    public static string TooManyPhases(int phases, int most) =>
        Invariant($"the size laws have {phases} phases in all, and the moment equations take at most {most} for this metric");

    public Range PhasesOf(int jobClass) => _firstPhases[jobClass].._firstPhases[jobClass + 1];

    /// <summary>The chain A: work that is served is replaced, with probability ρ, by work that arrived meanwhile.</summary>
    public AbsorbingChain WithArrivals()
    {
        var rates = _moves.Copy();
        rates.AddOuter(Speeds, Arriving);
        return new AbsorbingChain(rates, Vectors.Scaled(1 - Model.Load, Speeds));
    }

    /// <summary>
    /// The chain A cut off after some generations of arrivals, each with its own copy of the phases. One generation is diag(g) T.
    /// </summary>
    public AbsorbingChain Generations(int count)
    {
        var rates = new Matrix(count * Order);
        double[] exits = new double[count * Order];
        for (int state = 0; state < exits.Length; state++)
        {
            int phase = state % Order, first = state - phase;
            bool isLast = first + Order == exits.Length;
            _moves.Row(phase).CopyTo(rates.Row(state)[first..]);
            exits[state] = isLast ? Speeds[phase] : (1 - Model.Load) * Speeds[phase];
            if (!isLast)
            {
                Vectors.AddScaled(rates.Row(state).Slice(first + Order, Order), Speeds[phase], Arriving);
            }
        }

        return new AbsorbingChain(rates, exits);
    }

    /// <summary>κ_j α: the work of the other jobs in the batch of a job of this class.</summary>
    public double[] Companions(int jobClass)
    {
        double[] work = new double[Order];
        for (int other = 0; other < Rates.Length; other++)
        {
            Vectors.AddScaled(work.AsSpan(PhasesOf(other)), Model.Companions(jobClass, other), Brought.AsSpan(PhasesOf(other)));
        }

        return work;
    }

    /// <summary>F_ij = f α_i α_j.</summary>
    public Matrix Pairs()
    {
        var pairs = new Matrix(Order);
        for (int k = 0; k < Rates.Length && !Model.HasSingleArrivals; k++)
        {
            double[] companions = Companions(k);
            for (int i = _firstPhases[k]; i < _firstPhases[k + 1]; i++)
            {
                Vectors.AddScaled(pairs.Row(i), Arriving[i], companions);
            }
        }

        return pairs;
    }

    /// <summary>Adds a xᵀ + x aᵀ to a matrix, and returns it.</summary>
    public Matrix AddMeetings(Matrix matrix, double[] work)
    {
        matrix.AddOuter(Arriving, work);
        matrix.AddOuter(work, Arriving);
        return matrix;
    }

    /// <summary>u + Rg: the mean work in each phase, from the solution R of a Lyapunov equation.</summary>
    public double[] Work(Matrix solution)
    {
        double[] work = solution.Times(Speeds);
        Vectors.AddScaled(work, 1, InService);
        return work;
    }

    /// <summary>A class's mean sojourn time, by Little's law, from the mean work in each phase.</summary>
    public double Sojourn(int jobClass, double[] work)
    {
        double jobs = 0;
        for (int i = _firstPhases[jobClass]; i < _firstPhases[jobClass + 1]; i++)
        {
            jobs += work[i] / Remaining[i];
        }

        return jobs / Rates[jobClass];
    }

    private static double WeightRatio(DpsModel model) => model.Classes.Max(c => c.Weight) / model.Classes.Min(c => c.Weight);

    private void AddClass(int k)
    {
        var law = Model.Classes[k].Size.Phases!;
        double weight = Model.Classes[k].Weight;
        int first = _firstPhases[k];
        _firstPhases[k + 1] = first + law.Order;

        double[] remaining = law.MeanRemaining(), inPhase = law.MeanInPhase();
        remaining.CopyTo(Remaining, first);
        var generator = law.Generator;
        for (int i = 0; i < law.Order; i++)
        {
            Weights[first + i] = weight;
            Speeds[first + i] = weight / remaining[i];
            Brought[first + i] = law.Initial[i] * remaining[i];
            Arriving[first + i] = Rates[k] * Brought[first + i];
            InService[first + i] = Rates[k] * inPhase[i] * remaining[i];
            for (int j = 0; j < law.Order; j++)
            {
                _moves[first + i, first + j] = Speeds[first + i] * generator[i * law.Order + j] * remaining[j];
            }
        }
    }

    private bool IsWithinRange() =>
        Remaining.Concat(Weights).All(value => value is > 1 / MaxMagnitude and < MaxMagnitude)
        && WeightRatio(Model) <= MaxWeightRatio
        && Enumerable.Range(0, Order).Max(i => -_moves[i, i]) <= MaxStiffness * (1 - Model.Load) * Speeds.Min();
}
