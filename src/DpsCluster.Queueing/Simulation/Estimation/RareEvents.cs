namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// An allowance for what a run has probably missed, which no statistic of the run itself can show: a rare huge job or batch,
/// or at a light load any meeting of two jobs. Sizes and batches are cut into bands that double, and each band that the run
/// expects to meet only a few times adds the order of magnitude of its effect on the metric.
/// </summary>
internal sealed class RareEvents(RunPlan plan)
{
    /// <summary>
    /// A band that is expected so often is missed by one run in 3,000, and shows in the variance of the others.
    /// </summary>
    private const double Seen = 8;

    /// <summary>Bands end where their sizes or batches hold less than this share of their class's load.</summary>
    private const double Negligible = 1e-14;

    private Band[] Bands => field ??= [.. SizeBands(), .. BatchBands()];

    /// <summary>The allowance, in the metric's own units.</summary>
    /// <param name="value">The mean, or the probability.</param>
    /// <param name="observed">How many jobs were timed; infinite for an average over time.</param>
    /// <param name="tail">For a sojourn time's tail at <see cref="Query.At"/>, the sample's tail at earlier times.</param>
    public double Allowance(Query query, double value, RunSize run, double observed, Func<double, double>? tail = null)
    {
        var traffic = plan.Offered;
        if (query.IsOverall)
        {
            // A class's jobs count by their share, and their times may be far above the mean.
            var classes = Enumerable.Range(0, traffic.Classes.Length).Where(k => traffic.Classes[k].Rate > 0).ToList();
            double[] shares = [.. classes.Select(k => traffic.Classes[k].Rate / traffic.Rate)];
            double[] scales = [.. classes.Select(k => query.Metric is Metric.MeanJobs or Metric.MeanSojourn
                ? plan.TypicalSojourn(k, traffic.Classes[k].Size.Mean)
                : 1)];
            double mean = Vectors.Dot(shares, scales);
            return classes.Select((k, i) => (query.Metric == Metric.JointPmf ? 1 : shares[i])
                * Allowance(query with { Class = k }, value * scales[i] / mean, run, observed * shares[i])).Sum();
        }

        double time = run.Jobs / plan.JobRate, missed = 0, variance = 0;
        double stay = query.Metric == Metric.SojournTail ? query.At
            : plan.TypicalSojourn(query.Class, query.GivenSize(plan.Model) ?? traffic.Classes[query.Class].Size.Mean);
        foreach (var band in Bands)
        {
            // The share of the query's jobs that meet such an event.
            double share = Math.Min(1, band.Rate * (band.Duration + stay));
            double events = band.Rate * time, meetings = Math.Min(events, observed * share);

            // A slice that starts without one lacks it until it would have ended, unless the warm-up covers that.
            double lacking = plan.GroupLevel == 0 ? 0
                : Math.Clamp((band.Duration * plan.JobRate - plan.WarmUpJobs) / run.SliceJobs, 0, 1);
            if (meetings < Seen || lacking > 0)
            {
                var (onOthers, own) = Effects(query, value, stay, band, tail);
                Add(share * onOthers, meetings);
                Add(own, events);
                missed += events >= 1 ? lacking * (share * onOthers + own) : 0;
            }
        }

        if (query.Metric == Metric.MeanSlowdown && plan.CanWait(query.Class))
        {
            // Here the rare event may be a tiny job: its slowdown is its wait over its size.
            var law = traffic.Classes[query.Class].Size;
            for (double size = law.Mean / 2; size > 1e-8 * law.Mean; size /= 2)
            {
                double mass = (law.Tail(size) - law.Tail(2 * size)) / law.Tail(0);
                Add(mass * plan.TypicalSojourn(query.Class, size) / size, mass * observed);
            }
        }

        return double.Hypot(2 * missed, Math.Sqrt(variance));

        void Add(double effect, double expected)
        {
            missed += expected < 1 ? effect : 0;
            variance += expected is >= 1 and < Seen ? effect * effect / expected : 0;
        }
    }

