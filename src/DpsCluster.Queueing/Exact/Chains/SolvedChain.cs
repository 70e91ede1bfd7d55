namespace DpsCluster.Queueing.Exact;

/// <summary>One rung of an <see cref="ILadder"/>: a queue's stationary probabilities on a truncated state space.</summary>
internal abstract class SolvedChain(QueueModel model) : SolvedQueue(model)
{
    private Dictionary<ulong, double>? _joint;

    public abstract StateSpace Space { get; }

    public abstract double[] Probabilities { get; }

    /// <summary>The error in the probability of any event: what truncation and underflow lose.</summary>
    public abstract double Missing { get; }

    public abstract bool IsWhole { get; }

    public abstract int Limit { get; }

    /// <summary>The law of the sum of some coordinates, which is at most a given number.</summary>
    protected double[] Histogram(Func<Phase, bool> counted, int most)
    {
        int[] phases = [.. Enumerable.Range(0, Space.Phases.Length).Where(i => counted(Space.Phases[i]))];
        double[] pmf = new double[most + 1];
        for (int state = 0; state < Space.Count; state++)
        {
            int jobs = 0;
            foreach (int i in phases)
            {
                jobs += Space[state][i];
            }

            pmf[jobs] += Probabilities[state];
        }

        return pmf;
    }

    /// <summary>States are merged by moving each job to its class's first phase.</summary>
    protected double Joint(ReadOnlySpan<int> jobs)
    {
        var phases = Space.Phases;
        int[] home = [.. phases.Select(phase => Array.FindIndex(phases, first => first.Class == phase.Class))];
        int[] counts = new int[phases.Length];
        if (_joint is null)
        {
            _joint = [];
            for (int state = 0; state < Space.Count; state++, Array.Clear(counts))
            {
                for (int i = 0; i < phases.Length; i++)
                {
                    counts[home[i]] += phases[i].Class < 0 ? 0 : Space[state][i];
                }

                ulong key = Space.KeyOf(counts);
                _joint[key] = _joint.GetValueOrDefault(key) + Probabilities[state];
            }
        }

        for (int k = 0; k < jobs.Length; k++)
        {
            if (Array.FindIndex(phases, phase => phase.Class == k) is var first and >= 0)
            {
                counts[first] = jobs[k];
            }
        }

        return _joint.GetValueOrDefault(Space.KeyOf(counts));
    }
}
