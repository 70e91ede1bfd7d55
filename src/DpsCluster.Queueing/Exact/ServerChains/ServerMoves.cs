namespace DpsCluster.Queueing.Exact;

/// <summary>One transition of a server's chain.</summary>
/// <param name="jobs">The jobs that arrive in it, if any.</param>
/// <param name="exceeded">If they are dropped, the caps that they would pass; the rest of the transition still happens.</param>
internal delegate void MoveVisitor(ReadOnlySpan<int> to, double rate, in Arrival jobs, ReadOnlySpan<int> exceeded);

/// <summary>The transitions out of each state of a server's chain.</summary>
/// <param name="tagged">The class of one more job, which the states leave out and which never ends; or −1.</param>
internal sealed class ServerMoves(ServerLayout layout, Truncation truncation, ArrivalTable[] tables, int tagged = -1)
{
    private readonly ServerModel _model = layout.Model;
    private readonly Sharing _sharing = layout.Model.NewSharing();
    private readonly int[] _next = new int[layout.Coordinates.Length], _exceeded = new int[truncation.Caps.Length];
    private readonly int[] _jobs = new int[layout.Permanent.Length], _after = new int[layout.Permanent.Length];
    private readonly double[] _speeds = new double[layout.Permanent.Length];
    private readonly int _permanent = layout.Permanent.Sum();

    /// <summary>The places free in the state last entered.</summary>
    public int Room { get; private set; }

    public static ArrivalTable[] Tables(ServerLayout layout, double rareTail) =>
    [
        .. layout.Model.Sources.Select(source => new ArrivalTable(
            source.Traffic,
            [.. layout.Phases.Select(phase => source.Classes.IndexOf(phase.Class) is >= 0 and var own
                ? phase with { Class = own }
                : phase with { Class = -1, Initial = 0 })],
            rareTail,
            layout.Model.Server.Limit)),
    ];

    /// <summary>The speed of a class's jobs in the state last entered.</summary>
    public double Speed(int jobClass) => _speeds[jobClass];

    public void Enter(ReadOnlySpan<int> state)
    {
        state.CopyTo(_next);
        Room = (_model.Server.Limit ?? QueueChain.Unlimited) - layout.Count(state, _jobs);
        if (tagged >= 0)
        {
            (_jobs[tagged], Room) = (_jobs[tagged] + 1, Room - 1);
        }

        _sharing.Speeds(_jobs, _speeds);
    }

    /// <summary>The rate at which a class's jobs come, admitted or not, in the state last entered.</summary>
    public double Offered(int jobClass)
    {
        double rate = 0;
        if (layout.Thinkers[jobClass] is { } users)
        {
            for (int i = 0; i < users.Stages.Count; i++)
            {
                rate += users.In(i, _next, _jobs[jobClass]) * users.Pace * users.Stages.Exits[i];
            }
        }

        for (int i = 0; layout.Permanent[jobClass] > 0 && i < layout.Phases.Length; i++)
        {
            rate += layout.Phases[i].Class == jobClass ? _next[i] * _speeds[jobClass] * layout.Phases[i].Exit : 0;
        }

        foreach (var stream in layout.Streams)
        {
            double intensity = stream.Intensities[stream.Process is null ? 0 : _next[stream.Coordinate]];
            rate += stream.Source.Classes.Contains(jobClass) ? _model.Classes[jobClass].Rate * intensity : 0;
        }

        return rate;
    }

    /// <summary>Visits every transition out of a state. Each step below changes the next state, and changes it back.</summary>
    public void From(ReadOnlySpan<int> state, MoveVisitor visit)
    {
        Enter(state);
        for (int i = 0; i < layout.Phases.Length; i++)
        {
            var phase = layout.Phases[i];
            if (_next[i] > 0 && _speeds[phase.Class] > 0)
            {
                double speed = _next[i]-- * _speeds[phase.Class];
                foreach (var (to, rate) in phase.Moves)
                {
                    _next[to]++;
                    Go(speed * rate, visit);
                    _next[to]--;
                }

                Depart(phase.Class, speed * phase.Exit, visit);
                _next[i]++;
            }
        }

        for (int s = 0; s < tables.Length; s++)
        {
            Arrive(layout.Streams[s], tables[s], visit);
        }

        foreach (int k in _model.Arriving)
        {
            Think(k, visit);
        }
    }

    private void Go(double rate, MoveVisitor visit)
    {
        if (rate > 0)
        {
            visit(_next, rate, default, []);
        }
    }

