namespace DpsCluster.Queueing.Exact;

/// <summary>
/// A model's chain solved on ever larger sets of states, ending with all of them if there is a limit. The rungs depend on the
/// model alone, so the rung that answers a query does not depend on the other queries.
/// </summary>
/// <remarks>
/// The rates depend on the direction of the count vector n but not its length, so ln P(n) grows in proportion to n: the
/// states that matter at a precision ε^s are those that matter at ε, stretched by s. Each rung trims the one before to the
/// states that matter and stretches it. That is only a guess at a good set; the error bound holds for any.
/// </remarks>
internal sealed class TruncationLadder(DpsModel model, CancellationToken cancel) : ILadder
{
    /// <summary>A chain of so few states is solved whole at once.</summary>
    private const int Small = 10_000;
    private const int MostRungs = 40;

    /// <summary>The values of −log10 of the missing probability that the rungs aim at.</summary>
    private static readonly int[] Aims = [5, 11, 14, 18, 24, 32, 42, 56, 75, 100, 135, 180, 277];

    private Phase[]? _phases;
    private int _rungs;
    private bool _truncating = true;

    /// <summary>The power of the stretch by which the number of states grew last.</summary>
    private double _dimension = 1;

    /// <summary>What trimming may add to the missing probability, as a multiple of it; lowered if a rung gains little.</summary>
    private double _trimming = 3;

    public SteadyState? Rung { get; private set; }

    private Phase[] Phases => _phases ??= PhaseLayout.Of(model);

    private int Cap => ChainCaps.StatesOf(Phases.Length);

    private double WholeSize => model.Limit is { } limit ? StateSpace.SizeUpTo(Phases.Length, limit) : double.PositiveInfinity;

    /// <summary>The digits to aim at, from a rung that has so many.</summary>
    public static int AimAfter(double digits) => Aims.FirstOrDefault(next => next > digits + 1.5, Aims[^1]);

    public bool MayReach(double jobs) => Rung is null || WholeSize <= Cap || MayStretch(jobs / Rung.Space.Top);

    /// <summary>Whether a later rung may miss a probability as small as 10^−digits, and in any case 1e-3.</summary>
    public bool MayMissOnly(double digits) =>
        Rung is null || WholeSize <= Cap || MayStretch((Math.Max(digits, 3) + 1) / (1 - Math.Log10(Math.Min(Rung.Missing, 0.1))));

    SolvedChain ILadder.Climb() => Climb();

    public SteadyState Climb()
    {
        if (_truncating && model.Load < 1 && WholeSize > Small)
        {
            try
            {
                if (Truncate() is { } rung)
                {
                    return Rung = rung;
                }
            }
            catch (ChainTooLargeException) when (WholeSize <= Cap)
            {
                // The whole chain may still be within the caps.
            }
        }

        _truncating = false;
        return Rung = model.Limit is { } limit && Rung is not { IsWhole: true }
            ? new SteadyState(model, StateSpace.UpTo(Phases, limit, cancel), rareTail: 0, guess: null, cancel)
            : throw ChainCaps.Exceeded("states", Cap);
    }

    private bool MayStretch(double stretch) =>
        Rung!.Space.Count < Small || Rung.Space.Count * Math.Pow(stretch, _dimension) <= Cap;

