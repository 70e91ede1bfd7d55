namespace DpsCluster.Campaigns;

internal enum CellUse
{
    /// <summary>Its number or date.</summary>
    Value,

    /// <summary>1 if it is the text, and otherwise 0.</summary>
    Is,
    Contains,
    StartsWith,

    /// <summary>The text is a date that stands in the expression.</summary>
    Date,
}

/// <summary>A number that an expression takes from each row of a table.</summary>
internal sealed record Cell(int Column, CellUse Use = CellUse.Value, string Text = "");

/// <summary>The columns that an expression over a table's rows may use.</summary>
internal interface IColumns
{
    /// <summary>The column that a name or <c>$4</c> stands for, or -1.</summary>
    int Find(string name, Node usedAt);

    Expression Read(Cell cell);

    /// <summary>The cause and remedy for a name that is no column.</summary>
    string Unknown(string name);
}
