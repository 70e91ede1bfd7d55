namespace DpsCluster.Campaigns;

/// <summary>
/// Reads the <c>search</c> block: its axes first, since the model uses them, and its goal once the model is read.
/// </summary>
internal sealed class SearchReader
{
    private const string SomeAxis = "{w: {from: 0.01, to: 100, scale: log}}";

    private readonly Section _search;
    private readonly List<SearchedAxis> _axes = [];

    public SearchReader(Node node, GridReader grid)
    {
        _search = new Section(node, "'search'", Keys.Search);
        var over = _search.Require("over", SomeAxis);
        var ranges = over is MapNode { Entries.Count: > 0 } map ? map : throw over.Unexpected($"ranges by name: {SomeAxis}");
        foreach (var (name, range) in ranges.Entries)
        {
            if (_axes.Count == InputLimits.SearchedAxes)
            {
                throw name.Error($"a search has at most {InputLimits.SearchedAxes} axes. Move some to 'sweep'.");
            }

            var interval = new RangeReader(range, Keys.SearchRange).Interval;
            if (interval.Step == 0 && ((MapNode)range).Find("step") is { IsNull: false } step)
            {
                throw step.Error("a search steps only through whole numbers. Remove 'step', or make it and 'from' whole.");
            }

            _axes.Add(new SearchedAxis(grid.Axes.Count, interval));
            grid.Declare(new DeclaredAxis(new Axis(name.AsName(), [], interval.IsLog, IsSearched: true), name.Place, []));
        }
    }

    public Goal ReadGoal(ValueReader values, ModelTemplate model, QueryTemplate queries)
    {
        var measures = new Measures(values.Axes.Count, model.ClassNames, queries.Count);
        string sense = _search.OneOf("minimize", "maximize")
            ?? throw _search.Node.Error(
                $"the search has no objective. Add one, such as minimize: mean_sojourn('{model.ClassNames[0]}')");
        var objective = Parser(_search[sense]!, "an expression to make best").ParseNumber();
        if (!IsSearched(objective))
        {
            throw _search[sense]!.Error(
                "the objective is the same for all searched values. Use a metric or a searched axis in it.");
        }

        List<Constraint> constraints = [];
        var conditions = _search["subject_to"];
        foreach (var node in conditions is null or ListNode { Items.Count: 0 } ? [] : conditions.AsItems("conditions"))
        {
            AddConstraints(Parser(node, "a condition, such as w <= 10").ParseCondition(), (ScalarNode)node, constraints);
        }

        ulong rough = measures.Metrics.SelectMany(call => call.Question.At)
            .Aggregate(values.RoughAxes, (all, at) => all | at.RoughAxes);
        SearchedAxis[] axes = [.. _axes.Select(axis => axis with { IsRough = (rough & Expression.Bit(axis.Index)) != 0 })];
        return new Goal(axes, sense == "minimize" ? objective : Negated(objective), [.. constraints], measures)
        {
            Stated = new StatedObjective(sense, _search[sense]!.AsText("an expression").Trim(), objective),
        };

        ExpressionParser Parser(Node node, string wanted) =>
            new(node as ScalarNode ?? throw node.Unexpected(wanted), values, measures);
    }

    private static Operation Negated(Expression number) => new(Operator.Multiply, new Constant(-1), number);

    /// <summary>Whether it depends on a searched axis or a result, which follow the grid's axes.</summary>
    private bool IsSearched(Expression expression) => expression.Axes >> _axes[0].Index != 0;

    private void AddConstraints(Expression condition, ScalarNode node, List<Constraint> constraints)
    {
        if (condition is Operation { Kind: Operator.And } both)
        {
            AddConstraints(both.Left, node, constraints);
            AddConstraints(both.Right, node, constraints);
            return;
        }

        constraints.Add(constraints.Count < InputLimits.Constraints
            ? new Constraint(node.Text.Trim(), Excess((Operation)condition, node))
            : throw node.Error($"a search has at most {InputLimits.Constraints} constraints. Remove some."));
    }

    /// <summary>
    /// By how much a condition is missed, relative to its bound where that is a number; 0 or less where it is met.
    /// </summary>
    private Expression Excess(Operation condition, ScalarNode node, bool isDenied = false)
    {
        var (left, right) = (condition.Left, condition.Right);
        if (!IsSearched(condition))
        {
            double ifFalse = isDenied ? double.MinValue : double.MaxValue;
            return new Selection(condition, [new Constant(ifFalse), new Constant(-ifFalse)]);
        }

        switch (condition.Kind)
        {
            case Operator.And or Operator.Or:
                var kind = condition.Kind == Operator.And != isDenied ? Operator.Max : Operator.Min;
                return new Operation(kind, Excess((Operation)left, node, isDenied), Excess((Operation)right, node, isDenied));
            case Operator.Equal when left is Operation { Kind: >= Operator.Less } denied:
                return Excess(denied, node, !isDenied);
            case Operator.Equal or Operator.Unequal:
                throw node.Error("a search cannot keep to == or !=. Use <= or >=, or minimize abs(a - b).");
        }

        double bound = Math.Abs(right.IsConstant ? right.Evaluate([]) : left.IsConstant ? left.Evaluate([]) : 1);
        bool isUpper = (condition.Kind is Operator.Less or Operator.AtMost) != isDenied;
        bool isStrict = (condition.Kind is Operator.Less or Operator.Greater) != isDenied;
        Expression excess = new Operation(Operator.Subtract, isUpper ? left : right, isUpper ? right : left);
        excess = new Operation(Operator.Divide, excess, new Constant(double.IsNormal(bound) ? bound : 1));
        return isStrict ? new Operation(Operator.Add, excess, new Constant(1e-300)) : excess;
    }
}
