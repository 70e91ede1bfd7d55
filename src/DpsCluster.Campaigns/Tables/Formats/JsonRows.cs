using System.Text;
using System.Text.Json;

namespace DpsCluster.Campaigns;

/// <summary>One JSON object to a line. The column of a nested value is its path, such as <c>request.bytes</c>.</summary>
internal sealed class JsonRows(TableSource source, string[] names) : LineRows(source, names)
{
    private byte[] _utf8 = [];

    /// <summary>The path of the present value, and after it room for the value.</summary>
    private char[] _path = [];

    public static bool IsRow(ReadOnlySpan<char> line) =>
        line.TrimStart() is ['{', .. var rest] && rest.TrimStart() is ['"' or '}', ..];

    protected override bool Split(ReadOnlySpan<char> line)
    {
        if (_path.Length < line.Length)
        {
            (_path, _utf8) = (new char[2 * line.Length], new byte[6 * line.Length]);
        }

        var json = new Utf8JsonReader(_utf8.AsSpan(0, Encoding.UTF8.GetBytes(line, _utf8)));
        try
        {
            if (json.Read() && json.TokenType == JsonTokenType.StartObject)
            {
                ReadObject(ref json, 0);
                json.Read();
                return true;
            }
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            // It is reported as the row's fault.
        }

        Fault = "is not one whole JSON object";
        return true;
    }

    private void ReadObject(ref Utf8JsonReader json, int prefix)
    {
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            int end = prefix + json.CopyString(_path.AsSpan(prefix));
            json.Read();
            if (json.TokenType == JsonTokenType.StartObject)
            {
                _path[end] = '.';
                ReadObject(ref json, end + 1);
            }
            else if (json.TokenType == JsonTokenType.StartArray)
            {
                json.Skip();
            }
            else if (ColumnOf(_path.AsSpan(0, end)) is >= 0 and var column && json.TokenType != JsonTokenType.Null)
            {
                var cell = _path.AsSpan(end);
                cell = cell[..(json.TokenType == JsonTokenType.String
                    ? json.CopyString(cell)
                    : Encoding.UTF8.GetChars(json.ValueSpan, cell))];
                if (!this[column].IsEmpty && !this[column].SequenceEqual(cell.Trim()))
                {
                    Fault = $"has two values for {Spelling.Quote(new string(_path, 0, end))}";
                }

                Set(column, cell);
            }
        }
    }
}
