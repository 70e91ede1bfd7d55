namespace DpsCluster.Queueing;

/// <summary>The users of a closed class. Each thinks, sends one job and waits for it, or thinks again if it is refused.</summary>
/// <param name="Think">Null if they do not think at all.</param>
/// <param name="TimeScale">Multiplies the thinking times.</param>
internal sealed record Population(int Users, SizeLaw? Think, double TimeScale = 1)
{
    public double MeanThink => TimeScale * (Think?.Mean ?? 0);

    /// <summary>The cores in use, on average, when their jobs share so many equally. It holds for all laws.</summary>
    public double Load(double meanSize, double cores)
    {
        if (Think is null || cores <= 0)
        {
            return Math.Clamp(cores, 0, Users);
        }

        // Erlang's recursion for the last state of a birth-death chain that is cut off at n.
        double last = 1, load = 0;
        for (int n = 1; n <= Users && last > 0; n++)
        {
            double busy = Math.Min(n, cores), ratio = last * (Users - n + 1) * (meanSize / MeanThink) / busy;
            last = 1 / (1 + 1 / ratio);
            load += last * (busy - load);
        }

        return load;
    }

    public void AddTo(Fingerprint fingerprint)
    {
        fingerprint.Add("users").Add(Users).Add(MeanThink);
        Think?.AddTo(fingerprint);
    }
}
