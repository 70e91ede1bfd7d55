namespace DpsCluster.Queueing.Simulation;

/// <summary>How bursty a class's arrivals are, and how many jobs make a fair sample of them. Time is in mean job sizes.</summary>
/// <param name="Burst">The work of the batch that a unit of its work comes in.</param>
/// <param name="BatchWeight">The weight of the batch that one of its jobs comes in.</param>
/// <param name="ForBatches">The jobs, of all classes, that hold a fair sample of its batches.</param>
/// <param name="ToSample">The same for its batches and its sizes.</param>
internal readonly record struct ClassTraffic(
    double Load, double Mean, double Burst, double BatchWeight, double ForBatches, double ToSample)
{
    /// <summary>The least number of events of any kind for a normal approximation: a fair sample.</summary>
    public const double FairSample = 200;

    /// <summary>A mean is near enough normal after this many observations per squared skewness.</summary>
    private const double PerSquaredSkew = 100;

    public double BurstRate => Load / Burst;

    public static ClassTraffic Of(DpsModel model, int k)
    {
        var jobClass = model.Classes[k];
        if (jobClass.Rate == 0)
        {
            return default;
        }

        // E[K³]⁴ / E[K⁴]³ is the probability of the batches that make up K's high moments, when they are rare.
        double unit = model.Load / model.Rate, share = jobClass.Rate / model.Rate, batch = 1 + model.Companions(k, k);
        double third = BatchMoment(model, k, 3), fourth = BatchMoment(model, k, 4);
        double forBatches = FairSample / share * Math.Pow(fourth / third, 3) / third;
        double burst = jobClass.Size.Moment(2) / jobClass.Size.Mean + (batch - 1) * jobClass.Size.Mean;
        double toSample = Math.Max(forBatches, ForMoment([jobClass], 1) / share);
        return new(jobClass.Load, jobClass.Size.Mean / unit, burst / unit, batch * jobClass.Weight, forBatches, toSample);
    }

    /// <summary>
    /// The observations that the mean of B^power needs, for B drawn from these classes in proportion to their rates.
    /// </summary>
    public static double ForMoment(JobClass[] classes, int power)
    {
        double rate = classes.Sum(jobClass => jobClass.Rate), second = 0, third = 0, demand = 0;
        foreach (var jobClass in classes)
        {
            double share = jobClass.Rate / rate, index = jobClass.Size.TailIndex / power;
            if (index > 3.5)
            {
                second += share * jobClass.Size.Moment(2 * power);
                third += share * jobClass.Size.Moment(3 * power);
            }
            else if (index > 2 && power == 1)
            {
                // The skewness is infinite or nearly so. A sample of n misses about 2 (10 / n)^(1 − 2/α) of the variance.
                demand = Math.Max(demand, 10 * Math.Pow(10, Math.Max(3, index / (index - 2))) / share);
            }
            else
            {
                return double.PositiveInfinity;
            }
        }

        double skew = third / second / Math.Sqrt(second);
        return double.MaxNumber(demand, PerSquaredSkew * skew * skew);
    }

    /// <summary>E[K^order] / E[K] for the number K of class k jobs in a batch, at order 3 or 4.</summary>
    private static double BatchMoment(DpsModel model, int k, int order)
    {
        if (model.Classes[k].Batch is { } law)
        {
            double second = law.FactorialMoment(2), third = law.FactorialMoment(3);
            return 1 + (order == 3 ? 3 * second + third : 7 * second + 6 * third + law.FactorialMoment(4)) / law.Mean;
        }

        return model.JointBatches.IsEmpty
            ? 1
            : model.JointBatches.Sum(batch => batch.Rate * Math.Pow(batch.Jobs[k], order)) / model.Classes[k].Rate;
    }
}
