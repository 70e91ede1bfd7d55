using System.Numerics;

namespace DpsCluster.Queueing.Exact;

/// <summary>A class's sojourn time, or the slowdown of its jobs of positive size.</summary>
internal sealed class Delay
{
    public Delay(DpsModel model, int jobClass, bool isSlowdown)
    {
        (Model, Class, IsSlowdown, Size) = (model, jobClass, isSlowdown, model.Classes[jobClass].Size);
        Least = isSlowdown ? 1 : Size.Breakpoints is [var first, ..] && Size.Tail(Math.BitDecrement(first)) == 1 ? first : 0;
        Least = Size.Density(Least / 2) > 0 && !isSlowdown ? 0 : Least;

        // Jobs of size 0 delay no other job.
        var (disturbances, single) = new BatchStream(model).At(jobClass, model.Classes.Select(one => (Complex)one.Size.Tail(0)));
        (Disturbances, StartsAlone) = (disturbances.Real, (1 - model.Load) * single.Real);
    }

    public DpsModel Model { get; }

    public int Class { get; }

    public bool IsSlowdown { get; }

    public SizeLaw Size { get; }

    public double Weight => Model.Classes[Class].Weight;

    /// <summary>The least value that it takes.</summary>
    public double Least { get; }

    /// <summary>The rate of batches that bring work.</summary>
    public double Disturbances { get; }

    /// <summary>The probability that a job starts with the server to itself.</summary>
    public double StartsAlone { get; }

    /// <summary>One over the probability of the jobs that count.</summary>
    public double Share => IsSlowdown ? 1 / Size.Tail(0) : 1;

    /// <summary>Whether its law has atoms or corners.</summary>
    public bool IsRough => IsSlowdown || Size.Breakpoints.Length > 0;

    /// <summary>The probability of the least value.</summary>
    public double MassOfLeast => !IsSlowdown && Least == 0 ? Size.Mass(0) : StartsAlone * Share
        * (IsSlowdown ? SizeRule.Of(Size).Between(0, Size.TailQuantile(1e-16)) : [(Least, Size.Mass(Least))])
            .Sum(point => point.Mass * Math.Exp(-Disturbances * point.Size));
}
