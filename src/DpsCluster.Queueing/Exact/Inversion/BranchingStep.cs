using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Exact;

/// <summary>
/// One step of a <see cref="Branching"/>'s equations, by the Rosenbrock method Rodas5P (Steinebach 2023). The variables are
/// φ = 1 − ψ for each phase and then H, followed where asked by the derivatives of all those with respect to the start.
/// </summary>
/// <remarks>
/// Divided by the weights, a stage's matrix is triangular less one of rank one, so a step costs in proportion to the phases.
/// </remarks>
internal static unsafe class BranchingStep<TLanes>
    where TLanes : unmanaged, ILanes<TLanes, double>
{
    private const int Stages = 8;
    private const double Gamma = 0.21193756319429014;

    /// <summary>Row by row, the pairs (a_ij, c_ij) for j below i.</summary>
    private static ReadOnlySpan<double> Tableau =>
    [
        3, -14.155112264123755,
        2.849394379747939, -17.97296035885952, 0.45842242204463923, -2.859693295451294,
        -6.954028509809101, 147.12150275711716, 2.489845061869568, -1.41221402718213, -10.358996098473584, 71.68940251302358,
        2.8029986275628964, 165.43517024871676, 0.5072464736228206, -0.4592823456491126, -0.3988312541770524, 42.90938336958603,
        -0.04721187230404641, -5.961986721573306,
        -7.502846399306121, 24.854864614690072, 2.561846144803919, -3.0009227002832186, -11.627539656261098, 47.4931110020768,
        -0.18268767659942256, 5.5814197821558125, 0.030198172008377946, -0.6610691825249471,
        -7.502846399306121, 30.91273214028599, 2.561846144803919, -3.1208243349937974, -11.627539656261098, 77.79954646070892,
        -0.18268767659942256, 34.28646028294783, 0.030198172008377946, -19.097331116725623, 1, -28.087943162872662,
        -7.502846399306121, 37.80277123390563, 2.561846144803919, -3.2571969029072276, -11.627539656261098, 112.26918849496327,
        -0.18268767659942256, 66.9347231244047, 0.030198172008377946, -40.06618937091002, 1, -54.66780262877968,
        1, -9.48861652309627,
    ];

    /// <summary>The doubles of scratch that a step needs.</summary>
    public static int ScratchFor(Branching system) =>
        (2 * (system.Phases.Length + 1) * sizeof(Variable) + system.Forms.Length * sizeof(BatchStream.Term<TLanes>) + 64) / 8;

    /// <param name="shift">Its only variable is the argument s.</param>
    /// <param name="norms">Gets, for φ and then for its derivative, the size plus i times the estimated error.</param>
    [MethodImpl(Compile.Hot)]
    public static void Take(
        Branching system, LaneState from, LaneState to, LaneState shift, double step,
        bool derived, LaneState norms, double[] scratch)
    {
        int count = system.Phases.Length + 1, stride = from.Stride, variables = derived ? 2 * count : count;
        fixed (double* source = from.Values, target = to.Values, shifts = shift.Values, sizes = norms.Values, memory = scratch)
        {
            var values = (Variable*)(((nint)memory + 63) & ~63);
            Column column = default;
            column.System = system;
            column.Values = values;
            column.Derivatives = derived ? values + count : null;
            column.Classes = new(values + 2 * count, system.Forms.Length);
            column.Step = step;
            for (int lane = 0; lane < from.Lanes; lane += TLanes.Count)
            {
                column.Shift = Load(shifts + lane, stride);
                for (int i = 0; i < variables; i++)
                {
                    values[i].Start = Load(source + 2 * i * stride + lane, stride);
                }

                for (int stage = 0; stage < Stages; stage++)
                {
                    Combine(values, variables, stage);
                    column.Solve(stage);
                }

                for (int i = 0; i < variables; i++)
                {
                    Store(values[i].Now += values[i].Slopes[Stages - 1], target + 2 * i * stride + lane, stride);
                }

                Store(Norms(system.Phases, values, derived: false), sizes + lane, stride);
                Store(derived ? Norms(system.Phases, values + count, derived) : default, sizes + 2 * stride + lane, stride);
            }
        }
    }

    [MethodImpl(Compile.Inline)]
    private static ComplexLanes<TLanes> Load(double* real, int stride) => new(TLanes.Load(real), TLanes.Load(real + stride));

    [MethodImpl(Compile.Inline)]
    private static void Store(ComplexLanes<TLanes> value, double* real, int stride)
    {
        value.Real.Store(real);
        value.Imaginary.Store(real + stride);
    }

    [MethodImpl(Compile.Hot)]
    private static ComplexLanes<TLanes> Norms(Branching.Node[] phases, Variable* values, bool derived)
    {
        ComplexLanes<TLanes> sum = default;
        for (int p = 0; p < phases.Length; p++)
        {
            ref var phase = ref phases[p];
            TLanes weight =
                derived ? (Math.Abs(phase.Load.Real) + Math.Abs(phase.Load.Imaginary)) / phase.Weight : phase.Importance;
            sum += weight * new ComplexLanes<TLanes>(values[p].Now.Size, values[p].Slopes[Stages - 1].Size);
        }

        return sum;
    }

    [MethodImpl(Compile.Hot)]
    private static void Combine(Variable* values, int count, int stage)
    {
        fixed (double* tableau = Tableau)
        {
            double* row = tableau + stage * (stage - 1);
            for (var value = values; value < values + count; value++)
            {
                ComplexLanes<TLanes> now = value->Start, carried = default;
                var slopes = (ComplexLanes<TLanes>*)&value->Slopes;
                for (int j = 0; j < stage; j++)
                {
                    now += (TLanes)row[2 * j] * slopes[j];
                    carried += (TLanes)row[2 * j + 1] * slopes[j];
                }

                value->Now = now;
                value->Carried = carried;
            }
        }
    }

    [InlineArray(Stages)]
    private struct Slopes
    {
        private ComplexLanes<TLanes> _first;
    }

    private struct Variable
    {
        /// <summary>At the step's start, and where this stage evaluates the equations.</summary>
        public ComplexLanes<TLanes> Start, Now;

        /// <summary>What the earlier stages add to this one's right side; then the solution of the triangular part.</summary>
        public ComplexLanes<TLanes> Carried;

        /// <summary>−∂h/∂φ at the start. For a derivative, the derivative of that.</summary>
        public ComplexLanes<TLanes> Gradient;

        /// <summary>One over the diagonal, and the solution for the column of the part of rank one.</summary>
        public ComplexLanes<TLanes> Pivot, Response;

        /// <summary>One over the service that the phase's job gets in a step.</summary>
        public TLanes Pace;
        public Slopes Slopes;
    }

    /// <summary>One vector of lanes on its way through a step.</summary>
    private ref struct Column
    {
        public Branching System;
        public Variable* Values, Derivatives;
        public Span<BatchStream.Term<TLanes>> Classes;
        public double Step;
        public ComplexLanes<TLanes> Shift;
        private ComplexLanes<TLanes> _h, _delta, _firstDelta, _gain, _push, _bend;

        [MethodImpl(Compile.Hot)]
        public void Solve(int stage)
        {
            if (System.Model.HasSingleArrivals)
            {
                Arrive(stage);
            }
            else
            {
                ArriveInBatches(stage);
            }

            if (stage == 0)
            {
                Factor();
            }

            SolveValues(stage);
            if (Derivatives != null)
            {
                SolveDerivatives(stage);
            }
        }

        [MethodImpl(Compile.Hot)]
        private void Arrive(int stage)
        {
            var phases = System.Phases;
            for (int p = 0; p < phases.Length && stage == 0; p++)
            {
                Values[p].Gradient = System.Model.Classes[phases[p].Class].Rate * phases[p].Initial;
            }

            ComplexLanes<TLanes> h = Shift, delta = default;
            var derivatives = Derivatives != null ? Derivatives : Values;
            for (int p = 0; p < phases.Length; p++)
            {
                h += Values[p].Gradient * Values[p].Now;
                delta += Values[p].Gradient * derivatives[p].Now;
            }

            _h = h.TakenFrom(default);
            _delta = delta.TakenFrom(default);
        }

        [MethodImpl(Compile.Hot)]
        private void ArriveInBatches(int stage)
        {
            var phases = System.Phases;
            foreach (ref var term in Classes)
            {
                term.Complement = term.Drift = default;
            }

            for (int p = 0; p < phases.Length; p++)
            {
                ref var term = ref Classes[phases[p].Class];
                term.Complement += Values[p].Now * phases[p].Initial;
                term.Drift += Derivatives != null ? Derivatives[p].Now * phases[p].Initial : default;
            }

            _h = (System.Stream.Evaluate(Classes, bends: stage == 0) + Shift).TakenFrom(default);
            _delta = default;
            foreach (ref var term in Classes)
            {
                _delta -= term.Slope * term.Drift;
            }

            for (int p = 0; p < phases.Length && stage == 0; p++)
            {
                Values[p].Gradient = Classes[phases[p].Class].Slope * phases[p].Initial;
                Values[phases.Length + 1 + p].Gradient = Classes[phases[p].Class].Bend * phases[p].Initial;
            }
        }

        [MethodImpl(Compile.Hot)]
        private void Factor()
        {
            var phases = System.Phases;
            ComplexLanes<TLanes> feedback = default;
            for (int p = phases.Length - 1; p >= 0; p--)
            {
                ref var phase = ref phases[p];
                var right = Values[p].Start.TakenFrom(1.0);
                foreach (var (to, rate) in phase.Moves)
                {
                    right += (TLanes)rate * Values[to].Response;
                }

                double pace = 1 / (Step * phase.Weight);
                Values[p].Pace = pace;
                Values[p].Pivot = (phase.Rate + pace / Gamma - _h).Reciprocal();
                Values[p].Response = Values[p].Pivot * right;
                feedback += Values[p].Gradient * Values[p].Response;
            }

            _gain = feedback.TakenFrom(1.0).Reciprocal();
            _firstDelta = _delta;
        }

        [MethodImpl(Compile.Hot)]
        private void SolveValues(int stage)
        {
            var phases = System.Phases;
            var values = Values;
            ComplexLanes<TLanes> sum = default, bend = default, h = _h;
            for (int p = phases.Length - 1; p >= 0; p--)
            {
                ref var phase = ref phases[p];
                var right = (h - phase.Rate) * values[p].Now - h + values[p].Pace * values[p].Carried;
                foreach (var (to, rate) in phase.Moves)
                {
                    right += (TLanes)rate * (values[to].Now + values[to].Carried);
                }

                sum += values[p].Gradient * (values[p].Carried = values[p].Pivot * right);
            }

            _push = Finish(values, stage, _gain * sum, h);
            for (int p = 0; p < phases.Length && Derivatives != null && !System.Model.HasSingleArrivals; p++)
            {
                bend += Derivatives[p].Gradient * values[p].Slopes[stage];
            }

            _bend = bend;
        }

        /// <summary>The derivative of <see cref="SolveValues"/>: the same matrix, and its change on the right side.</summary>
        [MethodImpl(Compile.Hot)]
        private void SolveDerivatives(int stage)
        {
            var phases = System.Phases;
            Variable* values = Values, own = Derivatives;
            ComplexLanes<TLanes> sum = default;
            for (int p = phases.Length - 1; p >= 0; p--)
            {
                ref var phase = ref phases[p];
                var right = (_h - phase.Rate) * own[p].Now + values[p].Pace * own[p].Carried
                    - _delta * values[p].Now.TakenFrom(1.0) + (_firstDelta * values[p].Slopes[stage] - own[p].Start * _push);
                foreach (var (to, rate) in phase.Moves)
                {
                    right += (TLanes)rate * (own[to].Now + own[to].Carried);
                }

                sum += values[p].Gradient * (own[p].Carried = values[p].Pivot * right);
            }

            // The change of the gradient acts along the column of the part of rank one.
            Finish(own, stage, _gain * (sum + _bend), _delta);
        }

        /// <summary>Adds the part of rank one (Sherman and Morrison), and solves for H.</summary>
        [MethodImpl(Compile.Inline)]
        private readonly ComplexLanes<TLanes> Finish(
            Variable* own, int stage, ComplexLanes<TLanes> push, ComplexLanes<TLanes> rate)
        {
            int count = System.Phases.Length;
            for (int p = 0; p < count; p++)
            {
                own[p].Slopes[stage] = own[p].Carried + Values[p].Response * push;
            }

            own[count].Slopes[stage] = (TLanes)(Gamma * Step) * (rate - push) + (TLanes)Gamma * own[count].Carried;
            return push;
        }
    }
}
