namespace DpsCluster.Queueing.Exact;

/// <summary>
/// A <see cref="ServerModel"/>'s stationary probabilities on one rung, and an estimate of what truncation changes.
/// </summary>
/// <remarks>
/// The true queue and the truncated one differ only while a dropped arrival is being recovered from. So the rate of drops times
/// their <see cref="Recovery"/> is the error in the probability of any event, and weighted by their work, that in the mean work.
/// </remarks>
internal sealed class ServerState : SolvedChain
{
    /// <summary>Covers what the estimate neglects on several cores and beside closed classes.</summary>
    private const double Safety = 4;

    private readonly CancellationToken _cancel;
    private readonly double[]?[] _marginals;
    private readonly Flows?[] _flows;
    private readonly double _missingWork, _meanRecovery;
    private ServerJob? _tagged;

    /// <param name="below">The rung before, whose probabilities are the first guess.</param>
    public ServerState(ServerLayout layout, Truncation truncation, bool isWhole, ServerState? below, CancellationToken cancel)
        : base(layout.Model)
    {
        (Layout, Truncation, IsWhole, _cancel) = (layout, truncation, isWhole, cancel);
        (Tables, Recovery) = (ServerMoves.Tables(layout, truncation.RareTail), new Recovery(layout, truncation));
        (_marginals, _flows) = (new double[truncation.Caps.Length][], new Flows?[Model.Classes.Length]);
        Space = new StateSpace(layout.Coordinates);
        Space.Add(layout.Emptiest());

        // For each state: Σ rate × recovery over its drops, and that sum weighted by their work and by their recovery.
        Dictionary<(int State, int Cap), double> byCap = [];
        var reached = new ReachedChain(Space, new ServerMoves(layout, truncation, Tables), cancel);
        var drops = new (double Time, double Work, double Squared)[Space.Count];
        void Drop(int state, double rate, double work, ReadOnlySpan<int> exceeded)
        {
            double recovery = Recovery.From(Space.Work(state) + work), time = Safety * rate * recovery;
            drops[state] = (drops[state].Time + time, drops[state].Work + time * work, drops[state].Squared + time * recovery);
            foreach (int cap in exceeded)
            {
                byCap[(state, cap)] = byCap.GetValueOrDefault((state, cap)) + time;
            }
        }

        var chain = reached.Dropping(Drop);
        double omittedWork = OfOmitted(table => table.OmittedWork);
        for (int state = 0; OmittedRate > 0 && state < Space.Count; state++)
        {
            Drop(state, OmittedRate, omittedWork / OmittedRate, []);
        }

        var (weights, unresolved) = Stationary.Of(chain, Space, Guess(chain, below), cancel);
        Probabilities = Vectors.Scaled(1 / weights.Sum(), weights);
        Losses = new double[truncation.Caps.Length];
        foreach (var ((state, cap), time) in byCap)
        {
            Losses[cap] += Probabilities[state] * time;
        }

        var (beyond, workBeyond) = AddSlowDrains();
        double[] outflows = [.. chain.Outflows().Where(rate => rate > 0).DefaultIfEmpty(1)];
        double dropped = drops.Select((drop, state) => Probabilities[state] * drop.Time).Sum();
        Missing = dropped + beyond + unresolved
            + ValueWithError.UnderflowOfChain(Space.Count, outflows.Min(), outflows.Max());
        _missingWork = workBeyond + drops.Select((drop, state) => Probabilities[state] * drop.Work).Sum();
        _meanRecovery = drops.Select((drop, state) => Probabilities[state] * drop.Squared).Sum() / Missing;
    }

    public ServerLayout Layout { get; }

    public Truncation Truncation { get; }

    public ArrivalTable[] Tables { get; }

    public Recovery Recovery { get; }

    /// <summary>What each cap adds to <see cref="Missing"/>.</summary>
    public double[] Losses { get; }

    public override StateSpace Space { get; }

    public override double[] Probabilities { get; }

    public override double Missing { get; }

    public override bool IsWhole { get; }

    public override int Limit => Model.Server.Limit ?? QueueChain.Unlimited;

