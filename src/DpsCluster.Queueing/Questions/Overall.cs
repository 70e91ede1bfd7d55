namespace DpsCluster.Queueing;

/// <summary>Answers for class <c>all</c> that follow from the classes' own.</summary>
internal static class Overall
{
    /// <summary>
    /// The value for an arbitrary job, whose class is drawn in proportion to the rates of admitted jobs. Given a size,
    /// that is Σ_k (λ_k/λ) S_k(b): the size says nothing about the class. It is as good as the worst of its parts.
    /// </summary>
    public static Answer Mix(ReadOnlySpan<double> admittedRates, Func<int, Answer> ofClass)
    {
        double sum = 0, rate = 0;
        var worst = Answer.Ok(0);
        for (int k = 0; k < admittedRates.Length; k++)
        {
            if (admittedRates[k] == 0)
            {
                continue;
            }

            var part = ofClass(k);
            if (!part.HasValue)
            {
                return part;
            }

            sum += admittedRates[k] * part.Value;
            rate += admittedRates[k];
            worst = worst.Status == Status.Ok && part.Note is not null ? part : worst;
        }

        return rate > 0 ? worst with { Value = sum / rate } : Answer.Unsupported("no job is admitted");
    }
}
