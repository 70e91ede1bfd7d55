namespace DpsCluster.Campaigns;

/// <summary>One pass over the rows of a table, in any format.</summary>
internal abstract class TableRows(string file) : IDisposable
{
    protected const string ShortLastRow = "the last row is shorter than the one above. If the file was cut short, remove it.";

    /// <summary>The row's line in the file, which is its number in a spreadsheet.</summary>
    public int Line { get; protected set; }

    /// <summary>Why the line is not a whole row, if it is not, as the end of a sentence that starts with "row 5".</summary>
    public string? Fault { get; protected set; }

    /// <summary>A cell without its quotes and padding; empty if the row lacks it.</summary>
    public abstract ReadOnlySpan<char> this[int column] { get; }

    /// <summary>Where a cell is, with its number in the row for a column.</summary>
    public Place PlaceOf(int column) => new(file, Line, column + 1);

    public abstract bool MoveNext();

    /// <summary>After the last row, tells of what may have been meant otherwise.</summary>
    public virtual void Warn(Warnings warnings)
    {
    }

    public abstract void Dispose();
}
