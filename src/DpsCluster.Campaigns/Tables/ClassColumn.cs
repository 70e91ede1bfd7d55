using System.Globalization;
using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>The class of each row of a log: the text in a column, or the number that an expression gives.</summary>
internal sealed class ClassColumn
{
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> _places =
        new Dictionary<string, int>().GetAlternateLookup<ReadOnlySpan<char>>();

    private readonly Expression? _formula;

    public ClassColumn(TableFile table, Node node)
    {
        var scope = new ColumnScope(table.Name, table.Names, new ValueReader([]));
        Column = scope.Column(node);
        _formula = Column < 0 ? scope.OwnFormula(node) : null;
        Cells = new CellReading(table, scope.Cells);
    }

    /// <summary>-1 for an expression.</summary>
    public int Column { get; }

    public CellReading Cells { get; }

    /// <summary>In order of appearance.</summary>
    public List<string> Names { get; } = [];

    /// <summary>The present row's place in <see cref="Names"/>.</summary>
    public int Current { get; private set; }

    /// <summary>Says whether the row has a class.</summary>
    public bool Read(TableRows row)
    {
        var text = _formula is null ? row[Column]
            : Cells.Read(row) ? (Cells.Evaluate(_formula) + 0.0).ToString(CultureInfo.InvariantCulture)
            : "";
        if (CellReading.IsMissing(text))
        {
            return false;
        }

        Current = _places.TryGetValue(text, out int place)
            ? place
            : Add(new ScalarNode(row.PlaceOf(Math.Max(Column, 0)), text.ToString()));
        return true;
    }

    private int Add(ScalarNode cell)
    {
        string name = cell.AsName();
        if (!Names.Contains(name))
        {
            Names.Add(Names.Count < Limits.Classes ? name : throw cell.Error(
                $"with {cell.Description}, 'class' has more than {Limits.Classes} values. "
                + "Name a column with fewer, or use 'where'."));
        }

        return _places.Dictionary[cell.Text] = Names.IndexOf(name);
    }
}
