namespace DpsCluster.Queueing.Exact;

/// <summary>
/// One query, computed at ever finer levels. A pass's error is its own estimate, plus its distance from the pass before, plus a
/// fraction of the distance before that, in case two passes agree by coincidence.
/// </summary>
internal sealed class Refinement
{
    /// <summary>The most work on one value.</summary>
    public const double MostWork = 4e8;

    /// <summary>The most phases of a model; a fitted law counts as 20.</summary>
    private const int MostPhases = 2_000;

    private readonly DpsModel _model;
    private readonly Dictionary<SizeLaw, PhaseForm?> _forms;
    private readonly SizeLaw[] _fitted;
    private readonly Passes _passes;
    private readonly Budget _budget;
    private readonly CancellationToken _cancel;

    /// <summary>A fit to a jump or a corner converges slowly, so two successive fits differ by less than their error.</summary>
    private readonly bool _isRough;
    private double _last = double.NaN, _change;
    private int _level;

    public Refinement(DpsModel model, Query query, CancellationToken cancel)
    {
        SizeLaw[] laws = [.. model.Classes.Where(Branching.TakesPart).Select(one => one.Size)];
        (_model, _cancel, _budget) = (model, cancel, new(MostWork, cancel));
        _forms = laws.Distinct().ToDictionary(law => law, PhaseForm.Of);
        _fitted = [.. _forms.Keys.Where(law => _forms[law] is null)];
        _isRough = laws.Append(model.Classes[query.Class].Size).Any(law => law.Breakpoints.Length > 0);
        Promised = _isRough ? 1e-3 : laws.All(law => law.Phases is not null) ? ValueWithError.Tolerance : 1e-4;
        _passes = new(model, query, Promised / (_isRough ? 10 : 1));
        Best = _passes.Trivial();
        _level = Best is not null || laws.Sum(law => _forms[law]?.Order ?? 20) > MostPhases ? Level.Count : 0;
    }

    /// <summary>The relative error that a model's laws should allow.</summary>
    public double Promised { get; }

    /// <summary>The pass with the least error. The first has none to be compared with, and does not count.</summary>
    public ValueWithError? Best { get; private set; }

    /// <summary>About how much work the next pass takes; 0 for the two that any value needs.</summary>
    public double NextWork { get; private set; }

    /// <summary>Makes one more pass; false if there is none within the caps.</summary>
    public bool Advance()
    {
        if (_level == Level.Count)
        {
            return false;
        }

        try
        {
            Pass(Level.Of(_level++, Promised));
            return true;
        }
        catch (BudgetException)
        {
            _level = Level.Count;
            return false;
        }
    }

    private void Pass(Level level)
    {
        foreach (var law in _fitted)
        {
            var fit = ExponentialFit.Of(law, _model);
            _forms[law] = fit.Within(level.FitTolerance, level.Exponentials, _forms[law], _cancel) ?? throw new BudgetException();
        }

        double spent = _budget.Spent;
        var (value, error) = _passes.Next(new(new(_model, law => _forms[law]!), level.StepTolerance, _budget), level);
        if (!double.IsFinite(value + error))
        {
            throw new BudgetException();
        }

        NextWork = level.Index == 0 ? 0 : 3 * _passes.Growth * (_budget.Spent - spent);
        if (!double.IsNaN(_last))
        {
            double change = Math.Abs(value - _last);
            error += Math.Max(change * (_isRough ? 3 : 1), _change * (_isRough ? 0.3 : _fitted.Length > 0 ? 0.05 : 0.002));
            error = Math.Max(error, Math.Abs(value) * (Best is null || _isRough ? 5 * level.Tolerance : 0));
            (Best, _change) = (Best?.Error <= error ? Best : new(value, error), change);
        }

        _last = value;
    }
}
