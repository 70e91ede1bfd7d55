namespace DpsCluster.Queueing.Exact;

/// <summary>
/// The Markov chain of a <see cref="ServerModel"/> whose classes are all stable: every metric where the speeds follow from the
/// counts, and the means where jobs wait in line.
/// </summary>
internal sealed class ServerChainSolver : IExactSolver<ServerModel>
{
    public void Solve(ServerModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel)
    {
        List<int> open = [];
        for (int i = 0; i < queries.Length; i++)
        {
            if (answers[i].Status != Status.Unsupported)
            {
                continue;
            }

            if (Refusal(model, queries[i]) is { } reason)
            {
                answers[i] = Answer.Unsupported(answers[i].Note ?? $"{reason}; use simulation");
            }
            else
            {
                open.Add(i);
            }
        }

        LadderSolver.Climb(() => new ServerLadder(model, cancel), open, queries, answers);
    }

    private static string? Refusal(ServerModel model, Query query)
    {
        var server = model.Server;
        bool isAbsent = !query.IsOverall && model.Classes[query.Class].Rate == 0;
        bool isMean = query.Metric.IsMean() || query.Metric is Metric.Throughput or Metric.Blocking;
        bool isSinglePoisson = model is { HasPoissonSources: true, HasSingleArrivals: true, Users: 0 };
        return server switch
        {
            { GoesBySize: true } => "under srpt and las, only means and times given the size are solved, "
                + "for one server with single Poisson arrivals and no limit or concurrency",
            { Places: null, SharesByCounts: false } => "no exact technique covers this discipline",
            { Places: not null, Rule: not (Discipline.Fcfs or Discipline.Dps) } => "a concurrency is solved only under dps",
            { Places: not null } when !isSinglePoisson => "jobs that wait in line are solved only for single Poisson arrivals",
            { Places: not null } when !isMean => "this metric is not solved where jobs wait in line",
            { Places: not null, Rule: Discipline.Dps } when isAbsent && query.Metric != Metric.Blocking =>
                "under a concurrency, a class with no arrivals is not solved",
            _ when model.Arriving.Concat(isAbsent ? [query.Class] : []).Any(k => model.Classes[k].Size.Phases is null) =>
                "the Markov chain that gives this needs phase-type sizes",
            _ when model.Sources.Any(source => source.Process is { Markovian: null }) =>
                "the Markov chain that gives this needs phase-type gaps between arrivals",
            _ when model.Populations.Any(users => users?.Think is { Phases: null }) =>
                "the Markov chain that gives this needs phase-type thinking times",
            _ => null,
        };
    }
}
