using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.RootFinding;

namespace DpsCluster.Queueing.Tests.Servers.Exact;

/// <summary>
/// A small queue with a limit as a dense chain that lists every job and every user. It shares no code with the solvers.
/// A state is text: the phase of each class's stream, a letter for each thinking user, and one for each job.
/// </summary>
internal sealed class NaiveChain
{
    private const int Stride = 4;

    private readonly Server _server;
    private readonly ClassArrivals[] _classes;
    private readonly MarkovianProcess?[] _streams;
    private readonly List<State> _states;
    private readonly Vector<double> _probabilities;

    public NaiveChain(Server server, ClassArrivals[] classes)
    {
        (_server, _classes) = (server, classes);
        _streams = [.. classes.Select(one => one.Population is not null ? null
            : (one.Process ?? ArrivalProcess.Poisson).AtRate(one.Class.Rate / (one.Class.Batch?.Mean ?? 1)).Markovian)];
        string Users(bool think) => string.Concat(classes.Select((one, k) =>
            new string(Letter(k, 0), one.Population is { } users && (users.Think is not null) == think ? users.Users : 0)));
        _states = [new(new string('\0', classes.Length), Users(think: true), Users(think: false))];
        var balance = Generator(_states, tagged: -1).Transpose();
        balance.SetRow(0, Vector<double>.Build.Dense(_states.Count, 1));
        _probabilities = balance.Solve(Vector<double>.Build.Dense(_states.Count, i => i == 0 ? 1 : 0));
    }

    public double Value(Query query)
    {
        int k = query.Class;
        bool Counts(char job) => k < 0 || job / Stride == k;
        double Mean(Func<int, double> ofCount) =>
            _states.Select((state, i) => _probabilities[i] * ofCount(state.Jobs.Count(Counts))).Sum();
        double Flow(Func<Move, string> jobs) =>
            _states.Select(
                (state, i) => _probabilities[i] * Moves(state, -1).Sum(move => move.Rate * jobs(move).Count(Counts))).Sum();
        return query.Metric switch
        {
            Metric.MeanJobs => Mean(n => n),
            Metric.JobsSecondMoment => Mean(n => n * n),
            Metric.JobsPmf => Mean(n => n == query.At ? 1 : 0),
            Metric.JobsTail => Mean(n => n > query.At ? 1 : 0),
            Metric.JointPmf => _states.Select((state, i) =>
                query.Counts.Index().All(n => state.Jobs.Count(job => job / Stride == n.Index) == n.Item)
                    ? _probabilities[i] : 0).Sum(),
            Metric.Throughput => Flow(move => move.Admitted),
            Metric.Blocking => Flow(move => move.Refused) / Flow(move => move.Admitted + move.Refused),
            Metric.MeanSojourn => Mean(n => n) / Flow(move => move.Admitted),
            _ => Follow(query),
        };
    }

    private static char Letter(int jobClass, int phase) => (char)(Stride * jobClass + phase);

    private static string Sorted(string letters) => string.Concat(letters.Order());

    private static IEnumerable<(char Letter, double Probability)> Starts(int k, SizeLaw law) =>
        law.Phases!.Initial.ToArray().Select((probability, phase) => (Letter(k, phase), probability));

    private static IEnumerable<(char Letter, double Rate)> Steps(char letter, SizeLaw law) =>
        law.Phases!.Generator.Slice(letter % Stride * law.Phases.Order, law.Phases.Order).ToArray()
            .Select((rate, phase) => (Letter(letter / Stride, phase), rate));

    /// <summary>e^A, by squaring its Taylor polynomial.</summary>
    private static Matrix<double> Exponential(Matrix<double> matrix)
    {
        int halvings = 3 + (int)Math.Log2(1 + matrix.InfinityNorm());
        var identity = Matrix<double>.Build.DenseIdentity(matrix.RowCount);
        var sum = Enumerable.Range(1, 10).Reverse()
            .Aggregate(identity, (inner, n) => identity + matrix * inner / (n << halvings));
        return Enumerable.Range(0, halvings).Aggregate(sum, (power, _) => power * power);
    }

