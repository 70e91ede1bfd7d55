using MathNet.Numerics.LinearAlgebra;

namespace DpsCluster.Queueing.Tests.Moments;

/// <summary>The moment equations written out in full and solved by plain elimination: a witness for small, tame models.</summary>
internal sealed class KroneckerMoments
{
    private readonly DpsModel _model;
    private readonly (int Class, int Phase)[] _phases;
    private readonly Vector<double> _initial, _arrivals, _weights, _counts;
    private readonly Matrix<double> _drift, _pairs, _solution;

    public KroneckerMoments(DpsModel model)
    {
        _model = model;
        _phases = [.. model.Classes.SelectMany((c, k) => Enumerable.Range(0, c.Size.Phases!.Order).Select(i => (k, i)))];
        int n = _phases.Length;
        _initial = CreateVector.Dense(n, i => Law(i).Initial[_phases[i].Phase]);
        _arrivals = CreateVector.Dense(n, i => model.Classes[_phases[i].Class].Rate * _initial[i]);
        _weights = CreateVector.Dense(n, i => model.Classes[_phases[i].Class].Weight);
        var generator = CreateMatrix.Dense(n, n, (i, j) =>
            _phases[i].Class == _phases[j].Class ? Law(i).Generator[_phases[i].Phase * Law(i).Order + _phases[j].Phase] : 0);
        _drift = CreateMatrix.Dense(n, n, (i, j) => _weights[i] * (generator[i, j] + _arrivals[j]));
        _pairs = CreateMatrix.Dense(n, n, (i, j) => Tuples(i, j));
        var served = -generator.Transpose().Solve(_arrivals);
        var source = _arrivals.OuterProduct(served) + served.OuterProduct(_arrivals) + _pairs;
        _solution = CreateMatrix.Dense(n, n, Solve(2, CreateVector.Dense(source.ToColumnMajorArray())).ToArray());
        _counts = served + _solution * _weights;
    }

    public double MeanJobs(int jobClass) => PhasesOf(jobClass).Sum(i => _counts[i]);

    public double SecondMoment(int jobClass)
    {
        int n = _phases.Length;
        double Weighted(int i, int j) => (_weights[i] + _weights[j]) * _solution[i, j];
        double Part(int i, int j, int l) => _arrivals[i] * Weighted(j, l) + _counts[i] * _pairs[j, l];
        var third = Solve(3, CreateVector.Dense(n * n * n, index =>
        {
            int i = index / (n * n), j = index / n % n, l = index % n;
            return Part(i, j, l) + Part(j, i, l) + Part(l, i, j) + Tuples(i, j, l);
        }));
        return MeanJobs(jobClass) + PhasesOf(jobClass).Sum(i => PhasesOf(jobClass).Sum(j =>
            Weighted(i, j) + Enumerable.Range(0, n).Sum(l => _weights[l] * third[(i * n + j) * n + l])));
    }

    /// <summary>By the classical Runge-Kutta rule on (m, S, 1), whose equation is linear.</summary>
    public double GivenSize(int jobClass, double size)
    {
        int n = _phases.Length;
        double weight = _model.Classes[jobClass].Weight;
        var step = CreateMatrix.Dense<double>(n + 2, n + 2);
        step.SetSubMatrix(0, 0, _drift);
        step.SetColumn(n, [.. _weights, 0, weight]);
        step.SetRow(n + 1, 0, n, weight * _arrivals);
        step *= size / weight / 65536;
        var one = CreateMatrix.DenseIdentity<double>(n + 2);
        var flow = (one + step * (one + step / 2 * (one + step / 3 * (one + step / 4)))).Power(65536);
        double[] start =
            [.. _phases.Select((phase, i) => _counts[i] + _model.Companions(jobClass, phase.Class) * _initial[i]), 0, 1];
        return (CreateVector.Dense(start) * flow)[n];
    }

    private PhaseType Law(int phase) => _model.Classes[_phases[phase].Class].Size.Phases!;

    private IEnumerable<int> PhasesOf(int jobClass) =>
        Enumerable.Range(0, _phases.Length).Where(i => _phases[i].Class == jobClass);

    /// <summary>The rate of ordered tuples of distinct jobs that arrive together and start in these phases.</summary>
    private double Tuples(params int[] phases)
    {
        int[] classes = Array.ConvertAll(phases, i => _phases[i].Class);
        var first = _model.Classes[classes[0]];
        double rate = _model.JointBatches.Sum(batch =>
            classes.Index().Aggregate(
                batch.Rate, (all, k) => all * (batch.Jobs[k.Item] - classes.AsSpan(..k.Index).Count(k.Item))));
        rate += first.Batch is { } law && classes.Distinct().Count() == 1
            ? first.Rate / law.Mean * law.FactorialMoment(classes.Length)
            : 0;
        return phases.Aggregate(rate, (all, i) => all * _initial[i]);
    }

    /// <summary>Solves (Aᵀ ⊕ … ⊕ Aᵀ) x = −source.</summary>
    private Vector<double> Solve(int terms, Vector<double> source)
    {
        var sum = _drift.Transpose();
        for (int term = 1; term < terms; term++)
        {
            sum = sum.KroneckerProduct(CreateMatrix.DenseIdentity<double>(_phases.Length))
                + CreateMatrix.DenseIdentity<double>(sum.RowCount).KroneckerProduct(_drift.Transpose());
        }

        return -sum.Solve(source);
    }
}