    private void Depart(int jobClass, double rate, MoveVisitor visit)
    {
        if (layout.Thinkers[jobClass] is { } users)
        {
            StartThinking(users, rate, visit);
        }
        else if (layout.Permanent[jobClass] > 0)
        {
            Admit(layout.Entries[jobClass], rate, visit);
        }
        else if (layout.Line >= 0 && _next[layout.Line] > 0)
        {
            // The class of a waiting job plays no part until its service starts, so it is drawn then.
            _next[layout.Line]--;
            foreach (int k in _model.Arriving)
            {
                Admit(layout.Entries[k], rate * _model.Classes[k].Rate / _model.Rate, visit);
            }

            _next[layout.Line]++;
        }
        else
        {
            Go(rate, visit);
        }
    }

    private void Arrive(ServerLayout.Stream stream, ArrivalTable table, MoveVisitor visit)
    {
        if (stream.Process is not { } process)
        {
            Bring(table, 1, visit);
            return;
        }

        int from = _next[stream.Coordinate];
        double empty = Room == 0 ? 1 : Math.Max(0, 1 - stream.Source.KeptShare);
        for (int to = 0; to < process.Order; to++)
        {
            _next[stream.Coordinate] = to;
            Go(process.Silent[from, to] + empty * process.Arriving[from, to], visit);
            Bring(table, process.Arriving[from, to] / process.Rate, visit);
        }

        _next[stream.Coordinate] = from;
    }

    private void Bring(ArrivalTable table, double intensity, MoveVisitor visit)
    {
        if (Room == 0 || intensity == 0)
        {
            return;
        }

        if (layout.Line < 0 || layout.Count(_next, _after) < _model.Server.Places)
        {
            Admit(table.Within(Room), intensity, visit);
            Admit(table.Filling(Room), intensity, visit);
        }
        else if (layout.Count(_next, _after) < truncation.Total)
        {
            _next[layout.Line]++;
            Go(_model.Rate, visit);
            _next[layout.Line]--;
        }
        else
        {
            visit(_next, _model.Rate, new Arrival([], 0, _model.Load / _model.Rate, 1), [_jobs.Length]);
        }
    }

    private void Think(int jobClass, MoveVisitor visit)
    {
        for (int i = 0; layout.Thinkers[jobClass] is { } users && i < users.Stages.Count; i++)
        {
            double pace = users.In(i, _next, _jobs[jobClass]) * users.Pace;
            users.Shift(_next, i, -1);
            for (int to = 0; to < users.Stages.Count; to++)
            {
                users.Shift(_next, to, 1);
                Go(pace * users.Stages.Moves[i, to], visit);
                users.Shift(_next, to, -1);
            }

            if (Room == 0)
            {
                StartThinking(users, pace * users.Stages.Exits[i], visit);
            }
            else
            {
                // A dropped job's user is left in the first stage of thinking.
                Admit(layout.Entries[jobClass], pace * users.Stages.Exits[i], visit);
            }

            users.Shift(_next, i, 1);
        }
    }

    private void StartThinking(ServerLayout.Thinking users, double rate, MoveVisitor visit)
    {
        for (int i = 0; i < users.Stages.Count; i++)
        {
            users.Shift(_next, i, 1);
            Go(rate * users.Stages.Initial[i], visit);
            users.Shift(_next, i, -1);
        }
    }

    private void Admit(ReadOnlySpan<Arrival> arrivals, double intensity, MoveVisitor visit)
    {
        foreach (ref readonly var arrival in intensity > 0 ? arrivals : [])
        {
            Shift(arrival.Counts, 1);
            int exceeded = 0, total = layout.Count(_next, _after) - _permanent;
            for (int k = 0; k <= _after.Length; k++)
            {
                // Behind a line, only the total has a cap.
                if ((k == _after.Length ? total : layout.Line < 0 ? _after[k] - layout.Permanent[k] : 0) > truncation.Caps[k])
                {
                    _exceeded[exceeded++] = k;
                }
            }

            if (exceeded == 0)
            {
                visit(_next, intensity * arrival.Rate, arrival, []);
            }

            Shift(arrival.Counts, -1);
            if (exceeded > 0)
            {
                visit(_next, intensity * arrival.Rate, arrival, _exceeded.AsSpan(0, exceeded));
            }
        }
    }

    private void Shift(int[] counts, int sign)
    {
        for (int i = 0; i < counts.Length; i++)
        {
            _next[i] += sign * counts[i];
        }
    }
}
