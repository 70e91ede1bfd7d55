namespace DpsCluster.Queueing.Exact;

/// <summary>
/// Puts each query to the part of a <see cref="ServerModel"/> that decides it, by the cheapest technique first.
/// </summary>
internal sealed class ServerSolver : IExactSolver<ServerModel>
{
    public void Solve(ServerModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel)
    {
        Query[] all = [.. queries];
        List<int> open = [];
        for (int i = 0; i < all.Length; i++)
        {
            if (KnownValues.Of(model, all[i]) is { } known)
            {
                answers[i] = known;
            }
            else
            {
                open.Add(i);
            }
        }

        foreach (var group in open.GroupBy(i => (Part: model.PartFor(all[i].Class), Kind: KindOf(model, all[i]))))
        {
            Query[] asked = [.. group.Select(i => all[i])];
            var found = new Answer[asked.Length];
            SolvePart(model, group.Key.Part, group.Key.Kind, asked, found, cancel);
            foreach (var (place, i) in group.Index())
            {
                answers[i] = found[place];
            }
        }
    }

    private static Kind KindOf(ServerModel model, Query query)
    {
        if (query.Metric == Metric.SlowdownQuantile)
        {
            return Kind.SlowdownQuantile;
        }

        if (query.IsOverall || model.Classes[query.Class] is not { Rate: 0 } absent)
        {
            return Kind.Peer;
        }

        var part = model.PartFor(query.Class);
        return absent.Batch is not null || part is { HasPoissonSources: false } ? Kind.Undefined
            : model.Server.Rule != Discipline.Gps && part is not null
                && part.Arriving.All(k => part.Classes[k].Weight == absent.Weight)
            ? Kind.Peer
            : Kind.Stranger;
    }

    private static void SolvePart(
        ServerModel whole, ServerModel? part, Kind kind, Query[] queries, Answer[] answers, CancellationToken cancel)
    {
        if (kind is Kind.SlowdownQuantile or Kind.Undefined)
        {
            Array.Fill(answers, kind == Kind.SlowdownQuantile ? SolvedQueue.NoSlowdownQuantile : Answer.Unsupported(
                "what a class with no arrivals would meet depends on its batches or its stream; give it a small rate"));
            return;
        }

        if (part is null)
        {
            new LoneJob(whole).Fill(queries, answers, cancel);
            return;
        }

        if (SharedCores.Covers(part, isPeer: kind == Kind.Peer))
        {
            new SharedCores(part, cancel).Fill(queries, answers, cancel);
        }

        if (OneServer.Covers(part))
        {
            new OneServer(part, cancel).Fill(queries, answers, cancel);
        }

        // A plain queue's own chain needs phases even of the classes that were left out.
        var dps = kind == Kind.Peer || part.Server.Rule == Discipline.Dps ? part.AsDps() : null;
        if (dps is not null && Array.Exists(answers, answer => answer.Status == Status.Unsupported))
        {
            DpsSolver.Solve(dps, queries, answers, cancel);
        }

        if (dps is not { HasPhaseTypeSizes: true })
        {
            new ServerChainSolver().Solve(part, queries, answers, cancel);
        }
    }

    private enum Kind
    {
        /// <summary>About jobs that arrive, or that would be served just as those are.</summary>
        Peer,

        /// <summary>About a class with no arrivals, whose job would upset an equal sharing.</summary>
        Stranger,

        /// <summary>About a class with no arrivals, whose job need not find the time average.</summary>
        Undefined,
        SlowdownQuantile,
    }
}
