using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing;

/// <summary>
/// The speeds of the jobs in service, where they follow from the counts n_k. A class gets min(n_k, x g_k n_k) cores under dps
/// and min(n_k, x g_k) under gps, with the level x at which all that can be used is used.
/// </summary>
/// <param name="backlogWeight">The weight of the overloaded classes under gps, which take all that they are offered.</param>
internal sealed class Sharing(Discipline discipline, int cores, double[] weights, double backlogWeight = 0)
{
    private readonly int[] _heaviestFirst = [.. Enumerable.Range(0, weights.Length).OrderByDescending(k => weights[k])];

    /// <summary>Writes the speed of one job of each class. That of a class with no jobs has no meaning.</summary>
    [MethodImpl(Compile.Hot)]
    public void Speeds(ReadOnlySpan<int> counts, Span<double> speeds)
    {
        switch (discipline)
        {
            case Discipline.Gps:
                ByClass(counts, speeds);
                break;
            case Discipline.Priority:
                ByRank(counts, speeds);
                break;
            default:
                ByJob(counts, speeds);
                break;
        }
    }

    [MethodImpl(Compile.Inline)]
    private void ByJob(ReadOnlySpan<int> counts, Span<double> speeds)
    {
        // First the weight of each class's jobs and all lighter ones, as a sum, since a difference would lose the light ones.
        int[] order = _heaviestFirst;
        double sum = 0, left = cores;
        for (int i = order.Length - 1; i >= 0; i--)
        {
            speeds[order[i]] = sum += weights[order[i]] * counts[order[i]];
        }

        int rank = 0;
        for (; rank < order.Length && weights[order[rank]] * left >= speeds[order[rank]]; rank++)
        {
            (speeds[order[rank]], left) = (1, left - counts[order[rank]]);
        }

        for (double level = rank < order.Length ? left / speeds[order[rank]] : 0; rank < order.Length; rank++)
        {
            speeds[order[rank]] = level * weights[order[rank]];
        }
    }

    [MethodImpl(Compile.Inline)]
    private void ByClass(ReadOnlySpan<int> counts, Span<double> speeds)
    {
        // The level rises until no further class has a core for each of its jobs.
        double level = 0;
        while (true)
        {
            double left = cores, wanting = backlogWeight;
            for (int k = 0; k < counts.Length; k++)
            {
                bool isSatisfied = counts[k] <= level * weights[k];
                (left, wanting) = (left - (isSatisfied ? counts[k] : 0), wanting + (isSatisfied ? 0 : weights[k]));
            }

            if (wanting == 0 || left / wanting <= level)
            {
                break;
            }

            level = left / wanting;
        }

        for (int k = 0; k < counts.Length; k++)
        {
            speeds[k] = counts[k] <= level * weights[k] ? 1 : level * weights[k] / counts[k];
        }
    }

    [MethodImpl(Compile.Inline)]
    private void ByRank(ReadOnlySpan<int> counts, Span<double> speeds)
    {
        int[] order = _heaviestFirst;
        for (int first = 0, end = 0, left = cores; first < order.Length;)
        {
            int jobs = 0;
            for (; end < order.Length && weights[order[end]] == weights[order[first]]; end++)
            {
                jobs += counts[order[end]];
            }

            for (double speed = jobs <= left ? 1 : (double)left / jobs; first < end; first++)
            {
                speeds[order[first]] = speed;
            }

            left = Math.Max(0, left - jobs);
        }
    }
}
