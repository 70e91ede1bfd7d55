namespace DpsCluster.Queueing.Simulation;

/// <summary>How a source differs from a Poisson stream, for planning a run.</summary>
/// <param name="Dispersion">The variance of the number of batches in a long time, over its mean.</param>
/// <param name="Cycle">The time in which the process visits all its phases, or shows a fair sample of its gaps.</param>
/// <param name="Steps">The random draws of the process per unit time.</param>
/// <param name="IsPaced">Whether it keeps its offset from other paced streams for a long time, or for ever.</param>
internal readonly record struct Burstiness(double Dispersion, double Cycle, double Steps, bool IsPaced)
{
    public static Burstiness Of(Source source)
    {
        var whole = source.Process switch
        {
            null => new(1, 0, 0, false),
            RenewalProcess renewal => Of(renewal),
            var process => Of(process.Markovian!),
        };
        return whole with { Dispersion = 1 + source.KeptShare * (whole.Dispersion - 1) };
    }

    public static bool Paces(SizeLaw law) => law.HasAtoms || LawScales.SecondMoment(law) < 1.05 * law.Mean * law.Mean;

    private static Burstiness Of(RenewalProcess process)
    {
        var gaps = process.Gaps;
        double sample = gaps.TailIndex > 2 ? ClassTraffic.ForMoment([new JobClass(1, gaps)], 1) / ClassTraffic.FairSample : 1;
        return new(LawScales.SecondMoment(gaps) / gaps.Mean / gaps.Mean - 1, sample / process.Rate, process.Rate, Paces(gaps));
    }

    private static Burstiness Of(MarkovianProcess process)
    {
        // The batches, beyond their long-run rate, that come from each phase on until the first phase is reached.
        double[] rates = process.Arriving.RowSums(), times = process.Stationary;
        double[] surplus = [0, .. process.TimesBeforeFirst.Times([.. rates[1..].Select(rate => rate - process.Rate)])];
        double afterBatch = Vectors.Dot(times, process.Arriving.Times(surplus)) / process.Rate;

        // The longest round trip from the first phase to another.
        double cycle = Enumerable.Range(1, process.Order - 1).Max(j => process.TimesBeforeFirst[j - 1, j - 1] / times[j]);
        double dispersion = 1 + 2 * (afterBatch - Vectors.Dot(times, surplus));
        return new(dispersion, cycle, process.Rate + Vectors.Dot(times, process.Silent.RowSums()), dispersion < 0.05);
    }
}
