namespace DpsCluster.Queueing.Exact;

/// <summary>
/// The M/G/1 queue under fcfs (Pollaczek and Khinchine), las (Schrage 1967) and srpt (Schrage and Miller 1966). The mean
/// sojourn time given the size is the same for all classes, and follows from the mixture of their laws.
/// </summary>
internal sealed class OneServer(ServerModel model, CancellationToken cancel) : SolvedQueue(model)
{
    private readonly JobClass[] _arriving = [.. model.Arriving.Select(k => model.Classes[k])];
    private readonly double _idle = 1 - model.Load;
    private readonly Dictionary<double, ValueWithError> _sojourns = [];
    private readonly Dictionary<(int Class, bool PerSize), ValueWithError> _averages = [];

    private double[] Edges => field ??= SizeAverage.Edges(model.Classes.Select(jobClass => jobClass.Size));

    /// <summary>Under srpt, the time from a job's first service to its end, for the size at each edge.</summary>
    private ValueWithError[] Residences => field ??= Accumulate();

    public static bool Covers(ServerModel model) =>
        model is { Server: { Capacity: 1, Limit: null }, Users: 0, HasPoissonSources: true, HasSingleArrivals: true }
        && model.Server is { Rule: Discipline.Fcfs } or { Rule: Discipline.Srpt or Discipline.Las, Places: null };

    protected override double Admission(int jobClass) => 1;

    protected override Answer OfClass(Query query)
    {
        int k = query.Class;
        ValueWithError? found = query.Metric switch
        {
            Metric.MeanJobs => model.Classes[k].Rate > 0 ? model.Classes[k].Rate * Mean(k) : default,
            Metric.MeanSojourn => Mean(k),
            Metric.SojournGivenSize => Sojourn(query.At),
            Metric.MeanSlowdown => 1 / model.Classes[k].Size.Tail(0) * Average(k, perSize: true),
            _ => null,
        };

        // 1 − ρ magnifies the rounding of the load.
        return found is var (value, error)
            ? new ValueWithError(value, error + 4e-16 / _idle * value).ToFiniteAnswer("the formula")
            : default;
    }

    private ValueWithError Mean(int k) =>
        model.Server.GoesBySize ? Average(k, perSize: false) : Sojourn(model.Classes[k].Size.Mean);

    private ValueWithError Average(int k, bool perSize) => _averages.TryGetValue((k, perSize), out var known)
        ? known
        : _averages[(k, perSize)] =
            SizeAverage.Of(model.Classes[k].Size, size => (perSize ? 1 / size : 1) * Sojourn(size), Edges, cancel);

    /// <summary>
    /// All classes are averaged over the same edges, so they ask for the same sizes. A trace's are too many to keep.
    /// </summary>
    private ValueWithError Sojourn(double size) => _sojourns.TryGetValue(size, out var known) ? known
        : _sojourns.Count < 200_000 ? _sojourns[size] = GivenSize(size)
        : GivenSize(size);

    private ValueWithError GivenSize(double size)
    {
        cancel.ThrowIfCancellationRequested();
        if (!model.Server.GoesBySize)
        {
            return new(size + Sum(law => law.Moment(2)) / (2 * _idle), 0);
        }

        if (size == 0)
        {
            return default;
        }

        double residual = Sum(law => law.LimitedMoment(2, size)) / 2;
        if (model.Server.Rule == Discipline.Las)
        {
            double left = _idle + Sum(law => law.Excess(size));
            return new((residual / left + size) / left, 0);
        }

        // A job waits for those of its own size that came earlier, but not for those that come later. Sizes that
        // differ only by rounding, as scaled ones may, are the same.
        double wait = residual / (Spare(size * (1 + 1e-14)) * Spare(size * (1 - 1e-14)));
        int edge = Array.BinarySearch(Edges, size) is var place && place < 0 ? ~place - 1 : place;
        return new ValueWithError(wait, 0) + (edge < 0 ? Residence(0, size) : Residences[edge] + Residence(Edges[edge], size));
    }

    /// <summary>1 − ρ(x): the capacity that the jobs up to a size leave, as a sum of positive terms.</summary>
    private double Spare(double size) => _idle + Sum(law => law.Excess(size) + size * law.Tail(size));

    private ValueWithError[] Accumulate()
    {
        var sums = new ValueWithError[Edges.Length];
        for (int i = 0; i < sums.Length; i++)
        {
            sums[i] = i == 0 ? Residence(0, Edges[0]) : sums[i - 1] + Residence(Edges[i - 1], Edges[i]);
        }

        return sums;
    }

    /// <summary>∫ dt / (1 − ρ(t)) between two sizes with no edge between them. The integrand never falls.</summary>
    private ValueWithError Residence(double from, double to)
    {
        cancel.ThrowIfCancellationRequested();
        if (to == from)
        {
            return default;
        }

        double least = 1 / Spare(from), most = 1 / Spare(Math.BitDecrement(to));
        double middle = 1 / Spare((from + to) / 2), bend = Math.Abs(least + most - 2 * middle);

        // Simpson's rule will do where the integrand is all but straight.
        return (bend <= 1e-10 * most && most - least <= 1e-4 * most) || from == 0
            ? (to - from) * new ValueWithError((least + 4 * middle + most) / 6, bend)
            : Quadrature.Of(size => new(1 / Spare(size), 0), [from, to], cancel, negligible: 1e-12 * to);
    }

    /// <summary>Σ λ_k f(B_k).</summary>
    private double Sum(Func<SizeLaw, double> ofLaw) => _arriving.Sum(jobClass => jobClass.Rate * ofLaw(jobClass.Size));
}
