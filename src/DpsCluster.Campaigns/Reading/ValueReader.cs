using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>Reads the values that may depend on the axes. Any of them may be the name of a labelled axis.</summary>
internal sealed class ValueReader(IReadOnlyList<DeclaredAxis> axes, Warnings? warnings = null) : IScope
{
    private readonly Dictionary<Node, Expression> _numbers = [];
    private readonly Dictionary<string, object> _selections = [];
    private readonly List<string> _open = [];
    private ulong _used;

    public IReadOnlyList<DeclaredAxis> Axes => axes;

    public IReadOnlyList<string> AxisNames { get; } = [.. axes.Select(declared => declared.Axis.Name)];

    /// <summary>The coordinates along which a result may jump or have a kink, for what has been read so far.</summary>
    public ulong RoughAxes { get; set; }

    /// <summary>Whether anything that has been read so far names an axis.</summary>
    public bool IsUsed(int axis) => (_used & Expression.Bit(axis)) != 0;

    public IReadOnlyList<string> Labels(int axis) => axes[Use(axis)].Axis.Labels;

    public bool HasOnlyLabels(int axis) => axes[axis].Options.All(
        option => option is not ScalarNode scalar || (scalar.Text.All(char.IsLetter) && AxisNamedBy(option) < 0));

    public Expression ValueOf(int axis, Node usedAt) => axes[axis].Axis.IsLabelled
        ? ReadSelection(axis, "number", usedAt, axes[axis].IsColumn ? cell => NumberInCell(cell, AxisNames[axis]) : Number)
        : new Coordinate(Use(axis));

    public Expression Number(Node node)
    {
        var scalar = node is ScalarNode { IsNull: false } given
            ? given
            : throw node.Unexpected("a number, or arithmetic over axes");
        if (Literals.Plain(scalar) is { } plain)
        {
            return new Constant(plain);
        }

        if (!_numbers.TryGetValue(node, out var number))
        {
            number = AxisNamedBy(node) is >= 0 and var axis ? ValueOf(axis, node)
                : Spelling.Normalise(scalar.Text) is "none" or "inf" or ".inf" ? new Constant(double.PositiveInfinity)
                : Literals.Time(scalar, AxisNames) is { } seconds ? new Constant(seconds)
                : new ExpressionParser(scalar, this).ParseNumber();
            _numbers[node] = number = number.IsConstant ? new Constant(number.Evaluate([])) : number;
            RoughAxes |= number.RoughAxes;
        }

        return number;
    }

    /// <summary>A number that is checked now if it depends on no axis.</summary>
    /// <param name="check">Throws a <see cref="ModelException"/> for a bad value.</param>
    public Expression Number(Node node, Action<double> check)
    {
        var number = Number(node);
        if (number.IsConstant)
        {
            try
            {
                check(number.Evaluate([]));
            }
            catch (ModelException fault)
            {
                throw node.Error($"{fault.Message}.");
            }
        }

        return number;
    }

    public Expression Positive(Node node, string name) => Number(node, value => Require.Positive(name, value));

    /// <summary>The index of a keyword among the choices.</summary>
    public Expression Choice(Node node, string kind, IReadOnlyList<string> choices) =>
        LabelledAxisNamedBy(node) is >= 0 and var axis && Spelling.IndexOf(node.AsText(kind), choices) < 0
            ? ReadSelection(axis, kind, node, option => Choice(option, kind, choices))
            : new Constant(node.AsChoice(kind, choices));

    /// <summary>The items of a list of numbers, with a warning of any that looks like several.</summary>
    public IReadOnlyList<Node> Items(Node list, string wanted)
    {
        if (warnings is not null)
        {
            JoinedNumbers.Check(list, warnings);
        }

        return list.AsItems(wanted);
    }

    public Template<double[]> Numbers(Node node) => Select(node, "numbers", list =>
    {
        Expression[] items = [.. Items(list, "a list of numbers").Select(Number)];
        return Make(list, items.Aggregate(0UL, (all, item) => all | item.Axes), coordinates =>
        {
            double[] numbers = new double[items.Length];
            for (int i = 0; i < numbers.Length; i++)
            {
                numbers[i] = items[i].Evaluate(coordinates);
            }

            return numbers;
        });
    });