    private SteadyState? Truncate()
    {
        int limit = model.Limit ?? QueueChain.Unlimited;
        if (Rung is null)
        {
            int batch = ArrivalTable.UsualBatch(model, limit);
            return new SteadyState(model, StateSpace.UpTo(Phases, Math.Min(batch + 2, limit), cancel), 1e-4, null, cancel);
        }

        // The missing probability is about 10 e^(−c s) at a stretch s, and at least e^(−work reached / mean work).
        double digits = -Math.Log10(Rung.Missing), aim = AimAfter(digits);
        double leastUseful = model.Limit is null ? 7 * MeanWork() / Rung.MostWork
            : digits < 1 ? Math.Min(7 * MeanWork() / Rung.MostWork, (double)limit / Rung.Space.Top)
            : 0;
        double room = Math.Pow(0.9 * Cap / Rung.Space.Count, 1 / _dimension);
        double mostStretch = Math.Min(room, Math.Pow(12, 1.0 / Phases.Length));
        double stretch = Math.Min(Math.Clamp((aim + 1) / (digits + 1), 1.15, 2), mostStretch);
        if (++_rungs > MostRungs || digits > Aims[^1] || room < 1.08 || !MayStretch(leastUseful))
        {
            return null;
        }

        var (space, guess) = Stretch(Rung, stretch, limit);
        if (space.Count > WholeSize / 3 && WholeSize <= Cap)
        {
            return null;
        }

        _dimension = Math.Clamp(Math.Log((double)space.Count / Rung.Space.Count) / Math.Log(stretch), 1, Phases.Length);
        double rareTail = Math.Max(Math.Pow(10, -(digits + 1) * stretch - 3), 1e-300);
        var next = new SteadyState(model, space, rareTail, guess, cancel);
        _trimming /= Math.Log(next.Missing) > 1.03 * Math.Log(Rung.Missing) ? 30 : 1;
        return next;
    }

    /// <summary>The Pollaczek-Khinchine mean workload.</summary>
    private double MeanWork()
    {
        var arriving = model.Classes.Index().Where(entry => entry.Item.Rate > 0).ToArray();
        return arriving.Sum(i => i.Item.Rate * i.Item.Size.Moment(2)
            + arriving.Sum(j => model.PairRate(i.Index, j.Index) * i.Item.Size.Mean * j.Item.Size.Mean)) / (2 * (1 - model.Load));
    }

    private (StateSpace Space, double[] Guess) Stretch(SteadyState rung, double stretch, int limit)
    {
        // Trim the least important states for as long as that adds little to what is missing already.
        double[] importance = rung.Importance(), sorted = [.. importance.Order()];
        double allowance = _trimming * Math.Min(rung.Missing, 0.003);
        int trimmed = 0;
        for (double sum = sorted[0]; trimmed + 1 < sorted.Length && sum <= allowance; sum += sorted[trimmed])
        {
            trimmed++;
        }

        double most = sorted[^1], threshold = Math.Min(stretch * Math.Log(Math.Max(sorted[trimmed], 1e-300) / most), -3);

        // A state also matters if enough jobs flow into it from one that does. That brings in phases too rare to stretch.
        double busiest = Phases.Sum(phase => phase.Flow) + Phases.Max(phase => phase.Rate);
        double[] steps = [.. Phases.Select(phase => Math.Log(phase.Flow / busiest))];
        double idle = Math.Log(rung.Probabilities[0]);
        List<double> scores = [0], guess = [idle];
        bool Matters(ReadOnlySpan<int> counts, int parent, int phase)
        {
            // A lone job that shrinking would drop may be the very reason for the others: a huge job that starves them.
            int image = rung.Space.Find(ShrunkKey(counts, stretch, least: 0));
            int keeping = rung.Space.Find(ShrunkKey(counts, stretch, least: 1));
            image = keeping >= 0 && (image < 0 || importance[keeping] > importance[image]) ? keeping : image;
            double score = image < 0 ? double.NegativeInfinity : stretch * Math.Log(importance[image] / most);
            score = Math.Max(image == 0 ? 0 : score, scores[parent] + steps[phase]);
            if (score >= threshold)
            {
                double scaled = image < 0 ? double.NegativeInfinity : Math.Log(rung.Probabilities[image]) - idle;
                scores.Add(score);
                guess.Add(Math.Max(idle + stretch * scaled, guess[parent] + steps[phase]));
            }

            return score >= threshold;
        }

        var space = StateSpace.Grow(Phases, limit, Matters, cancel);
        return (space, [.. guess]);
    }

    /// <summary>The key of counts / stretch. Running sums are rounded, so that the total is rounded only once.</summary>
    /// <param name="least">No count is shrunk below this.</param>
    private ulong ShrunkKey(ReadOnlySpan<int> counts, double stretch, int least)
    {
        ulong key = 0;
        for (int i = 0, sum = 0, before = 0; i < counts.Length; i++)
        {
            sum += counts[i];
            int after = (int)(sum / stretch + 0.4);
            key += (ulong)Math.Max(after - before, Math.Min(counts[i], least)) * Phases[i].Key;
            before = after;
        }

        return key;
    }
}
