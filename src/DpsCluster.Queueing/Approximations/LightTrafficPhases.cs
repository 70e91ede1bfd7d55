using DpsCluster.Queueing.Exact;

namespace DpsCluster.Queueing.Approximations;

/// <summary>
/// Light traffic for phase-type sizes with any batches: the exact moment equations, expanded in the load. With Q = diag(g) T,
/// the mean counts are L = u + Rg, where QᵀR + RQ = −(a Lᵀ + L aᵀ + F), and a, u and F are of order 1.
/// </summary>
internal sealed class LightTrafficPhases(PhaseSpace space, int order, CancellationToken cancel)
{
    /// <summary>The terms of L found so far: those of order 1, 2, … in the load.</summary>
    private readonly List<double[]> _terms = [];

    private AccumulatedReward? _reward;

    /// <summary>The lowest order at which a job meets others: 0 if its own batch holds some.</summary>
    private int FirstOrder => space.Model.HasSingleArrivals ? 1 : 0;

    private int Generations => order + 1 - FirstOrder;

    /// <summary>A class's mean sojourn time, given its size unless that is null; null if there are too many phases.</summary>
    public double? Sojourn(int jobClass, double? size)
    {
        if (size is { } given)
        {
            return Generations * space.Order <= AccumulatedReward.MaxStates ? GivenSize(jobClass, given) : null;
        }

        return Enumerable.Range(0, order + 1).Sum(power => space.Sojourn(jobClass, Term(power)));
    }

    /// <summary>As the exact m' = mA + g_k aᵀ, with the part of m of each order in the load kept in its own generation.</summary>
    private double GivenSize(int jobClass, double size)
    {
        _reward ??= new AccumulatedReward(
            space.Generations(Generations), [.. Enumerable.Repeat(space.Speeds, Generations).SelectMany(all => all)], cancel);
        double weight = space.Model.Classes[jobClass].Weight;
        double[] others =
        [
            .. Enumerable.Range(FirstOrder, Generations).SelectMany(
                power => power == 0 ? space.Companions(jobClass) : Term(power - 1)),
        ];
        double[] inflow = new double[others.Length];
        Vectors.AddScaled(inflow.AsSpan((1 - FirstOrder) * space.Order, space.Order), weight, space.Arriving);
        return size + _reward.UpTo(size / weight, others, inflow);
    }

    /// <summary>The term of the mean work per phase that gives the sojourn time's term of this order.</summary>
    private double[] Term(int power)
    {
        while (_terms.Count <= power)
        {
            _terms.Add(_terms.Count switch
            {
                0 when space.Model.HasSingleArrivals => space.InService,
                0 => space.Work(Solve(space.Pairs())),
                _ => Solve(space.AddMeetings(new Matrix(space.Order), _terms[^1])).Times(space.Speeds),
            });
        }

        return _terms[power];
    }

    private Matrix Solve(Matrix source) => space.Generations(1).SolveLyapunov(source, cancel);
}
