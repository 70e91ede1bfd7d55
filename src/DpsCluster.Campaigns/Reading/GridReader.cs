namespace DpsCluster.Campaigns;

/// <summary>Reads <c>sweep</c> and the keys that reshape it: <c>zip</c>, <c>sample</c>, <c>points</c> and <c>where</c>.</summary>
internal sealed class GridReader
{
    private readonly Section _campaign;
    private readonly List<DeclaredAxis> _axes = [];
    private readonly List<GridFactor> _factors = [];

    public GridReader(Section campaign, InputFiles files)
    {
        _campaign = campaign;
        var entries = campaign["sweep"] switch
        {
            null => [],
            MapNode sweep => sweep.Entries,
            var other => throw other.Unexpected("the axes by name, such as load: [0.5, 0.9]"),
        };
        List<SweptAxis> swept = [];
        foreach (var (name, values) in entries)
        {
            swept.Add(SweptAxis.Read(name, values));
            Declare(swept[^1].Declared);
            JoinedNumbers.Check(values, files.Warnings);
        }

        List<int> free = [.. Enumerable.Range(0, swept.Count)];
        var listed = campaign["points"] is { } file ? ReadPoints(file, files, free) : null;
        ReadZips(swept, free);
        ReadSample(swept, free);
        _factors.AddRange(free.Select(axis => new GridFactor([axis], [swept[axis].ToSeries()])));
        _factors.Sort((a, b) => a.Axes.Min().CompareTo(b.Axes.Min()));
        _factors.AddRange(listed is null ? [] : [listed]);

        double points = _factors.Aggregate(1.0, (product, factor) => product * factor.Count);
        if (points > InputLimits.Points)
        {
            throw (campaign["sweep"] ?? campaign.Node).Error(FormattableString.Invariant(
                $"the grid has {points:G3} points, more than the limit of {InputLimits.Points:0e0}. ")
                + "Use fewer values, 'zip' or 'sample'.");
        }
    }

    public IReadOnlyList<DeclaredAxis> Axes => _axes;

    public IReadOnlyList<GridFactor> Factors => _factors;

    /// <summary>Adds an axis column.</summary>
    public void Declare(DeclaredAxis declared)
    {
        string name = declared.Axis.Name;
        string? fault =
            Keys.ResultColumns.Contains(Spelling.Normalise(name)) ? "is the name of a result column. Give the axis another name."
            : Numerals.Marks(name) != DecimalMarks.None ? "is a number, which cannot name an axis. Use a word."
            : _axes.Exists(other => other.Axis.Name == name) ? "names two axes. Rename one of them."
            : _axes.Count == InputLimits.Axes ? $"is one axis more than the limit of {InputLimits.Axes}. Use fewer."
            : null;
        _axes.Add(fault is null ? declared : throw declared.Place.Error($"{Spelling.Quote(name)} {fault}"));
    }

    /// <summary>The grid, once every axis is declared.</summary>
    public Grid ToGrid(ValueReader values)
    {
        const string Wanted = "a condition, such as load < 1";
        Expression? where = null;
        foreach (var node in _campaign["where"]?.AsItems(Wanted) ?? [])
        {
            var condition = new ExpressionParser(node as ScalarNode ?? throw node.Unexpected(Wanted), values).ParseCondition();
            if (_axes.Where((declared, axis) => declared.Axis.IsSearched && (condition.Axes & Expression.Bit(axis)) != 0).Any())
            {
                throw node.Error("'where' depends on a searched axis. Move the condition to the search's 'subject_to'.");
            }

            where = where is null ? condition : new Operation(Operator.And, where, condition);
            if (where.Steps > InputLimits.ExpressionSteps)
            {
                throw node.Error($"the conditions have more than {InputLimits.ExpressionSteps} steps in all. Simplify them.");
            }
        }

        return new Grid([.. _axes.Select(declared => declared.Axis)], [.. _factors], where);
    }

