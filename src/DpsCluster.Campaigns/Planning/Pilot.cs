using System.Diagnostics;
using DpsCluster.Queueing.Simulation;

namespace DpsCluster.Campaigns;

/// <summary>Forecasts how long some points' simulations take, by starting them and watching their intervals narrow.</summary>
/// <param name="points">Points whose other methods have answered, in an order whose every beginning is a fair sample.</param>
internal sealed class Pilot(Campaign campaign, List<PointResult> points)
{
    private const int MostPoints = 48;

    /// <summary>The pilot of a long campaign goes on for up to this share of it, and thrice the time allowed.</summary>
    private const double ShareOfRun = 0.03;

    private readonly List<TimedRun> _runs = [];
    private int _started;

    /// <summary>The core seconds that all the points would take.</summary>
    public double Seconds => _started == 0 ? 0 : _runs.Sum(timed => timed.Forecast) * points.Count / _started;

    /// <summary>Whether some simulation did not get far enough to be forecast.</summary>
    public bool IsAtLeast => _runs.Exists(timed => timed.Run.Slices == 0);

    /// <summary>
    /// Gives each simulation a slice, and spends the rest of the time where the forecast is longest and least founded.
    /// </summary>
    public void Run(double seconds, CancellationToken stop)
    {
        var judge = new Judge(campaign, campaign.Threshold);
        var clock = Stopwatch.StartNew();
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(stop);
        deadline.CancelAfter(TimeSpan.FromSeconds(4 * seconds));
        try
        {
            for (; _started < Math.Min(points.Count, MostPoints)
                && clock.Elapsed.TotalSeconds < seconds * (_started < 8 ? 2 : 0.6);)
            {
                var simulation = PointSimulation.At(points[_started++], judge);
                var runs = simulation.Runs.ConvertAll(run => new TimedRun(simulation, run));
                _runs.AddRange(runs);
                runs.ForEach(timed => timed.Extend(deadline.Token));
            }

            while (clock.Elapsed.TotalSeconds < Math.Clamp(ShareOfRun * Seconds, seconds, 3 * seconds)
                && _runs.Where(timed => !timed.HasEnded).MaxBy(timed => timed.Forecast / timed.Spent) is { } next)
            {
                next.Extend(deadline.Token);
            }
        }
        catch (OperationCanceledException) when (!stop.IsCancellationRequested)
        {
            // What has been run so far is the forecast.
        }
    }

    private sealed class TimedRun(PointSimulation simulation, SimulationRun run)
    {
        private double _secondsPerJob = run.Experiment.SecondsPerJob;

        public SimulationRun Run => run;

        public double Spent { get; private set; }

        public bool HasEnded => !simulation.NeedsMore(run);

        public double Forecast => simulation.JobsWanted(run) * _secondsPerJob;

        public void Extend(CancellationToken cancel)
        {
            long started = Stopwatch.GetTimestamp(), jobs = run.NextSliceJobs;
            simulation.Add(run, simulation.RunNext(run, cancel));
            double seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
            Spent += seconds;

            // A first slice may include compiling the simulator, so it counts only against the simulator's own guess.
            _secondsPerJob = run.Slices switch
            {
                1 => Math.Min(seconds / jobs, 2 * _secondsPerJob),
                2 => seconds / jobs,
                _ => Math.Min(seconds / jobs, _secondsPerJob),
            };
        }
    }
}
