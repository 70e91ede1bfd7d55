namespace DpsCluster.Queueing.Exact;

/// <summary>A DPS queue's stationary probabilities on a set of states, each a lower bound, and what they miss in all.</summary>
/// <remarks>
/// Busy periods are followed until they first leave the set. From there, with work w present, one lasts w / (1 − ρ) more on
/// average, and no longer with a limit. So the time not accounted for is known, as a sum of positive terms.
/// </remarks>
internal sealed class SteadyState : SolvedChain
{
    private readonly double[] _outflows;
    private readonly CancellationToken _cancel;
    private double[]? _levels;
    private readonly double[]?[] _marginals;

    /// <summary>The jobs followed lately; few are kept, because each holds a chain of its own.</summary>
    private readonly TaggedJob?[] _tagged;

    /// <param name="rareTail">The probability of a batch too large to follow; 0 if the set is the whole chain's.</param>
    /// <param name="guess">Rough logarithms of the probabilities, if any are known.</param>
    public SteadyState(DpsModel model, StateSpace space, double rareTail, double[]? guess, CancellationToken cancel)
        : base(model)
    {
        (Model, Space, IsWhole, _cancel) = (model, space, rareTail == 0, cancel);
        Arrivals = new ArrivalTable(model, space.Phases, rareTail);
        var (chain, leakedWork) = QueueChain.Of(model, space, Arrivals, Limit, weight => weight, cancel);
        var (weights, unresolved) = Stationary.Of(chain, space, guess ?? new double[space.Count], cancel);
        double missing = IsWhole ? 0 : weights.Select((weight, state) => weight * leakedWork[state]).Sum() / (1 - model.Load);
        double total = weights.Sum() + missing;
        Probabilities = Array.ConvertAll(weights, weight => weight / total);
        _tagged = new TaggedJob?[space.Count < 50_000 ? 4 : 1];
        (_outflows, _marginals) = (chain.Outflows(), new double[model.Classes.Length][]);
        Missing = missing / total + unresolved + ValueWithError.UnderflowOfChain(space.Count, _outflows.Min(), _outflows.Max());
    }

    public DpsModel Model { get; }

    public override StateSpace Space { get; }

    public ArrivalTable Arrivals { get; }

    public override double[] Probabilities { get; }

    public override double Missing { get; }

    public override bool IsWhole { get; }

    public override int Limit => Model.Limit ?? QueueChain.Unlimited;

    /// <summary>The most mean work in any state.</summary>
    public double MostWork => Enumerable.Range(0, Space.Count).Max(Space.Work);

    /// <summary>The probabilities of the total number of jobs.</summary>
    private double[] Levels => _levels ??= Histogram(_ => true, Space.Top);

    /// <summary>What leaving each state out would add to the missing probability, at most.</summary>
    public double[] Importance() => [.. Probabilities.Select((p, i) => p * _outflows[i] * Space.Work(i) / (1 - Model.Load))];

    protected override double Admission(int jobClass) => Model.Limit is null ? 1 : OverRoom(room => 1 - Blocked(jobClass, room));

    protected override Answer OfClass(Query query)
    {
        if (!Model.Allows(query))
        {
            return Answer.Ok(0);
        }

        if (query.Metric == Metric.JointPmf)
        {
            return new ValueWithError(Joint(query.Counts.AsSpan()), Missing).ToAnswer();
        }

        int k = query.Class;
        double rate = Model.Classes[k].Rate;
        if (IsCount(query.Metric))
        {
            return Count(query).ToAnswer();
        }

        if (query.Metric == Metric.Blocking)
        {
            return new ValueWithError(OverRoom(room => Blocked(k, room)), Missing).ToAnswer();
        }

        if (query.Metric == Metric.Throughput)
        {
            return (rate * new ValueWithError(Admission(k), Missing)).ToAnswer();
        }

        if (query.Metric == Metric.MeanSojourn && rate > 0)
        {
            // Little's law, over admitted jobs.
            var (jobs, error) = Count(query with { Metric = Metric.MeanJobs });
            double admission = Admission(k), admitted = rate * admission;
            return new ValueWithError(jobs / admitted, (error + jobs * Missing / admission) / admitted).ToAnswer();
        }

        if (Model.Classes[k] is { Rate: 0, Batch: not null })
        {
            return Answer.Unsupported("the Markov chain has no batches of a class with no arrivals; give it a small rate");
        }

        ref var tagged = ref _tagged[k % _tagged.Length];
        tagged = tagged?.Class == k ? tagged : new DpsJob(this, k, _cancel);
        return tagged.Ask(query);
    }

    private ValueWithError Count(Query query)
    {
        double[] pmf = _marginals[query.Class] ??= Histogram(phase => phase.Class == query.Class, Space.Top);
        double most = Model.Classes[query.Class].Rate > 0 ? Model.Limit ?? double.PositiveInfinity : 0;
        return new ValueWithError(most == 0 ? OfCounts([1], query) : OfCounts(pmf, query), Missing * query.Metric switch
        {
            Metric.MeanJobs => most,
            Metric.JobsSecondMoment => most * most,
            _ => Math.Min(most, 1),
        });
    }

    private double Blocked(int k, int room) => ArrivalTable.Blocked(Model, k, room);

    private double OverRoom(Func<int, double> ofRoom) => Levels.Select((p, jobs) => p > 0 ? p * ofRoom(Limit - jobs) : 0).Sum();
}
