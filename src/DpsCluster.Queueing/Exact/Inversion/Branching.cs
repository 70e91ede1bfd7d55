using System.Numerics;

namespace DpsCluster.Queueing.Exact;

/// <summary>
/// A queue as a branching process in virtual time (Grishechkin 1992): the classes' phases, stacked.
/// docs/background/percentiles.md has the equations.
/// </summary>
internal sealed class Branching
{
    /// <param name="formOf">The phases that stand for a law.</param>
    public Branching(DpsModel model, Func<SizeLaw, PhaseForm> formOf)
    {
        (Model, Stream) = (model, new(model));
        Forms = [.. model.Classes.Select(one => TakesPart(one) ? formOf(one.Size) : new([], [], []))];
        double inverseWeight = model.Classes.Sum(one => one.Load / one.Weight) / model.Load;
        List<Node> phases = [];
        foreach (var (k, form) in Forms.Index())
        {
            var (jobClass, first, times) = (model.Classes[k], phases.Count, form.MeanInPhase());
            phases.AddRange(times.Select((time, i) => new Node(
                k,
                jobClass.Weight,
                form.Initial[i],
                form.Rates[i],
                [.. form.Moves.Where(move => move.From == i).Select(move => (first + move.To, move.Rate))],
                jobClass.Rate * time,
                (jobClass.Rate > 0 ? jobClass.Rate * time.Magnitude * (1 + 1 / (inverseWeight * jobClass.Weight)) / 2 : 0)
                + (jobClass.Batch is null ? 0 : 0.01 * time.Magnitude / jobClass.Size.Mean))));
        }

        Phases = [.. phases];
    }

    public DpsModel Model { get; }

    public BatchStream Stream { get; }

    /// <summary>For each class.</summary>
    public PhaseForm[] Forms { get; }

    public Node[] Phases { get; }

    /// <summary>Whether jobs of a class can be met, if only by one of their own batch.</summary>
    public static bool TakesPart(JobClass jobClass) => jobClass.Rate > 0 || jobClass.Batch is not null;

    /// <summary>The generating function of the others in a class k job's batch, in one lane of a state.</summary>
    public Complex Companions(int k, LaneState state, int lane)
    {
        if (Model.HasSingleArrivals)
        {
            return 1;
        }

        var complements = new Complex[Forms.Length];
        foreach (var (p, phase) in Phases.Index())
        {
            complements[phase.Class] += phase.Initial * state[p, lane];
        }

        return Stream.At(k, complements).Companions;
    }

    /// <summary>One phase of one class.</summary>
    /// <param name="Moves">To later phases.</param>
    /// <param name="Load">The share of the server that it takes.</param>
    /// <param name="Importance">The weight of an error in it: between its shares of the work and of the jobs.</param>
    internal readonly record struct Node(
        int Class, double Weight, Complex Initial, Complex Rate, (int To, double Rate)[] Moves, Complex Load, double Importance);
}
