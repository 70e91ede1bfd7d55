using static System.FormattableString;

namespace DpsCluster.Queueing;

/// <summary>
/// Which classes of a <see cref="ServerModel"/> have a steady state. The capacity that closed classes keep from backlogged open
/// ones is known only between bounds. A class is called unstable on the lower bound, and <see cref="Slack"/> uses the upper.
/// </summary>
internal sealed class Stability
{
    private readonly ServerModel _model;
    private readonly string?[] _reasons;
    private readonly int[] _open, _closed;

    public Stability(ServerModel model)
    {
        (_model, _reasons) = (model, new string?[model.Classes.Length]);
        _open = Array.FindAll(model.Arriving, k => model.Populations[k] is null);
        _closed = Array.FindAll(model.Arriving, k => model.Populations[k] is not null);
        var server = model.Server;
        bool isSeparable = server is { Places: null, Limit: null };
        if (isSeparable && server.Rule == Discipline.Priority)
        {
            JudgeRanks();
        }
        else if (isSeparable && server.Rule == Discipline.Gps)
        {
            BacklogWeight = model.BacklogWeight + JudgeShares();
        }
        else if (server.Limit is null && model.OpenLoad >= QueueModel.CriticalLoad * Cores)
        {
            string bound = Cores < server.Cores ? Invariant($"{(double)Cores / server.Cores:G6} at this concurrency") : "1";
            Array.Fill(
                _reasons, Invariant($"the load is {model.OpenLoad / server.Cores:G12}; a steady state needs less than {bound}"));
        }
        else if (server.Rule == Discipline.Priority)
        {
            JudgeStarvedPlaces();
        }
    }

    /// <summary>Under gps, the weight of the overloaded classes.</summary>
    public double BacklogWeight { get; }

    /// <summary>
    /// In a model whose classes are all stable, a lower bound on the spare capacity that drains the slowest backlog. If it is
    /// not above 0 and there is no limit, stability is in doubt.
    /// </summary>
    public double Slack => _model.Server is { Rule: Discipline.Gps, Places: null, Limit: null } && _open.Length > 0
        ? Math.Min(SlackOfShare(_open), SlackOfShare([_open.MaxBy(k => LoadOf(k) / WeightOf(k))]))
        : Left - _model.OpenLoad;

    /// <summary>A lower bound on the capacity that closed classes leave to the jobs that they can delay indefinitely.</summary>
    public double Left
    {
        get
        {
            double lowest = _model.Arriving.Min(WeightOf);
            var ahead = _closed.Where(
                k => _model.Server.GoesBySize || (_model.Server.Rule == Discipline.Priority && WeightOf(k) > lowest));
            return _model.MostPresent <= Cores ? Cores : Cores - Math.Min(Cores, ahead.Sum(k => Takes(k, Cores)));
        }
    }

    private int Cores => _model.Server.Capacity;

    /// <summary>Why a class has no steady state, or null. Below 0 it asks about all classes together.</summary>
    public string? ReasonOf(int jobClass) =>
        jobClass >= 0
            ? _reasons[jobClass]
            : _model.Arriving.Select(k => _reasons[k]).FirstOrDefault(reason => reason is not null);

    private double LoadOf(int k) => _model.Classes[k].Load;

    private double WeightOf(int k) => _model.Classes[k].Weight;

    /// <summary>The cores that a closed class keeps busy if it has so many to itself.</summary>
    private double Takes(int k, double cores) => _model.Populations[k]!.Load(_model.Classes[k].Size.Mean, cores);

    /// <summary>The permanent jobs, those of users with no think time, of the classes above a weight.</summary>
    private int PermanentAbove(double weight) =>
        _closed.Where(k => WeightOf(k) > weight && _model.Populations[k]!.Think is null).Sum(k => _model.Populations[k]!.Users);

    private void JudgeRanks()
    {
        // The closed classes of the top rank take together at least what any takes alone, if no open class shares that rank.
        double top = _model.Arriving.Max(WeightOf), above = 0;
        double topTakes = _open.Any(k => WeightOf(k) == top)
            ? 0
            : _closed.Where(k => WeightOf(k) == top).Max(k => Takes(k, Cores));
        string? reason = null;
        foreach (var rank in Enumerable.Range(0, _reasons.Length).GroupBy(WeightOf).OrderByDescending(rank => rank.Key))
        {
            double open = rank.Intersect(_open).Sum(LoadOf);
            double closed = Math.Max(PermanentAbove(rank.Key), rank.Key < top ? topTakes : 0);
            double load = (above += open) + closed;
            reason ??= PermanentAbove(rank.Key) >= Cores ? "starved: users of greater weight, who do not think, fill every server"
                : open > 0 && load >= QueueModel.CriticalLoad * Cores
                ? Invariant($"the load at weight {rank.Key:G6} and above is {load / Cores:G12}; a steady state needs less than 1")
                : null;
            foreach (int k in rank)
            {
                _reasons[k] = reason;
            }
        }
    }

    /// <summary>
    /// Starved jobs keep their places under a bound. They make the queue unstable unless they can keep out the jobs of higher
    /// priority.
    /// </summary>
    private void JudgeStarvedPlaces()
    {
        int[] starved = Array.FindAll(_model.Arriving, k => PermanentAbove(WeightOf(k)) >= Cores);
        double room = _model.MostPresent - PermanentAbove(starved.Select(WeightOf).DefaultIfEmpty().Max());
        double held = Math.Min(starved.Sum(k => _model.JobsOf(k).Most), room);
        if (starved.Length > 0 && !(held + Cores > _model.Server.Places))
        {
            Array.Fill(_reasons, "some jobs are starved: users of greater weight, who do not think, fill every server");
        }
    }

    /// <summary>Finds the most classes that can all be backlogged at once, and returns their weight.</summary>
    private double JudgeShares()
    {
        // A closed class has at least its share of the whole server. If it always needs more, it counts as backlogged.
        int[] greedy = Array.FindAll(_closed, k => _model.Populations[k] is { Think: null } users && users.Users >= Cores);
        double all = _model.Arriving.Sum(WeightOf) + _model.BacklogWeight, always = greedy.Sum(WeightOf) + _model.BacklogWeight;
        double left = Cores - _closed.Except(greedy).Sum(k => Takes(k, Cores * WeightOf(k) / all));
        int[] order = [.. _open.OrderBy(k => LoadOf(k) / WeightOf(k))];
        for (int i = 0; i < order.Length; left -= LoadOf(order[i++]))
        {
            double weight = order[i..].Sum(WeightOf), level = left / (weight + always);
            if (LoadOf(order[i]) >= QueueModel.CriticalLoad * level * WeightOf(order[i]))
            {
                foreach (int k in order[i..])
                {
                    _reasons[k] = Invariant($"a class of load {LoadOf(k) / Cores:G12} is overloaded: ")
                        + Invariant($"its weight gets it only {level * WeightOf(k) / Cores:G12}");
                }

                return weight;
            }
        }

        return 0;
    }

    /// <summary>What some open classes get beyond their load while they are backlogged.</summary>
    private double SlackOfShare(int[] backlogged)
    {
        double own = backlogged.Sum(WeightOf), weight = own + _model.BacklogWeight, load = backlogged.Sum(LoadOf);
        double left = Cores - (_model.OpenLoad - load), closed = _closed.Sum(WeightOf);
        double taken = _closed.Sum(k => Takes(k, Cores * WeightOf(k) / (WeightOf(k) + weight)));
        return own / weight * (left - Math.Min(taken, left * closed / (closed + weight))) - load;
    }
}