    /// <summary>A column that has the name of a labelled axis picks that axis's options; any other is a new axis.</summary>
    private GridFactor ReadPoints(Node file, InputFiles files, List<int> free)
    {
        string[] names = [.. _axes.Select(declared => declared.Axis.Name)];
        string[] words = [.. names.Concat(Keys.UsingAxes.SelectMany(key => Words(_campaign[key]))).Distinct()];
        string[] labelled = [.. names.Where((_, axis) => _axes[axis].Axis.IsLabelled)];
        var columns = PointFile.Read(files.Read(file), file.AsText("a file name"), words, labelled);
        int[] axes = [.. columns.Select(column =>
        {
            int axis = Spelling.IndexOf(column.Name.Text, names);
            if (axis < 0 || !_axes[axis].Axis.IsLabelled || !free.Remove(axis))
            {
                var labels = column.Labels.Select(label => label.Text.Length == 0 ? "" : label.AsName());
                var added = new Axis(column.Name.AsName(), [.. labels]);
                Declare(new DeclaredAxis(added, column.Name.Place, column.Labels) { IsColumn = true });
                return _axes.Count - 1;
            }

            int[] options =
                [.. column.Labels.Select(label => label.AsChoice($"label of {names[axis]}", _axes[axis].Axis.Labels))];
            foreach (ref double value in column.Values.AsSpan())
            {
                value = options[(int)value];
            }

            return axis;
        })];
        return new GridFactor(axes, [.. columns.Select(column => new ListedSeries(column.Values))]);
    }

    /// <summary>The words in a block's values, among which are the names of the axes that it uses.</summary>
    private static IEnumerable<string> Words(Node? block) => (block?.Expressions() ?? [])
        .SelectMany(scalar => scalar.Text.Split([.. scalar.Text.Where(c => !char.IsLetterOrDigit(c) && c != '_')]))
        .Where(word => word is [> '9', ..]);

    private void ReadZips(List<SweptAxis> swept, List<int> free)
    {
        const string Wanted = "lists of axes that move together, such as [[load, w]]";
        if (_campaign["zip"] is not { } zip || zip is ListNode { Items.Count: 0 })
        {
            return;
        }

        string[] names = [.. swept.Select(axis => axis.Declared.Axis.Name)];
        foreach (var group in zip.AsItems(Wanted) is [ListNode, ..] groups ? groups : [zip])
        {
            int[] axes = [.. group.AsItems(Wanted).Select(name => Take(name, names, free))];
            Series[] values = [.. axes.Select(axis => swept[axis].ToSeries())];
            if (Array.FindIndex(values, series => series.Count != values[0].Count) is >= 0 and var odd)
            {
                throw group.Error(
                    $"zipped axes differ in length: {names[axes[0]]} has {values[0].Count} values and {names[axes[odd]]} has "
                    + $"{values[odd].Count}. Give them equally many.");
            }

            _factors.Add(new GridFactor(axes, values));
        }
    }

    private static int Take(Node name, string[] names, List<int> free)
    {
        int axis = names.Length > 0
            ? name.AsChoice("swept axis", names)
            : throw name.Error("there is no axis to zip. Add a 'sweep'.");
        return free.Remove(axis) ? axis : throw name.Error($"{name.Description} already moves with other axes. Name it once.");
    }

    private void ReadSample(List<SweptAxis> swept, List<int> free)
    {
        if (_campaign["sample"] is not { } sample)
        {
            return;
        }

        long count = Literals.Count(
            new Section(sample, "'sample'", Keys.Sample).Require("points", "1000"), "points", 1, InputLimits.Points);
        int[] axes = [.. free.Where(axis => swept[axis].Range is not null)];
        if (axes.Length == 0)
        {
            throw sample.Error("there is no range to sample. Give an axis that is not zipped as {from: 0.1, to: 0.9}.");
        }

        free.RemoveAll(axes.Contains);
        _factors.Add(new GridFactor(
            axes, [.. axes.Select((axis, i) => new SampledSeries(swept[axis].Range!.Interval, new Halton(i), count))]));
    }
}
