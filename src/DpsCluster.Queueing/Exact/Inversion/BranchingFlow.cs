using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace DpsCluster.Queueing.Exact;

/// <summary>
/// Integrates a <see cref="Branching"/>'s equations for many arguments at once. All take the same steps, so that the error is
/// smooth in the argument. An inversion would multiply any other error by thousands.
/// </summary>
/// <param name="tolerance">The relative error allowed in one step.</param>
internal sealed class BranchingFlow(Branching system, double tolerance, Budget budget)
{
    private readonly int _phases = system.Phases.Length;
    private readonly double _idle = 1 - system.Model.Load, _cost = system.Phases.Length + 2 + system.Stream.Cost;
    private readonly double[] _scratch = new double[BranchingStep<Lanes512<double>>.ScratchFor(system)];
    private readonly double _importance = system.Phases.Sum(phase => phase.Importance);

    /// <summary>The sum of the phases' absolute loads: above the load where a fit's terms cancel.</summary>
    private readonly double _gross = system.Phases.Sum(phase => phase.Load.Magnitude);

    /// <summary>Times the sizes of φ and its derivative, a bound on what the linear equations leave out.</summary>
    private readonly double _nonlinearity = system.Phases.Select(phase => phase.Weight).DefaultIfEmpty(1).Max()
        / system.Phases.Select(phase => phase.Weight).DefaultIfEmpty(1).Min() / Math.Pow(1 - system.Model.Load, 2)
        * (system.Model.HasSingleArrivals ? 4 : 1e4);

    /// <summary>The first step that was accepted last, as a guess at the next.</summary>
    private double _opening;

    public Branching System => system;

    /// <summary>About the rounding error of a value of the generating function.</summary>
    public double Rounding => 1e-15 * Math.Max(1, _gross / Math.Max(system.Model.Load, 1e-300));

    public LaneState NewState(int lanes) => new(_phases + 1, lanes);

    /// <summary>
    /// Integrates over a tagged job's stay, from its start. The function gives the state after some virtual time, or null once H
    /// has fallen below a floor in the first lane.
    /// </summary>
    /// <param name="slack">A factor on the tolerance.</param>
    public Func<double, LaneState?> Stay(Complex[] arguments, double floor, double slack)
    {
        LaneState shift = new(1, arguments.Length), norms = new(2, arguments.Length);
        foreach (var (lane, s) in arguments.Index())
        {
            shift[0, lane] = s;
        }

        List<double> times = [0];
        List<LaneState> states = [NewState(arguments.Length)];
        double step = FirstStep(arguments.Max(s => s.Magnitude));
        return time =>
        {
            var next = NewState(arguments.Length);
            while (times[^1] + step < time && states[^1][_phases, 0].Real > floor)
            {
                if (Advance(states[^1], next, shift, ref step, norms, unsettled: 0, floor: 0, slack) is > 0 and var taken)
                {
                    times.Add(times[^1] + taken);
                    states.Add(next);
                    next = NewState(arguments.Length);
                }
            }

            int last = times.FindLastIndex(start => start <= time);
            if (states[last][_phases, 0].Real <= floor)
            {
                return null;
            }

            // What is left is shorter than a step that was accepted or proposed.
            var (state, left, piece) = (states[last], time - times[last], time - times[last]);
            while (left > 0)
            {
                piece = Math.Min(piece, left);
                if (Advance(state, next, shift, ref piece, norms, unsettled: 0, floor: 0, slack) is > 0 and var taken)
                {
                    (state, next, left) = (next, NewState(arguments.Length), left - taken);
                }
            }

            return state;
        };
    }

    /// <summary>H in one lane of a state.</summary>
    public Complex Exponent(LaneState state, int lane) => state[_phases, lane];

