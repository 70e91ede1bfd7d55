namespace DpsCluster.Campaigns;

/// <summary>The lines in which a pattern matches. Its named groups are the cells.</summary>
internal sealed class PatternRows(TableSource source, LinePattern pattern) : LineRows(source, pattern.Names)
{
    private Place _firstUnmatched;
    private long _unmatched, _matched;

    public override bool MoveNext() => base.MoveNext() || (_matched == 0 && _unmatched > 0
        ? throw _firstUnmatched.Error(
            "'pattern' matches neither this line nor any other. Correct it, and put it in single quotes.")
        : false);

    public override void Warn(Warnings warnings)
    {
        if (_unmatched > 0)
        {
            warnings.Add(
                _firstUnmatched,
                $"'pattern' does not match {_unmatched} of {_unmatched + _matched} lines, of which this is the first. "
                + "They are left out. Widen it if they are rows.");
        }
    }

    /// <summary>A pattern may match a comment, as in MySQL's slow query log.</summary>
    protected override bool IsComment(ReadOnlySpan<char> line) => false;

    protected override bool Split(ReadOnlySpan<char> line)
    {
        var match = pattern.Match(line.ToString(), PlaceOf(0));
        if (!match.Success)
        {
            _firstUnmatched = !LineReader.IsComment(line) && _unmatched++ == 0 ? PlaceOf(0) : _firstUnmatched;
            return false;
        }

        for (int column = 0; column < Width; column++)
        {
            Set(column, match.Groups[column + 1].ValueSpan);
        }

        _matched++;
        return true;
    }
}
