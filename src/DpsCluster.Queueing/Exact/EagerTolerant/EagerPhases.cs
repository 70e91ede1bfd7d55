namespace DpsCluster.Queueing.Exact;

/// <summary>The eager jobs of phase-type size as a small Markov chain over their phase counts. State 0 has none.</summary>
internal sealed class EagerPhases
{
    private readonly SparseChain _chain;
    private readonly double _rate;

    public EagerPhases(EagerTolerantModel model, CancellationToken cancel)
    {
        // Built at an arrival rate of 1, which each use scales by the rate of admission.
        var alone = new DpsModel([new JobClass(1, model.Eager.Size)], model.Limit);
        var phases = PhaseLayout.Of(alone);
        if (StateSpace.SizeUpTo(phases.Length, model.Limit) > ChainCaps.BlockOrder)
        {
            throw ChainCaps.Exceeded("states for each number of tolerant jobs", ChainCaps.BlockOrder);
        }

        bool shares = model.Policy == EagerPolicy.ProcessorSharing;
        var space = StateSpace.UpTo(phases, model.Limit, cancel);
        var arrivals = new ArrivalTable(alone, phases, rareTail: 0);
        _chain = QueueChain.Of(alone, space, arrivals, model.Limit, jobs => shares ? jobs : model.Limit, cancel).Chain;
        _rate = model.Eager.Rate;
        Jobs = [.. Enumerable.Range(0, space.Count).Select(space.Jobs)];
        Spare = Array.ConvertAll(Jobs, jobs => shares ? (jobs == 0 ? 1 : 0) : (double)(model.Limit - jobs) / model.Limit);
    }

    public int Count => Jobs.Length;

    /// <summary>The number of eager jobs in each state.</summary>
    public int[] Jobs { get; }

    /// <summary>The speed left for the tolerant jobs in each state.</summary>
    public double[] Spare { get; }

    /// <summary>The rates between states when eager jobs are admitted with a given probability.</summary>
    public Matrix Rates(double admit)
    {
        var rates = new Matrix(Count, Count);
        for (int state = 0; state < Count; state++)
        {
            for (int e = _chain.Start[state]; e < _chain.Start[state + 1]; e++)
            {
                int target = _chain.Targets[e];
                rates[state, target] += _chain.Rates[e] * (Jobs[target] > Jobs[state] ? admit * _rate : 1);
            }
        }

        return rates;
    }

    /// <summary>Of a chain on these states, the rates out of state 0 and the mean times in the others until it returns.</summary>
    public (Matrix Leaving, Matrix Times) Excursion(Matrix rates, CancellationToken cancel)
    {
        int[] busy = [.. Enumerable.Range(1, Count - 1)];
        return (rates.Pick([0], busy), rates.Pick(busy, busy).FundamentalMatrix(rates.Pick(busy, [0]).RowSums(), cancel));
    }

    /// <summary>
    /// The mean time that a tolerant job at the head of the queue takes: a delay until it first has some speed, and a function
    /// of its size. On the clock of its service, the states that leave it no speed are passed at once, at a cost in time.
    /// </summary>
    public (double Delay, Uniformized Time) Service(Matrix start, double admit, CancellationToken cancel)
    {
        var rates = Rates(admit);
        int[] served = [.. Enumerable.Range(0, Count).Where(state => Spare[state] > 0)];
        int[] halted = [.. Enumerable.Range(0, Count).Except(served)];
        var resuming = rates.Pick(halted, served);
        var times = rates.Pick(halted, halted).FundamentalMatrix(resuming.RowSums(), cancel);
        Matrix halts = rates.Pick(served, halted) * times, delay = start.Pick([0], halted) * times;
        var moves = rates.Pick(served, served) + halts * resuming;
        var chain = new SparseChain(served.Length, served.Length * served.Length);
        for (int i = 0; i < served.Length; i++, chain.EndState())
        {
            for (int j = 0; j < served.Length; j++)
            {
                chain.Add(j, moves[i, j] / Spare[served[i]]);
            }
        }

        double[] initial = [.. (start.Pick([0], served) + delay * resuming).Values];
        var solver = new TransientSolver(chain, initial, new double[served.Length], 0);
        return (delay.Sum, solver.Reward([.. halts.RowSums().Select((halt, i) => (1 + halt) / Spare[served[i]])], 0, cancel));
    }
}
