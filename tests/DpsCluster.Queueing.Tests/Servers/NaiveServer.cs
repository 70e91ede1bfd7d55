namespace DpsCluster.Queueing.Tests.Servers;

/// <summary>The disciplines as the manual words them, job by job, in decimals of 28 digits so that ties are ties.</summary>
internal sealed class NaiveServer(Server server, decimal[] weights)
{
    private const decimal Nothing = 1e-18m;

    private readonly List<Job> _present = [];
    private decimal _now;

    /// <summary>Serves jobs that are in order of arrival, and fills in their departures.</summary>
    public void Run(IEnumerable<Job> jobs)
    {
        foreach (var job in jobs)
        {
            ServeUntil(job.Arrival);
            if (!(_present.Count >= server.Limit))
            {
                _present.Add(job);
            }
        }

        ServeUntil(1e9m);
    }

    /// <summary>Shares a capacity out by weight, but gives none more than it can use.</summary>
    private static decimal[] Fill(decimal capacity, decimal[] weights, decimal[] most)
    {
        decimal[] given = new decimal[weights.Length];
        List<int> open = [.. Enumerable.Range(0, weights.Length)];
        while (open.Count > 0)
        {
            decimal total = open.Sum(i => weights[i]);
            int full = open.FindIndex(i => capacity * weights[i] / total >= most[i]);
            if (full < 0)
            {
                open.ForEach(i => given[i] = capacity * weights[i] / total);
                break;
            }

            capacity -= given[open[full]] = most[open[full]];
            open.RemoveAt(full);
        }

        return given;
    }

    private void ServeUntil(decimal end)
    {
        while (true)
        {
            int places = server.Concurrency ?? int.MaxValue;
            var served = _present.Take(server.Discipline == Discipline.Fcfs ? Math.Min(places, server.Cores) : places).ToList();
            if (served.FindAll(job => job.Left <= Nothing) is [_, ..] done)
            {
                done.ForEach(job => job.Departure = _now);
                _present.RemoveAll(done.Contains);
                continue;
            }

            if (_now >= end)
            {
                return;
            }

            SetSpeeds(served);
            var catching = from job in served
                           from other in served
                           where server.Discipline == Discipline.Las && job.Speed > other.Speed && other.Had > job.Had + Nothing
                           select (other.Had - job.Had) / (job.Speed - other.Speed);
            decimal step = served.Where(job => job.Speed > 0).Select(job => job.Left / job.Speed).Concat(catching)
                .Append(end - _now).Min();
            served.ForEach(job => job.Had += step * job.Speed);
            _now = step == end - _now ? end : _now + step;
        }
    }

    private void SetSpeeds(List<Job> served)
    {
        if (server.Discipline is Discipline.Dps or Discipline.Gps)
        {
            var groups = served.GroupBy(job => server.Discipline == Discipline.Gps ? job.Class : served.IndexOf(job)).ToList();
            decimal[] given = Fill(
                server.Cores, [.. groups.Select(group => weights[group.First().Class])],
                    [.. groups.Select(group => (decimal)group.Count())]);
            groups.ForEach(group => group.ToList().ForEach(job => job.Speed = given[groups.IndexOf(group)] / group.Count()));
            return;
        }

        decimal left = server.Cores;
        var ranks = served.GroupBy(job => server.Discipline switch
        {
            Discipline.Priority => (-weights[job.Class], 0),
            Discipline.Las => (Math.Round(job.Had + 0.123456789e-17m, 17), 0),
            Discipline.Srpt => (Math.Round(job.Left, 17), served.IndexOf(job)),
            _ => (0, served.IndexOf(job)),
        });
        foreach (var rank in ranks.OrderBy(rank => rank.Key))
        {
            decimal taken = Math.Min(left, rank.Count());
            rank.ToList().ForEach(job => job.Speed = taken / rank.Count());
            left -= taken;
        }
    }

    public sealed class Job(decimal arrival, int jobClass, decimal size)
    {
        public decimal Arrival => arrival;

        public int Class => jobClass;

        public decimal Size => size;

        public decimal Had { get; set; }

        public decimal Left => size - Had;

        public decimal Speed { get; set; }

        /// <summary>Null if it was turned away.</summary>
        public decimal? Departure { get; set; }
    }
}