    public Template<double[][]> Rows(Node node) => Select(node, "rows", list =>
    {
        Template<double[]>[] rows = [.. list.AsItems("a list of rows, such as [[-3, 2], [0, -1]]").Select(Numbers)];
        return Make(list, rows.Aggregate(0UL, (all, row) => all | row.Axes), coordinates =>
        {
            double[][] numbers = new double[rows.Length][];
            for (int i = 0, cells = 0; i < numbers.Length; i++)
            {
                // Many rows may name one long option.
                numbers[i] = rows[i].Build(coordinates);
                Require.Between("the number of entries", cells += numbers[i].Length, 0, InputLimits.Values);
            }

            return numbers;
        });
    });

    /// <summary>Reads a value or, if it names a labelled axis, each of that axis's options.</summary>
    /// <param name="kind">Tells apart the ways in which one axis is read; options are read once for each.</param>
    public Template<T> Select<T>(Node node, string kind, Func<Node, Template<T>> read)
        where T : class
    {
        int axis = LabelledAxisNamedBy(node);
        return axis < 0
            ? read(node)
            : ReadOptions(axis, kind, node, option => Select(option, kind, read), options => new Template<T>(
                coordinates => options[(int)coordinates[axis]].Build(coordinates),
                options.Aggregate(Expression.Bit(axis), (all, option) => all | option.Axes)));
    }

    /// <summary>
    /// A template that is built once if it depends on no axis. A fault is then an error, unless it lies in a labelled
    /// option, where it spoils only that option's points.
    /// </summary>
    public Template<T> Make<T>(Node node, ulong usedAxes, Builder<T> build)
        where T : class
    {
        if (usedAxes != 0)
        {
            return new Template<T>(build, usedAxes);
        }

        try
        {
            var value = build([]);
            return new Template<T>(_ => value, 0);
        }
        catch (ModelException fault)
        {
            return _open.Count > 0
                ? new Template<T>(_ => throw new ModelException(fault.Message), 0)
                : throw node.Error($"{fault.Message}.");
        }
    }

    /// <summary>Whether a value is the name of a labelled axis none of whose options is a list or a mapping.</summary>
    public bool NamesWords(Node node) =>
        LabelledAxisNamedBy(node) is >= 0 and var axis && axes[axis].Options.All(option => option is ScalarNode);

    /// <summary>A cell such as n/a is a gap in the data, and not a faulty expression.</summary>
    private Expression NumberInCell(Node cell, string column)
    {
        try
        {
            return Number(cell);
        }
        catch (InputException) when (cell is ScalarNode { Text: var text } && !Numerals.IsNumberOrTime(text))
        {
            throw cell.Error(
                $"row {cell.Place.Line} has {cell.Description} in column {Spelling.Quote(column)}, where the campaign needs "
                + "a number. Give it one, or remove the row.");
        }
    }

    private int Use(int axis)
    {
        _used |= Expression.Bit(axis);
        return axis;
    }

    private int AxisNamedBy(Node node) => node is ScalarNode scalar ? Spelling.IndexOf(scalar.Text, AxisNames) : -1;

    private int LabelledAxisNamedBy(Node node) =>
        AxisNamedBy(node) is >= 0 and var axis && axes[axis].Axis.IsLabelled ? axis : -1;

    private Selection ReadSelection(int axis, string kind, Node usedAt, Func<Node, Expression> read) =>
        ReadOptions(axis, kind, usedAt, read, options => new Selection(new Coordinate(axis), options));

    private TAll ReadOptions<TOne, TAll>(int axis, string kind, Node usedAt, Func<Node, TOne> read, Func<TOne[], TAll> combine)
        where TAll : class
    {
        string name = AxisNames[Use(axis)], key = $"{axis} {kind}";
        if (!_selections.TryGetValue(key, out object? selection))
        {
            if (_open.Contains(name))
            {
                string circle = string.Join(" > ", _open.Append(name));
                throw usedAt.Error($"the axis {Spelling.Quote(name)} is defined by itself ({circle}). Break the circle.");
            }

            _open.Add(name);
            _selections[key] = selection = combine([.. axes[axis].Options.Select(read)]);
            _open.RemoveAt(_open.Count - 1);
        }

        return (TAll)selection;
    }
}