    /// <summary>The greatest rate, in any state, of the batches too large to follow.</summary>
    public double OmittedRate => OfOmitted(table => table.OmittedRate);

    private ServerModel Model => Layout.Model;

    private int Top => Truncation.Total + Layout.Permanent.Sum();

    /// <summary>The law of a class's jobs in service, or for the index after the last class, of all jobs.</summary>
    public double[] Marginal(int k) =>
        _marginals[k] ??= Histogram(phase => k == Model.Classes.Length ? phase.Remaining > 0 : phase.Class == k, Top);

    /// <summary>The same for the jobs that a cap counts, which are not the permanent ones.</summary>
    public ReadOnlySpan<double> CappedMarginal(int k) =>
        Marginal(k).AsSpan(k < Layout.Permanent.Length ? Layout.Permanent[k] : Layout.Permanent.Sum());

    /// <summary>A class's admitted jobs per unit time.</summary>
    public ValueWithError Throughput(int k) =>
        Model.Classes[k].Rate == 0 || (Model.Server.Limit is null && Model.Populations[k] is null)
        ? new(Model.Classes[k].Rate, 0)
        : new(FlowsOf(k).Admitted, Missing * FlowsOf(k).Peak);

    /// <summary>The error in the probability of what a class's admitted jobs find.</summary>
    public double MissingOnArrival(int k) => Missing * FlowsOf(k).Peak / FlowsOf(k).Admitted;

    protected override double Admission(int jobClass) =>
        Model.Classes[jobClass].Rate > 0 ? Throughput(jobClass).Value / Model.Classes[jobClass].Rate : 1;

    protected override double Offered(int jobClass) =>
        Model.Populations[jobClass] is null ? 1
        : (FlowsOf(jobClass).Admitted + FlowsOf(jobClass).Blocked) / Model.Classes[jobClass].Rate;

    protected override Answer OfClass(Query query)
    {
        int k = query.Class;
        return query.Metric switch
        {
            Metric.JointPmf => new ValueWithError(Joint(query.Counts.AsSpan()), Missing).ToAnswer(),
            Metric.MeanJobs => MeanJobs(k).ToAnswer(),
            Metric.JobsSecondMoment =>
                new ValueWithError(OfCounts(Marginal(k), query), 2 * JobsError(k) * JobsWhileMissing(k)).ToAnswer(),
            Metric.JobsPmf or Metric.JobsTail => new ValueWithError(OfCounts(Marginal(k), query), Missing).ToAnswer(),
            Metric.Throughput => Throughput(k).ToAnswer(),
            Metric.Blocking => Layout.Permanent[k] > 0 ? Answer.Ok(0) : Blocking(FlowsOf(k)).ToAnswer(),
            Metric.MeanSojourn when Model.Classes[k].Rate > 0 => (MeanJobs(k) / Throughput(k)).ToAnswer(),
            Metric.MeanSojourn when Layout.Line >= 0 =>
                (new ValueWithError(Model.Classes[k].Size.Mean, 0)
                    + Waiting(Model.Arriving[0]) / Throughput(Model.Arriving[0])).ToAnswer(),
            _ => (_tagged = _tagged?.Class == k ? _tagged : new ServerJob(this, k, _cancel)).Ask(query),
        };
    }

    /// <summary>
    /// A class of tiny weight drains far more slowly than the spare capacity says. So no cap is taken to lose less than the
    /// geometric tail of its count's law beyond it. Returns what this adds to the probability and to the work.
    /// </summary>
    private (double Probability, double Work) AddSlowDrains()
    {
        double added = 0, work = 0;
        foreach (var (j, cap) in Truncation.Caps.Index().Where(entry => Layout.Line < 0 && Losses[entry.Index] > 0))
        {
            var pmf = CappedMarginal(j);
            double jobs = Math.Min(1 / Special.ExpM1(ServerLadder.Decay(pmf, cap)), 10.0 * cap);
            double more = Math.Max(0, Safety * pmf[cap] * jobs - Losses[j]);
            (Losses[j], added) = (Losses[j] + more, added + more);
            work += more * (cap + jobs)
                * Layout.Phases.Where(phase => j == Layout.Permanent.Length || phase.Class == j).Max(phase => phase.Remaining);
        }

        return (added, work);
    }

