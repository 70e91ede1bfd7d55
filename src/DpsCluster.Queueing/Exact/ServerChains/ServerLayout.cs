namespace DpsCluster.Queueing.Exact;

/// <summary>
/// The coordinates of a <see cref="ServerModel"/>'s chain: the jobs in service in each phase, then the length of the line, each
/// stream's phase, and the users in each phase of thinking. The first phase of thinking has none: it holds the remaining users.
/// </summary>
internal sealed class ServerLayout
{
    private readonly List<Phase> _coordinates;

    public ServerLayout(ServerModel model)
    {
        (Model, Phases) = (model, PhaseLayout.Of(model));
        _coordinates = [.. Phases];
        Line = model.Server.Places is null ? -1 : Add(model.Rate, work: model.Load / model.Rate);
        Streams = [.. model.Sources.Select(source => source.Process?.Markovian is { } process
            ? new Stream(source, process, Add(Vectors.Dot(process.Stationary, (process.Silent + process.Arriving).RowSums())))
            : new Stream(source, null, -1))];
        Thinkers = new Thinking?[model.Classes.Length];
        foreach (int k in model.Arriving)
        {
            if (model.Populations[k] is { Think.Phases: { } law } users)
            {
                var stages = new Stages(law);
                Thinkers[k] = new(users.Users, stages, 1 / users.TimeScale, _coordinates.Count - 1);
                for (int i = 1; i < stages.Count; i++)
                {
                    Add(model.Classes[k].Rate * stages.MeanInPhase[i] * (stages.Exits[i] + Vectors.Sum(stages.Moves.Row(i))));
                }
            }
        }

        Coordinates = [.. _coordinates];
        Permanent = [.. model.Populations.Select(users => users is { Think: null } ? users.Users : 0)];
        Entries = [.. model.Classes.Select((_, k) => Phases.Index()
            .Where(entry => entry.Item.Class == k && entry.Item.Initial > 0)
            .Select(entry => new Arrival(
                [.. Phases.Select((_, i) => i == entry.Index ? 1 : 0)], entry.Item.Key, entry.Item.Remaining, entry.Item.Initial))
            .ToArray())];
    }

    public ServerModel Model { get; }

    /// <summary>The phases of jobs, with which the coordinates start.</summary>
    public Phase[] Phases { get; }

    public Phase[] Coordinates { get; }

    /// <summary>The coordinate of the line, or −1.</summary>
    public int Line { get; }

    public Stream[] Streams { get; }

    /// <summary>For each class, its users if they think.</summary>
    public Thinking?[] Thinkers { get; }

    /// <summary>For each class, its permanent jobs: those of users with no think time, which are always present.</summary>
    public int[] Permanent { get; }

    /// <summary>For each class, the ways in which one job starts, with their probabilities.</summary>
    public Arrival[][] Entries { get; }

    /// <summary>A state of as few jobs as can be, to which the chain keeps returning.</summary>
    public int[] Emptiest()
    {
        int[] state = new int[Coordinates.Length];
        foreach (int k in Model.Arriving)
        {
            state[Array.FindIndex(Phases, phase => phase.Class == k)] = Permanent[k];
        }

        return state;
    }

    /// <summary>Writes each class's jobs in service, and gives the number of all jobs, with those in line.</summary>
    public int Count(ReadOnlySpan<int> state, Span<int> jobs)
    {
        jobs.Clear();
        int total = Line < 0 ? 0 : state[Line];
        for (int i = 0; i < Phases.Length; i++)
        {
            jobs[Phases[i].Class] += state[i];
            total += state[i];
        }

        return total;
    }

    private int Add(double flow, double work = 0)
    {
        _coordinates.Add(PhaseLayout.Counter(_coordinates.Count, flow, work));
        return _coordinates.Count - 1;
    }

    /// <param name="Process">Null for Poisson arrivals, which need no coordinate.</param>
    public sealed record Stream(Source Source, MarkovianProcess? Process, int Coordinate)
    {
        /// <summary>The rate of arrivals in each phase, over its long-run average.</summary>
        public double[] Intensities { get; } =
            Process is null ? [1] : Vectors.Scaled(1 / Process.Rate, Process.Arriving.RowSums());
    }

    /// <param name="Pace">Multiplies the rates of the stages.</param>
    /// <param name="Offset">Stage i, from 1 on, has the coordinate Offset + i.</param>
    public sealed record Thinking(int Users, Stages Stages, double Pace, int Offset)
    {
        /// <summary>The users in a stage, when so many of them have a job present.</summary>
        public int In(int stage, ReadOnlySpan<int> state, int jobs)
        {
            int users = stage > 0 ? state[Offset + stage] : Users - jobs;
            for (int i = 1; stage == 0 && i < Stages.Count; i++)
            {
                users -= state[Offset + i];
            }

            return users;
        }

        public void Shift(Span<int> state, int stage, int users)
        {
            if (stage > 0)
            {
                state[Offset + stage] += users;
            }
        }
    }
}
