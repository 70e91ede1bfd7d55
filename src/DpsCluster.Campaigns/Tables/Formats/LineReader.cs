using System.Buffers;

namespace DpsCluster.Campaigns;

/// <summary>The lines of a table that are not blank, with any line ends. Unlike ReadLine, it refuses an endless one.</summary>
internal sealed class LineReader(TableSource source) : IDisposable
{
    private static readonly SearchValues<char> RuleMarks = SearchValues.Create("-+|,;\t ");

    private readonly StreamReader _text = source.Open();
    private char[] _buffer = new char[1 << 16];
    private int _start, _length, _next, _end;
    private bool _isAfterReturn;

    /// <summary>The line's number, from 1.</summary>
    public int Number { get; private set; }

    public ReadOnlySpan<char> Current => _buffer.AsSpan(_start, _length);

    /// <summary>Whether a line is a comment, or a rule of dashes such as a database draws below its header.</summary>
    public static bool IsComment(ReadOnlySpan<char> line, char separator = ' ') => line.TrimStart(' ') switch
    {
        ['#', ..] => true,
        [';', ..] => separator != ';',
        ['-', '-', '-', .. var rest] => !rest.ContainsAnyExcept(RuleMarks),
        _ => false,
    };

    public bool MoveNext()
    {
        while (ReadLine())
        {
            if (!Current.IsWhiteSpace())
            {
                return true;
            }
        }

        return false;
    }

    public void Dispose() => _text.Dispose();

    private bool ReadLine()
    {
        for (int searched = 0; ;)
        {
            if (_isAfterReturn && _next < _end)
            {
                (_next, _isAfterReturn) = (_next + (_buffer[_next] == '\n' ? 1 : 0), false);
            }

            int found = _buffer.AsSpan((_next + searched).._end).IndexOfAny('\n', '\r');
            searched = found < 0 ? _end - _next : searched + found;
            if (found >= 0 || !Fill())
            {
                (_start, _length) = (_next, searched);
                _isAfterReturn = found >= 0 && _buffer[_start + _length] == '\r';
                _next = Math.Min(_end, _start + _length + 1);
                Number++;
                return found >= 0 || _length > 0;
            }
        }
    }

    private bool Fill()
    {
        if (_next > 0)
        {
            _buffer.AsSpan(_next.._end).CopyTo(_buffer);
            (_next, _end) = (0, _end - _next);
        }
        else if (_end == _buffer.Length)
        {
            Array.Resize(ref _buffer, _end < InputLimits.LineLength ? 2 * _end : throw new Place(source.Name, Number + 1, 1)
                .Error("the row is longer than 16 million characters. Check that the file is a table, with one row to a line."));
        }

        int read = _text.Read(_buffer.AsSpan(_end));
        _end += read;
        return read > 0;
    }
}