    private double OfOmitted(Func<ArrivalTable, double> amount) =>
        Layout.Streams.Zip(Tables, (stream, table) => stream.Intensities.Max() * amount(table)).Sum();

    /// <summary>A state that the rung below lacks is taken to be a little rarer than the one that led to it.</summary>
    private double[] Guess(SparseChain chain, ServerState? below)
    {
        double[] logs = new double[Space.Count];
        for (int state = 0, reached = 0; below is not null && state < Space.Count; state++)
        {
            int known = below.Space.Find(Space.KeyOf(Space[state]));
            logs[state] = known < 0 ? logs[state] : Math.Log(Math.Max(below.Probabilities[known], 1e-300));
            int first = reached + 1;
            for (int e = chain.Middle[state]; e < chain.Start[state + 1]; e++)
            {
                reached = Math.Max(reached, chain.Targets[e]);
            }

            logs.AsSpan(first, reached + 1 - first).Fill(logs[state] - 0.5);
        }

        return logs;
    }

    private ValueWithError Blocking(Flows flows) =>
        1 / (flows.Admitted + flows.Blocked) * new ValueWithError(flows.Blocked, Missing * flows.Peak);

    private ValueWithError MeanJobs(int k) => Model.Classes[k].Rate == 0 ? default
        : Layout.Line >= 0 ? Waiting(k) + new ValueWithError(InService(k), Missing * Model.Server.Places!.Value)
        : new(InService(k), JobsError(k));

    private double InService(int k) => OfCounts(Marginal(k), new Query(Metric.MeanJobs, k));

    /// <summary>A class's jobs in line, which are of each class in proportion to its rate.</summary>
    private ValueWithError Waiting(int k) => Model.Classes[k].Rate / Model.Rate * new ValueWithError(
        Probabilities.Select((p, state) => p * Space[state][Layout.Line]).Sum(),
        Missing + _missingWork / Layout.Phases.Min(phase => phase.Remaining));

    /// <summary>At worst, all the missing work is in a class's shortest jobs.</summary>
    private double JobsError(int k) => Math.Min(
        Missing * Model.JobsOf(k).Most,
        Missing + _missingWork / Layout.Phases.Where(phase => phase.Class == k).Min(phase => phase.Remaining));

    private double JobsWhileMissing(int k) => Math.Min(Model.JobsOf(k).Most, Top + Model.Classes[k].Rate * _meanRecovery);

    /// <summary>For a class with no arrivals, the flows are those at a rate of 1.</summary>
    private Flows FlowsOf(int k)
    {
        if (_flows[k] is { } known)
        {
            return known;
        }

        var moves = new ServerMoves(Layout, Truncation, Tables);
        var source = Model.Sources.FirstOrDefault(source => source.Classes.Contains(k));
        Dictionary<int, double> shares = [];
        double Blocked(int room) => Layout.Permanent[k] > 0 || Model.Server.Limit is null ? 0
            : source is null ? (room == 0 ? 1 : 0)
            : shares.TryGetValue(room, out double share) ? share
            : shares[room] = ArrivalTable.Blocked(source.Traffic, source.Classes.IndexOf(k), room);
        Flows flows = default;
        for (int state = 0; state < Space.Count; state++)
        {
            moves.Enter(Space[state]);
            double rate = Model.Classes[k].Rate > 0 ? moves.Offered(k) : 1;
            double flow = Probabilities[state] * rate, blocked = Blocked(moves.Room);
            flows = new(flows.Admitted + flow * (1 - blocked), flows.Blocked + flow * blocked, Math.Max(flows.Peak, rate));
        }

        return (_flows[k] = flows).Value;
    }

    /// <param name="Peak">The greatest rate at which jobs come in any state.</param>
    private readonly record struct Flows(double Admitted, double Blocked, double Peak);
}
