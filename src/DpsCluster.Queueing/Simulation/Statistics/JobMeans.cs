using System.Collections.Immutable;
using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// Means over the jobs that leave, from which mean counts follow by Little's law. A group's record holds its time, and then
/// each class's jobs and the sum of their sojourn times. It is the same whichever means are asked. A job that stays beyond a
/// group gives each group its own part of its time. For mean slowdowns it holds the jobs of positive size and their slowdowns.
/// </summary>
internal class JobMeans(RunPlan plan, ImmutableArray<int> indexes, ImmutableArray<Query> queries)
    : PathExperiment(plan, indexes, queries)
{
    private bool OfSlowdown => Queries[0].Metric.IsSlowdown();

    public override IRunTotal NewTotal() => new Total(this);

    protected override void AddTo(Fingerprint fingerprint) => fingerprint.Add(OfSlowdown ? "mean slowdowns" : "job means");

    protected override PathStatistic NewStatistic(SamplePath path, ref RandomStream random, CancellationToken cancel) =>
        new Statistic(path, Plan.Model.Classes.Length, OfSlowdown);

    private sealed class Statistic : PathStatistic
    {
        private readonly double[] _sums;
        private readonly bool _ofSlowdown;

        public Statistic(SamplePath path, int classes, bool ofSlowdown)
            : base(path)
        {
            (_sums, _ofSlowdown) = (new double[1 + 2 * classes], ofSlowdown);
            AddAges(-1);
        }

        public override void EndGroup(List<double> tally)
        {
            AddAges(1);
            tally.AddRange(_sums);
            Array.Clear(_sums);
            AddAges(-1);
        }

        [MethodImpl(Compile.Hot)]
        protected override void Observe(EventLog log)
        {
            double[] sums = _sums;
            sums[0] += log.Elapsed;
            foreach (ref readonly var job in _ofSlowdown ? log.AsSlowdowns() : log.Departures)
            {
                sums[1 + 2 * job.Class]++;
                sums[2 + 2 * job.Class] += job.Sojourn;
            }
        }

        private void AddAges(double sign)
        {
            foreach (var (k, age) in _ofSlowdown ? [] : Path.JobsPresent())
            {
                _sums[2 + 2 * k] += sign * age;
            }
        }
    }

    private sealed class Total(JobMeans experiment) : PathTotal(experiment)
    {
        protected override Estimate Measure(int index, Query query, double confidence)
        {
            double[] jobs = OfClass(query.Class, 1), sojourns = OfClass(query.Class, 2);
            var (y, n) = query.Metric switch
            {
                Metric.MeanJobs => (sojourns, Column(0)),
                Metric.Throughput => (jobs, Column(0)),
                Metric.FlowThroughput => (Vectors.Scaled(Plan.Model.Classes[query.Class].Size.Mean, jobs), sojourns),
                _ => (sojourns, jobs),
            };
            return Mean(query, y, n, Vectors.Sum(jobs), confidence);
        }

        private double[] OfClass(int jobClass, int offset)
        {
            double[] sum = new double[Groups];
            foreach (int k in jobClass == Query.AllClasses ? Enumerable.Range(0, Plan.Model.Classes.Length) : [jobClass])
            {
                Vectors.AddScaled(sum, 1, Column(offset + 2 * k));
            }

            return sum;
        }
    }
}
