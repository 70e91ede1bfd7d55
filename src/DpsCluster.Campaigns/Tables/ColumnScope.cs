using System.Globalization;

namespace DpsCluster.Campaigns;

/// <summary>
/// What names stand for in expressions over a table's rows. Each number that they take from a row is a <see cref="Cell"/>,
/// and the cells are coordinates that follow those of the axes.
/// </summary>
/// <param name="names">The table's columns; null for those of a stored log that were not kept.</param>
/// <param name="values">The axes that are in reach.</param>
internal sealed class ColumnScope(string file, IReadOnlyList<string?> names, ValueReader values) : IScope, IColumns
{
    /// <summary>The coordinate of the first cell. All cells share its bit in <see cref="Expression.Axes"/>.</summary>
    public const int FirstCell = 63;

    private readonly string[] _names = [.. names.Select(name => name ?? "")];
    private readonly Dictionary<(int Axis, bool IsWhole), Expression?> _options = [];
    private readonly List<string> _shadowed = [];

    public List<Cell> Cells { get; } = [];

    public IReadOnlyList<string> AxisNames => values.AxisNames;

    public static ulong AxesOf(Expression expression) => expression.Axes & ~Expression.Bit(FirstCell);

    public IReadOnlyList<string> Labels(int axis) => values.Labels(axis);

    public bool HasOnlyLabels(int axis) => values.HasOnlyLabels(axis);

    public Expression ValueOf(int axis, Node usedAt) =>
        values.Axes[axis].Options.OfType<ScalarNode>().Any(MentionsColumn)
            ? Options(axis, usedAt, isWhole: false)
            : values.ValueOf(axis, usedAt);

    /// <summary>A labelled axis of columns, a column's name, its number, or an expression, in that order.</summary>
    public Expression Formula(Node node) => values.NamesWords(node)
        ? Options(Spelling.IndexOf(((ScalarNode)node).Text, AxisNames), node, isWhole: true)
        : OwnFormula(node);

    /// <summary>As <see cref="Formula"/>, for a value that is known not to name an axis.</summary>
    public Expression OwnFormula(Node node) => Column(node) is >= 0 and var column ? Read(new Cell(column)) : Parse(node);

    public Expression Condition(Node node) => Parser(node, "a condition, such as status == 200").ParseCondition();

    /// <summary>The column that a value is the name or number of, or -1.</summary>
    public int Column(Node node)
    {
        string text = Spelling.Compose(node.AsText("a column's name or number, or arithmetic over columns").Trim());
        return Named(text, node) is >= 0 and var column ? column : Numbered(text.StartsWith('$') ? text[1..] : text, node);
    }

    public int Find(string name, Node usedAt)
    {
        int axis = Spelling.IndexOf(name, AxisNames);
        int column = name.StartsWith('$') ? Numbered(name[1..], usedAt)
            : axis >= 0 && values.Axes[axis].Axis.IsLabelled ? -1
            : Named(name, usedAt);
        if (axis >= 0 && column >= 0)
        {
            _shadowed.Add(name);
        }

        return column;
    }

    public Expression Read(Cell cell)
    {
        if (!Cells.Contains(cell))
        {
            Cells.Add(cell);
        }

        return new Coordinate(FirstCell + Cells.IndexOf(cell));
    }

    public string Unknown(string name)
    {
        string remedy = _names.All(other => other == "")
            ? $"Give the file a header row that names its columns, or write a column's number, from $1 to ${_names.Length}."
            : Spelling.Suggest(name, _names);
        return $"{file} has no column {Spelling.Quote(name)}. {remedy}";
    }

    /// <summary>Tells of names in expressions that were taken for a column, though an axis of numbers has them too.</summary>
    public void Warn(Warnings warnings, Place place) => _shadowed.ForEach(name =>
        warnings.Add(place, $"{Spelling.Quote(name)} is read as the column of {file}. To use the axis, rename it."));

    private Expression Parse(Node node)
    {
        // A mistyped name, such as 'size (kB)', is better reported as that than as bad arithmetic.
        string text = ((ScalarNode)node).Text;
        bool isName = text.Any(char.IsLetter) && !text.AsSpan().ContainsAny("$*/+") && !Numerals.IsNumberOrTime(text)
            && (text.Trim().Contains(' ') && text.All(c => char.IsLetterOrDigit(c) || c is ' ' or '_')
                || !Token.NamesIn(text).Exists(name => Named(name, node) >= 0 || Spelling.IndexOf(name, AxisNames) >= 0));
        return isName ? throw node.Error(Unknown(text))
            : Numerals.IsNumberOrTime(text) ? values.Number(node)
            : Parser(node, "arithmetic over columns").ParseNumber();
    }

    private ExpressionParser Parser(Node node, string wanted) =>
        new(node as ScalarNode ?? throw node.Unexpected(wanted), this, columns: this);

    private bool MentionsColumn(ScalarNode option) => option.Text.Contains('$')
        || Token.NamesIn(option.Text).Append(option.Text)
            .Any(name => !Numerals.IsNumberOrTime(name) && Named(name, option) >= 0);

    /// <param name="isWhole">Whether the axis is the whole value, so that an option such as 2 is a column's number.</param>
    private Expression Options(int axis, Node usedAt, bool isWhole)
    {
        if (_options.TryAdd((axis, isWhole), null))
        {
            // Asking for its labels counts as a use of the axis.
            var options = Labels(axis).Zip(values.Axes[axis].Options, (_, option) =>
                isWhole || (option is ScalarNode scalar && MentionsColumn(scalar)) ? OwnFormula(option) : values.Number(option));
            _options[(axis, isWhole)] = new Selection(new Coordinate(axis), [.. options]);
            values.RoughAxes |= Expression.Bit(axis);
        }

        return _options[(axis, isWhole)]
            ?? throw usedAt.Error($"the axis {Spelling.Quote(AxisNames[axis])} is defined by itself. Break the circle.");
    }

    private int Named(string name, Node usedAt)
    {
        string normal = Spelling.Normalise(name);
        int index = normal == "" ? -1 : Spelling.IndexOf(name, _names);
        return normal != "" && _names.Count(other => index < 0 ? Spelling.Normalise(other) == normal : other == _names[index]) > 1
            ? throw usedAt.Error($"in {file}, two columns are named {Spelling.Quote(name)}. Rename one, or write its number.")
            : index;
    }

    private int Numbered(string text, Node usedAt) =>
        !int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? -1
        : number >= 1 && number <= names.Count && names[number - 1] is not null ? number - 1
        : throw usedAt.Error(
            $"{file} has no column {number}. Write one from 1 to {names.Count}, or {number}.0 for that number in every row.");
}
