using System.Numerics;
using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Exact;

/// <summary>
/// The generating function of a model's arrivals, Λ(y): over all kinds of batch, the rate times E[Π y_j^(K_j)]. Arguments come
/// as complements, η = 1 − y.
/// </summary>
internal sealed class BatchStream(DpsModel model)
{
    private readonly (double Rate, (int Class, int Jobs)[] Parts)[] _joint =
        [.. model.JointBatches.Select(batch => (batch.Rate, batch.Jobs.Index().Where(part => part.Item > 0).ToArray()))];

    private readonly double[] _rates = [.. model.Classes.Select(one => one.BatchRate)];

    /// <summary>What an evaluation costs, in steps of one phase.</summary>
    public double Cost => model.HasSingleArrivals ? 0
        : _joint.Sum(batch => batch.Parts.Length * (1 + batch.Parts.Length / 4.0))
        + model.Classes.Sum(one => one.Batch is TableBatch table ? 2.0 * table.Count : one.Batch is null ? 0 : 2);

    /// <summary>Λ(1) − Λ(y). Fills in each class's slope, and its bend if asked.</summary>
    [MethodImpl(Compile.Hot)]
    public ComplexLanes<TLanes> Evaluate<TLanes>(Span<Term<TLanes>> terms, bool bends)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        ComplexLanes<TLanes> sum = default;
        for (int j = 0; j < terms.Length; j++)
        {
            ref var term = ref terms[j];
            TLanes rate = _joint.Length == 0 ? _rates[j] : 0;
            term.Own = model.Classes[j].Batch is { } law
                ? law.Generate(term.Complement)
                : GeneratingFunction<TLanes>.One(term.Complement);
            sum += rate * term.Own.Complement;
            term.Slope = rate * term.Own.Slope;
            term.Bend = (rate * term.Own.Curvature * term.Drift).TakenFrom(default);
        }

        foreach (var (rate, parts) in _joint)
        {
            sum += Add(terms, rate, parts, bends);
        }

        return sum;
    }

    /// <summary>Λ(1) − Λ(y), and the generating function of the other jobs in the batch of a class k job.</summary>
    public unsafe (Complex Thinned, Complex Companions) At(int k, IEnumerable<Complex> complements)
    {
        static Complex First(ComplexLanes<Lanes<double>> lanes) => new(*(double*)&lanes, ((double*)&lanes)[Lanes<double>.Count]);
        Term<Lanes<double>>[] terms = [.. complements.Select(complement => new Term<Lanes<double>> { Complement = complement })];
        var (thinned, own) = (First(Evaluate<Lanes<double>>(terms, bends: false)), model.Classes[k]);
        return (thinned, _joint.Length == 0 ? First(terms[k].Own.Slope) / (own.Batch?.Mean ?? 1)
            : own.Rate > 0 ? First(terms[k].Slope) / own.Rate : 1);
    }

    [MethodImpl(Compile.Hot)]
    private static ComplexLanes<TLanes> Add<TLanes>(
        Span<Term<TLanes>> terms, double rate, (int Class, int Jobs)[] parts, bool bends)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        ComplexLanes<TLanes> sum = default, before = new(rate, default);
        foreach (var (j, jobs) in parts)
        {
            terms[j].Own = GeneratingFunction<TLanes>.One(terms[j].Complement).Power(jobs);
            sum += before * terms[j].Own.Complement;
            before *= terms[j].Own.Value;
        }

        foreach (var (j, _) in parts)
        {
            var slope = (TLanes)rate * terms[j].Own.Slope;
            var bend = (TLanes)(-rate) * terms[j].Own.Curvature * terms[j].Drift;
            foreach (var (i, _) in parts)
            {
                if (i != j)
                {
                    bend = bends ? bend * terms[i].Own.Value - slope * terms[i].Own.Slope * terms[i].Drift : bend;
                    slope *= terms[i].Own.Value;
                }
            }

            terms[j].Slope += slope;
            terms[j].Bend += bend;
        }

        return sum;
    }

    /// <summary>One class's part in an evaluation.</summary>
    internal struct Term<TLanes>
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        /// <summary>Given: η_j, and a direction in which it moves.</summary>
        public ComplexLanes<TLanes> Complement, Drift;

        /// <summary>Found: ∂Λ/∂y_j, and its derivative in that direction.</summary>
        public ComplexLanes<TLanes> Slope, Bend;

        /// <summary>Of its jobs in the last kind of batch.</summary>
        public GeneratingFunction<TLanes> Own;
    }
}
