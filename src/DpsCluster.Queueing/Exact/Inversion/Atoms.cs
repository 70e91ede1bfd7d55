using System.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace DpsCluster.Queueing.Exact;

/// <summary>
/// The atoms of a class's slowdown, and of its sojourn time where its sizes have atoms. A job that sees no arrival or departure,
/// beside n_j jobs of weight g_j, has the slowdown 1 + Σ n_j g_j / g_k. An FFT over the counts gives the masses.
/// An inversion takes out and adds back the same atoms, so an error in one costs only what it leaves of a jump.
/// </summary>
internal sealed class Atoms(BranchingFlow flow, Delay delay, int mostPoints)
{
    private const int MostSizes = 16;

    /// <summary>Counts beyond the FFT's length wrap round with this factor.</summary>
    private const double Wrapped = 1e-5;

    private readonly Branching _system = flow.System;

    /// <summary>The atoms that affect an inversion near one value.</summary>
    public List<(double At, double Mass)> Near(double value, double tolerance) =>
        delay.IsSlowdown ? OfSlowdown(value, tolerance)
        : delay.Size.HasAtoms && Math.Exp(-delay.Disturbances * value / 2) > tolerance ? OfSojourn(value)
        : [];

    private List<(double At, double Mass)> OfSlowdown(double near, double tolerance)
    {
        var lattice = LatticeFor(near);
        Complex[] gauge = [.. lattice.Points.Select(point => Math.Abs(point.At - near) < near / 4 ? 2 * point.Undamping : 0)];
        Fourier.Forward(gauge, FourierOptions.NoScaling);

        // The probability of no arrival during a stay falls exponentially, so large sizes are left out.
        double top = Math.Min(delay.Size.TailQuantile(tolerance), -2 * Math.Log(tolerance) / (delay.Disturbances * near));
        var mesh = new SizeMesh(delay.Size, (size, _) => Quiet(size, lattice), gauge[..lattice.Lanes], order: 8);
        var (mean, _) = mesh.Average(Math.Min(delay.Size.Quantile(0.5), top / 16), top, tolerance, []);
        return [.. lattice.Masses(mean).Select(atom => (atom.At, delay.Share * atom.Mass))];
    }

    /// <summary>
    /// All the atoms that the likeliest sizes give. For the other sizes, only the atom of a job that is served alone.
    /// </summary>
    private List<(double At, double Mass)> OfSojourn(double near)
    {
        var sizes = SizeRule.Of(delay.Size).Atoms.Where(atom => atom.Size < 2 * near)
            .ToLookup(atom => atom.Mass * MostSizes >= 1);
        return
        [
            .. sizes[true].SelectMany(size => LatticeFor(near / size.Size) is var lattice
                ? lattice.Masses(Quiet(size.Size, lattice)).Select(atom => (atom.At * size.Size, atom.Mass * size.Mass))
                : []),
            .. sizes[false].Select(
                size => (size.Size, size.Mass * delay.StartsAlone * Math.Exp(-delay.Disturbances * size.Size))),
        ];
    }

    /// <summary>E[Π z_j^(n_j); a job of a size sees no arrival or departure], round the lattice's circle.</summary>
    private Complex[] Quiet(double size, Lattice lattice)
    {
        var (state, stay) = (flow.NewState(lattice.Lanes), size / delay.Weight);
        for (int j = 0, first = 0; j < _system.Forms.Length; first += _system.Forms[j++].Order)
        {
            double weight = _system.Model.Classes[j].Weight, calm = Math.Exp(-delay.Disturbances * weight * stay);
            var survival = _system.Forms[j].Survival(weight * stay);
            for (int lane = 0; lane < lattice.Lanes && survival.Length > 0; lane++)
            {
                var z = calm * lattice.Argument(weight, lane);
                for (int p = 0; p < survival.Length; p++)
                {
                    state[first + p, lane] = 1 - z * survival[p];
                }
            }
        }

        double alone = Math.Exp(-delay.Disturbances * size);
        return [.. flow.Found(state).Select((found, lane) => alone * found * _system.Companions(delay.Class, state, lane))];
    }

    /// <summary>
    /// Weights that are multiples of one unit share an axis. Else each has its own, and the axes are laid end to end as the
    /// digits of an index. Where neither fits, the axes reach less far.
    /// </summary>
    private Lattice LatticeFor(double slowdown)
    {
        double[] weights = [.. _system.Phases.Select(phase => phase.Weight).Distinct().Order()];
        double reach = (1.6 * slowdown + 1) * delay.Weight;
        double[] near = [.. weights.Where(weight => weight <= reach)];
        double unit = Enumerable.Range(1, mostPoints).Select(parts => near.FirstOrDefault(reach) / parts).FirstOrDefault(
            part => Array.TrueForAll(near, weight => Math.Abs(weight / part - Math.Round(weight / part)) < 1e-10));
        double Points(double[] units) => units.Aggregate(1.0, (product, step) => product * Math.Floor(reach / step + 1));
        double[] axes = unit > 0 && Points([unit]) <= Points(near) ? [unit] : near;
        while (Points(axes) > mostPoints)
        {
            (reach, axes) = (reach * 0.9, near);
        }

        return new([.. axes.Select(step => (step, (int)(reach / step + 1)))], delay.Weight, reach);
    }

    private sealed class Lattice((double Step, int Length)[] axes, double ownWeight, double reach)
    {
        private readonly int _count = axes.Aggregate(1, (product, axis) => product * axis.Length);

        /// <summary>The function is real, so half the circle is enough.</summary>
        public int Lanes => _count / 2 + 1;

        /// <summary>For each index, its slowdown and the factor that undoes the circle's radius.</summary>
        public IEnumerable<(double At, double Undamping)> Points => Enumerable.Range(0, _count).Select(index =>
        {
            (double at, double undamping) = (1, 1.0 / _count);
            foreach (var (step, length) in axes)
            {
                (index, int jobs) = Math.DivRem(index, length);
                (at, undamping) = (at + jobs * step / ownWeight, undamping * Math.Pow(Wrapped, -(double)jobs / length));
            }

            return (at, undamping);
        });

        /// <summary>The z of a job of some weight; 0 for one beyond reach.</summary>
        public Complex Argument(double weight, int lane)
        {
            int axis = axes.Length == 1 ? 0 : Array.FindIndex(axes, one => one.Step == weight);
            if (weight > reach || axis < 0)
            {
                return 0;
            }

            double steps = Math.Round(weight / axes[axis].Step);
            double place = axes.Take(axis).Aggregate(steps, (product, one) => product * one.Length);
            return Complex.FromPolarCoordinates(
                Math.Pow(Wrapped, steps / axes[axis].Length), Math.Tau * (place * lane % _count) / _count);
        }

        /// <summary>The atoms within reach. Farther ones, in the corner of several axes, would be mostly rounding.</summary>
        public IEnumerable<(double At, double Mass)> Masses(Complex[] values)
        {
            Complex[] all =
                [.. Enumerable.Range(0, _count).Select(i => i < Lanes ? values[i] : Complex.Conjugate(values[_count - i]))];
            Fourier.Forward(all, FourierOptions.NoScaling);
            return Points.Zip(all, (point, sum) => (point.At, Mass: point.Undamping * sum.Real))
                .Where(atom => atom.At <= 1 + reach / ownWeight && atom.Mass > 1e-14);
        }
    }
}