    /// <summary>A tail of the sojourn time, or its mean given the size.</summary>
    private double Follow(Query query)
    {
        int k = query.Class;
        (State Others, double Rate)[] found =
        [
            .. from state in _states.Index()
               from move in Moves(state.Item, -1)
               from job in move.Admitted
               where job / Stride == k
               select (move.To with { Jobs = move.To.Jobs.Remove(move.To.Jobs.IndexOf(job, StringComparison.Ordinal), 1) },
                   _probabilities[state.Index] * move.Rate),
        ];
        List<State> states = [.. found.Select(entry => entry.Others).Distinct()];
        var (others, build) = (Generator(states, k), Matrix<double>.Build);
        var start = build.Dense(
            1, states.Count, (_, i) => found.Where(entry => entry.Others == states[i]).Sum(entry => entry.Rate));
        start /= start.RowSums()[0];
        double[] speeds = [.. states.Select(state => Speeds(state.Jobs + Letter(k, 0))[^1])];
        if (query.Metric == Metric.SojournTail)
        {
            var law = _classes[k].Class.Size.Phases!;
            var both = others.KroneckerProduct(build.DenseIdentity(law.Order))
                + build.DenseOfDiagonalArray(speeds)
                    .KroneckerProduct(build.DenseOfRowMajor(law.Order, law.Order, law.Generator.ToArray()));
            return (start.KroneckerProduct(build.DenseOfRowArrays(law.Initial.ToArray()))
                * Exponential(query.At * both)).RowSums()[0];
        }

        // The starved states are censored by the inverse of their block, and one more state adds up the real time.
        var starved = build.DenseOfDiagonalArray([.. speeds.Select(speed => speed > 0 ? 0.0 : 1)]);
        var served = build.DenseIdentity(states.Count) - starved;
        var times = starved * (served - starved * others * starved).Inverse();
        var (onward, waits) = (served + times * others * served, times.RowSums());
        var perService = build.DenseOfDiagonalArray([.. speeds.Select(speed => speed > 0 ? 1 / speed : 0)]);
        var clock = (perService * others * onward).Append((perService * (1 + others * waits)).ToColumnMatrix())
            .Stack(build.Dense(1, states.Count + 1));
        return (start * waits)[0] + ((start * onward).Append(build.Dense(1, 1)) * Exponential(query.At * clock))[0, states.Count];
    }

    /// <summary>Adds the states that are reached to the list.</summary>
    private Matrix<double> Generator(List<State> states, int tagged)
    {
        List<(int From, int To, double Rate)> rates = [];
        for (int i = 0; i < states.Count; i++)
        {
            foreach (var move in Moves(states[i], tagged))
            {
                states.AddRange(states.Contains(move.To) ? [] : [move.To]);
                rates.Add((i, states.IndexOf(move.To), move.Rate));
            }
        }

        var generator = Matrix<double>.Build.Dense(states.Count, states.Count);
        foreach (var (from, to, rate) in rates)
        {
            generator[from, to] += rate;
            generator[from, from] -= rate;
        }

        return generator;
    }

    private double[] Speeds(string jobs)
    {
        int serving =
            Math.Min(jobs.Length, _server.Discipline == Discipline.Fcfs ? _server.Cores : _server.Concurrency ?? jobs.Length);
        double[] weights = [.. jobs[..serving].Select(job => _classes[job / Stride].Class.Weight
            / (_server.Discipline == Discipline.Gps ? jobs.Count(other => other / Stride == job / Stride) : 1))];
        double level = serving <= _server.Cores ? 1e9
            : Bisection.FindRoot(x => weights.Sum(weight => Math.Min(1, x * weight)) - _server.Cores, 0, 100, 1e-14, 200);
        return [.. jobs.Select((_, i) => i >= serving ? 0
            : _server.Discipline != Discipline.Priority ? Math.Min(1, level * weights[i])
            : Math.Clamp(
                (double)(_server.Cores - weights.Count(w => w > weights[i])) / weights.Count(w => w == weights[i]), 0, 1))];
    }