    /// <summary>The change in the metric while an event of a band lasts, and what its own jobs add in the long run.</summary>
    private (double OnOthers, double Own) Effects(Query query, double value, double stay, Band band, Func<double, double>? tail)
    {
        int k = query.Class;
        double interference = band.Jobs * plan.Interference(band.Class, k);
        double slowing = 1 + Math.Min(interference, band.Duration / stay);
        double ownJobs = band.Class == k ? band.Jobs : 0, ownShare = ownJobs > 0 ? band.Rate * ownJobs / plan.AdmittedRate(k) : 0;
        var (least, most) = plan.Slowdown(k);
        double bounded = Math.Min(slowing, most / least);
        switch (query.Metric)
        {
            case Metric.SojournTail:
                double pushedOver = Math.Max(query.At / (1 + interference), query.At - band.Duration);
                return (Math.Max(0, tail!(pushedOver) - value), 4 * band.Duration > query.At ? ownShare : 0);
            case Metric.Throughput:
                return (value * Math.Min(1, interference), value * ownShare);
            case Metric.SojournGivenSize or Metric.SojournGivenSizeQuantile or Metric.MeanSlowdown:
                return (value * (bounded - 1), value * ownShare * Math.Min(ownJobs - 1, band.Duration / stay));
            case Metric.MeanJobs or Metric.MeanSojourn or Metric.FlowThroughput:
                return (value * (bounded - 1), value * ownShare * band.Duration / stay);
            case Metric.JobsSecondMoment:
                double room = plan.MostJobs(k), raised = Math.Min(room, slowing * Math.Sqrt(value));
                double all = Math.Min(room, raised + ownJobs);
                return (Math.Max(0, raised * raised - value),
                    Math.Min(1, band.Rate * band.Duration) * (all * all - raised * raised));
            default:
                // The tail of a count is about geometric. The event supplies some of the jobs, and slows the others down.
                bool isTotal = query.Metric is Metric.Blocking or Metric.JointPmf;
                double needed = query.Metric == Metric.Blocking ? plan.MostJobs(k)
                    : query.Metric == Metric.JointPmf ? Math.Max(1, query.Counts.Sum(count => (double)count))
                    : Math.Max(1, query.At + (query.Metric == Metric.JobsTail ? 1 : 0));
                double lost = query.Metric == Metric.Blocking && ownJobs > 0 ? ownShare * band.Offered / ownJobs : 0;
                return (Math.Pow(value, Math.Max(0, 1 - (isTotal ? band.Jobs : ownJobs) / needed) / slowing), lost);
        }
    }

    private IEnumerable<Band> SizeBands()
    {
        foreach (var (j, jobClass) in plan.Offered.Classes.Index().Where(entry => entry.Item.Rate > 0))
        {
            // The sizes beyond x have the probability P(B > x), and bring the work x P(B > x) + E[(B − x)⁺].
            var law = jobClass.Size;
            double beyond = 1, work = law.Mean;
            for (int doubling = 1; doubling < 100 && work > Negligible * law.Mean; doubling++)
            {
                double edge = Math.ScaleB(law.Mean, doubling), nextBeyond = law.Tail(edge);
                double nextWork = edge * nextBeyond + law.Excess(edge), mass = beyond - nextBeyond;
                if (mass > 0)
                {
                    double size = Math.Clamp((work - nextWork) / mass, 0, edge);
                    yield return new Band(j, plan.AdmittedRate(j) * mass, 1, plan.BusyPeriod(j, size));
                }

                (beyond, work) = (nextBeyond, nextWork);
            }
        }
    }

    private IEnumerable<Band> BatchBands()
    {
        var traffic = plan.Offered;
        foreach (var (j, jobClass) in traffic.Classes.Index().Where(entry => entry.Item.Rate > 0))
        {
            foreach (var batch in traffic.JointBatches.Where(batch => batch.Jobs[j] > 0))
            {
                yield return BatchOf(j, batch.Rate, batch.Jobs[j]);
            }

            for (int jobs = 2; jobClass.Batch is { } law && law.Tail(jobs / 2) * jobs > Negligible && jobs < 1 << 30; jobs *= 2)
            {
                if (law.Tail(jobs / 2) - law.Tail(jobs) is > 0 and var mass)
                {
                    yield return BatchOf(j, jobClass.Rate / law.Mean * mass, jobs);
                }
            }
        }

        Band BatchOf(int j, double rate, int jobs)
        {
            double admitted = Math.Min(jobs, plan.Capacity), work = admitted * traffic.Classes[j].Size.Mean;
            return new Band(j, rate * plan.JobRate / traffic.Rate, admitted, plan.BusyPeriod(j, work), jobs);
        }
    }

    /// <summary>A kind of event: so many jobs of a class arrive together, and affect the queue for a time.</summary>
    /// <param name="Offered">The jobs that came, of which a limit may have refused some.</param>
    private readonly record struct Band(int Class, double Rate, double Jobs, double Duration, double Offered = 1);
}

/// <summary>The jobs of a run's path, and of one of its slices on average.</summary>
internal readonly record struct RunSize(double Jobs, double SliceJobs);
