using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Exact;

/// <summary>
/// Mean sojourn times when every size is exponential or a mixture of exponentials, with any batches, allocating nothing.
/// Each phase is a class of its own in the <see cref="FayolleSystem"/>.
/// </summary>
internal readonly ref struct ExponentialMixture
{
    public const int MaxPhases = 2_000;

    private const int Rows = 6, StackSpace = 8 * Rows;

    private readonly DpsModel _model;

    // For each phase: c = g μ, its load, its share α of its class's jobs, and its sojourn time, which starts as S⁰.
    private readonly Span<double> _speeds, _loads, _shares, _sojourns;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ExponentialMixture(DpsModel model, int phases, Span<double> space)
    {
        _model = model;
        _speeds = space[..phases];
        _loads = space.Slice(phases, phases);
        _shares = space.Slice(2 * phases, phases);
        _sojourns = space.Slice(3 * phases, phases);
        int phase = 0;
        foreach (var jobClass in model.Classes)
        {
            if (model.HasExponentialSizes || jobClass.Size.IsExponential)
            {
                Set(phase++, jobClass, 1, jobClass.Size.Mean);
                continue;
            }

            var law = jobClass.Size.Phases!;
            for (int i = 0; i < law.Order; i++)
            {
                Set(phase++, jobClass, law.Initial[i], 1 / law.ExitRates[i]);
            }
        }

        if (!model.HasSingleArrivals)
        {
            AddCompanions();
        }
    }

    /// <summary>The number of phases in all, or 0 if the model is not of this kind or has too many.</summary>
    public static int CountPhases(DpsModel model)
    {
        if (model.HasExponentialSizes)
        {
            return model.Classes.Length;
        }

        int phases = 0;
        foreach (var jobClass in model.Classes)
        {
            if (!jobClass.Size.IsExponential && jobClass.Size.Phases is not { IsDiagonal: true })
            {
                return 0;
            }

            phases += PhasesOf(model, jobClass);
        }

        return phases <= MaxPhases ? phases : 0;
    }

    /// <summary>Each class's mean sojourn time.</summary>
    [SkipLocalsInit]
    public static void Exact(DpsModel model, int phases, Span<double> sojourns, CancellationToken cancel)
    {
        using var scratch = new Scratch(stackalloc double[StackSpace], Rows * phases);
        var mixture = new ExponentialMixture(model, phases, scratch.Values);
        FayolleSystem.Solve(mixture._speeds, mixture._loads, 1 - model.Load, mixture._sojourns, cancel);
        mixture.Gather(sojourns);
    }

    /// <summary>The Taylor polynomial in the load of each class's mean sojourn time.</summary>
    [SkipLocalsInit]
    public static void LightTraffic(DpsModel model, int phases, int order, Span<double> sojourns)
    {
        using var scratch = new Scratch(stackalloc double[StackSpace], Rows * phases);
        var mixture = new ExponentialMixture(model, phases, scratch.Values);
        var term = mixture._sojourns;
        for (int power = 0; power < order; power++)
        {
            var next = scratch.Values.Slice((4 + power % 2) * phases, phases);
            FayolleSystem.NextTerm(mixture._speeds, mixture._loads, term, next);
            for (int i = 0; i < next.Length; i++)
            {
                mixture._sojourns[i] += next[i];
            }

            term = next;
        }

        mixture.Gather(sojourns);
    }

    private static int PhasesOf(DpsModel model, JobClass jobClass) =>
        model.HasExponentialSizes || jobClass.Size.IsExponential ? 1 : jobClass.Size.Phases!.Order;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Set(int phase, JobClass jobClass, double share, double mean)
    {
        _speeds[phase] = jobClass.Weight / mean;
        _loads[phase] = jobClass.Rate * share * mean;
        _shares[phase] = share;
        _sojourns[phase] = mean;
    }

    /// <summary>A job in phase j that came in the same batch delays one in phase i by g_j / (c_i + c_j).</summary>
    private void AddCompanions()
    {
        var classes = _model.Classes;
        bool mixed = !_model.JointBatches.IsEmpty;
        for (int k = 0, from = 0, to; k < classes.Length; k++, from = to)
        {
            to = from + PhasesOf(_model, classes[k]);
            for (int other = mixed ? 0 : k, j = mixed ? 0 : from; other < (mixed ? classes.Length : k + 1); other++)
            {
                double weight = _model.Companions(k, other) * classes[other].Weight;
                for (int end = j + PhasesOf(_model, classes[other]); j < end; j++)
                {
                    for (int i = from; i < to; i++)
                    {
                        _sojourns[i] += weight * _shares[j] / (_speeds[i] + _speeds[j]);
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Gather(Span<double> sojourns)
    {
        for (int k = 0, phase = 0; k < sojourns.Length; k++)
        {
            double sum = 0;
            for (int end = phase + PhasesOf(_model, _model.Classes[k]); phase < end; phase++)
            {
                sum += _shares[phase] * _sojourns[phase];
            }

            sojourns[k] = sum;
        }
    }
}