    /// <summary>The order of the jobs is kept only where some may wait in line.</summary>
    private IEnumerable<Move> Moves(State state, int tagged) =>
        Services(state, tagged).Concat(Arrivals(state, _server.Limit!.Value - state.Jobs.Length - (tagged < 0 ? 0 : 1)))
            .Where(move => move.Rate > 0)
            .Select(move => move with
            {
                To = new(move.To.Phases, Sorted(move.To.Thinkers), _server.Places is null ? Sorted(move.To.Jobs) : move.To.Jobs),
            });

    private IEnumerable<Move> Services(State state, int tagged)
    {
        double[] speeds = Speeds(tagged < 0 ? state.Jobs : state.Jobs + Letter(tagged, 0));
        return state.Jobs.SelectMany((job, i) =>
        {
            var (one, left) = (_classes[job / Stride], state with { Jobs = state.Jobs.Remove(i, 1) });
            double rate = speeds[i] * one.Class.Size.Phases!.ExitRates[job % Stride];
            return Steps(job, one.Class.Size)
                .Select(step => new Move(left with { Jobs = left.Jobs.Insert(i, $"{step.Letter}") }, speeds[i] * step.Rate))
                .Concat(one.Population is null ? [new(left, rate)]
                    : one.Population.Think is null ? Send(left, job / Stride, 1, 1, rate) : Rest(new(left, rate), job / Stride));
        });
    }

    private IEnumerable<Move> Arrivals(State state, int room)
    {
        var ofStreams =
            from k in Enumerable.Range(0, _classes.Length)
            where _streams[k] is not null
            from phase in Enumerable.Range(0, _streams[k]!.Order)
            let next = state with { Phases = state.Phases.Remove(k, 1).Insert(k, $"{(char)phase}") }
            let batch = _classes[k].Class.Batch ?? new FixedBatch(1)
            from move in Enumerable.Range(1, 6)
                .SelectMany(jobs => Send(next, k, jobs, room, _streams[k]!.Arriving[state.Phases[k], phase] * batch.Mass(jobs)))
                .Append(new Move(next, _streams[k]!.Silent[state.Phases[k], phase]))
            select move;
        return ofStreams.Concat(state.Thinkers.SelectMany((user, i) =>
        {
            var (think, left) =
                (_classes[user / Stride].Population!.Think!, state with { Thinkers = state.Thinkers.Remove(i, 1) });
            var sent = Send(left, user / Stride, 1, room, think.Phases!.ExitRates[user % Stride]);
            return Steps(user, think).Select(step => new Move(left with { Thinkers = left.Thinkers + step.Letter }, step.Rate))
                .Concat(room > 0 ? sent : sent.SelectMany(move => Rest(move, user / Stride)));
        }));
    }

    private IEnumerable<Move> Rest(Move move, int k) => Starts(k, _classes[k].Population!.Think!).Select(start =>
        move with { To = move.To with { Thinkers = move.To.Thinkers + start.Letter }, Rate = move.Rate * start.Probability });

    private IEnumerable<Move> Send(State state, int k, int jobs, int room, double rate) => jobs == 0 || room == 0 || rate == 0
        ? [new(state, rate, Refused: new string(Letter(k, 0), jobs))]
        : from start in Starts(k, _classes[k].Class.Size)
          from move in Send(state with { Jobs = state.Jobs + start.Letter }, k, jobs - 1, room - 1, rate * start.Probability)
          select move with { Admitted = move.Admitted + start.Letter };

    private sealed record State(string Phases, string Thinkers, string Jobs);

    private sealed record Move(State To, double Rate, string Admitted = "", string Refused = "");
}
