namespace DpsCluster.Campaigns;

/// <summary>One entry of <c>sweep</c>: a list, a range or labelled options.</summary>
/// <param name="Listed">The coordinates, unless it is a range.</param>
internal sealed record SweptAxis(DeclaredAxis Declared, double[]? Listed, RangeReader? Range)
{
    private const string Wanted = "a list such as [1, 2], a range such as {from: 0, to: 1, step: 0.1}, or labelled options";

    public static SweptAxis Read(ScalarNode name, Node values)
    {
        if (values is MapNode { Entries.Count: > 0 } map)
        {
            if (!RangeReader.IsRange(map))
            {
                return Labelled(name, map.Entries);
            }

            var range = new RangeReader(map, Keys.Range);
            return new SweptAxis(
                new DeclaredAxis(new Axis(name.AsName(), [], range.Interval.IsLog), name.Place, []), null, range);
        }

        ScalarNode[] items = [.. values.AsItems(Wanted).Select(item => item switch
        {
            ScalarNode { IsNull: false } scalar => scalar,
            MapNode { Entries.Count: > 0 } or ListNode => throw item.Error(
                $"{item.Description} has no name to go in the results. Write the axis as 'label: option' pairs."),
            _ => throw item.Unexpected(Wanted),
        })];
        DecimalCommas.Check(items, isAxis: true);
        if (!Array.TrueForAll(items, IsNumber))
        {
            // Words, such as [ps, cd] or [2, 5, none], are their own labels.
            Entry[] options = [.. items.DistinctBy(item => item.AsName()).Select(item => new Entry(item, item))];
            var labelled = Labelled(name, options);
            var indexes = labelled.Declared.Axis.Labels.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
            return labelled with { Listed = [.. items.Select(item => (double)indexes[item.AsName()])] };
        }

        return new SweptAxis(
            new DeclaredAxis(new Axis(name.AsName(), []), name.Place, []), Array.ConvertAll(items, Literals.Number), null);
    }

    public Series ToSeries() => Range?.ToSeries() ?? new ListedSeries(Listed!);

    private static SweptAxis Labelled(ScalarNode name, IReadOnlyList<Entry> options)
    {
        HashSet<string> seen = [];
        var axis = new Axis(name.AsName(), [.. options.Select(option => seen.Add(option.Key.AsName())
            ? option.Key.AsName()
            : throw option.Key.Error($"duplicate label {option.Key.Description}. Keep one of them."))]);
        double[] indexes = new double[options.Count];
        for (int i = 0; i < indexes.Length; i++)
        {
            indexes[i] = i;
        }

        return new SweptAxis(new DeclaredAxis(axis, name.Place, [.. options.Select(option => option.Value)]), indexes, null);
    }

    /// <summary>Whether it is a number or arithmetic over numbers, rightly written or not. With a unit it is a label.</summary>
    private static bool IsNumber(ScalarNode item)
    {
        if (Literals.Plain(item) is not null || !item.Text.Any(c => char.IsLetter(c) || c == '='))
        {
            return true;
        }

        try
        {
            return new ExpressionParser(item, new ValueReader([])).ParseNumber().IsConstant
                && !Token.Split(item.Text, item.Error)
                    .Exists(word => word.Kind == TokenKind.Number && char.IsLetter(word.Text[^1]));
        }
        catch (InputException)
        {
            return false;
        }
    }
}