    /// <summary>The generating function of the jobs in each phase that an arrival finds, at ψ = 1 − φ in each lane.</summary>
    /// <param name="slack">A factor on the tolerance, for values that count for little.</param>
    public Complex[] Found(LaneState start, double slack = 1)
    {
        int lanes = start.Lanes, count = _phases + 1;
        LaneState now = new(2 * count, lanes), next = new(2 * count, lanes), shift = new(1, lanes), norms = new(2, lanes);
        double largest = 0, unsettled = 0;
        for (int lane = 0; lane < lanes; lane++)
        {
            double size = 0, work = 0;
            for (int p = 0; p < _phases; p++)
            {
                now[p, lane] = start[p, lane];
                now[count + p, lane] = system.Phases[p].Weight * (start[p, lane] - 1);
                size += system.Phases[p].Importance * start[p, lane].Magnitude;
                work += system.Phases[p].Load.Magnitude * (1 - start[p, lane]).Magnitude;
            }

            (largest, unsettled) = (Math.Max(largest, size), Math.Max(unsettled, work));
        }

        // Below 1 − ρ, φ acts in proportion to its size, so the errors allowed stop shrinking with it.
        double floor = Math.Min(largest, _idle * _importance), step = _opening > 0 ? _opening : FirstStep(0);
        double negligible = 0.01 * tolerance * slack * Math.Min(1, largest / _idle) * unsettled;
        for (bool isFirst = true, isLinear = unsettled == 0 || largest == 0; !isLinear;)
        {
            if (Advance(now, next, shift, ref step, norms, unsettled, floor, slack) is > 0 and var taken)
            {
                (now, next, _opening, isFirst, isLinear) = (next, now, isFirst ? taken : _opening, false, true);
                for (int lane = 0; lane < lanes && isLinear; lane++)
                {
                    isLinear = norms[0, lane].Real * norms[1, lane].Real * _nonlinearity <= negligible;
                }
            }
        }

        // The rest of the integral follows from the conservation of work.
        var found = new Complex[lanes];
        for (int lane = 0; lane < lanes; lane++)
        {
            found[lane] = _idle * (1 + now[count + _phases, lane]);
            for (int p = 0; p < _phases; p++)
            {
                found[lane] -= system.Phases[p].Load * now[count + p, lane] / system.Phases[p].Weight;
            }
        }

        return found;
    }

    private double FirstStep(double argument) =>
        0.1 / system.Phases.Select(phase => phase.Weight * (phase.Rate.Magnitude + argument)).DefaultIfEmpty(argument).Max();

    /// <summary>Tries a step, and proposes the next. It gives the length, or 0 if the error was too large.</summary>
    /// <param name="unsettled">The size of the derivative at the start; 0 for a state that has none.</param>
    [MethodImpl(Compile.Hot)]
    private double Advance(
        LaneState from, LaneState to, LaneState shift, ref double step, LaneState norms, double unsettled,
        double floor, double slack = 1)
    {
        bool derived = unsettled > 0;
        budget.Spend(from.Stride * _cost * (derived ? 2 : 1));
        if (Vector512.IsHardwareAccelerated)
        {
            BranchingStep<Lanes512<double>>.Take(system, from, to, shift, step, derived, norms, _scratch);
        }
        else
        {
            BranchingStep<Lanes<double>>.Take(system, from, to, shift, step, derived, norms, _scratch);
        }

        double error = 1e-30, tried = step;
        for (int lane = 0; lane < from.Lanes; lane++)
        {
            // The later terms of a series add less to it.
            var (values, derivatives) = (norms[0, lane], norms[1, lane]);
            double own = values.Imaginary / (values.Real + floor + 1e-300) + derivatives.Imaginary / (unsettled + 1e-300);
            error = Math.Max(error, own / (1 + lane * lane / 1024.0));
        }

        error /= tolerance * slack;
        step *= double.IsNaN(error) ? 0.2 : Math.Clamp(0.85 * Math.Pow(error, -0.2), 0.2, 8);
        return step is > 1e-120 and < 1e120 ? error <= 1 ? tried : 0 : throw new BudgetException();
    }
}
