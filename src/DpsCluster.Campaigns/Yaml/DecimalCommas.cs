namespace DpsCluster.Campaigns;

/// <summary>Finds numbers typed with a decimal comma inside brackets or braces, where YAML splits them in two.</summary>
internal static class DecimalCommas
{
    /// <summary>Whether two values are whole numbers with only a comma between them, as in <c>0,5</c>.</summary>
    public static bool AreJoined(Node left, Node right) =>
        left is ScalarNode { IsPlain: true, Text: [.., >= '0' and <= '9'] } whole
        && right is ScalarNode { IsPlain: true, Text: [>= '0' and <= '9', ..] } fraction
        && !whole.Text.Contains('.') && !fraction.Text.Contains('.')
        && AreTight(left, right);

    /// <summary>
    /// Refuses <c>[0,5, 0,7]</c>, <c>[0,5; 0,7]</c> and <c>[0,05]</c>, but not <c>[1,2]</c> or <c>[1,2,3, 4,5,6]</c>.
    /// </summary>
    /// <param name="isAxis">Whether the list is an axis, where <c>[0,5,0,7]</c> is also taken for a slip.</param>
    public static void Check(IReadOnlyList<Node> items, bool isAxis = false)
    {
        int first = -1, joins = 0;
        bool hasLongRun = false, hasPoint = false, isSure = false, hasSpace = false;
        for (int i = 0; i < items.Count; i++)
        {
            hasPoint |= items[i] is not ScalarNode scalar || scalar.Text.Contains('.');
            hasSpace |= i > 0 && !AreTight(items[i - 1], items[i]);
            if (i > 0 && AreJoined(items[i - 1], items[i]))
            {
                first = first < 0 ? i : first;
                joins++;
                hasLongRun |= i > 1 && AreJoined(items[i - 2], items[i - 1]);
                isSure |= TextOf(items[i]) is ['0', >= '0' and <= '9', ..] || TextOf(items[i]).Contains(';');
            }
        }

        bool isPaired = hasSpace && !hasLongRun && !hasPoint;
        bool repeatsZero = isAxis && !hasPoint && items is [_, _, _, _, ..] && TextOf(items[0]) == "0" && TextOf(items[2]) == "0";
        if (joins > 0 && (isSure || isPaired || (repeatsZero && first == 1)))
        {
            string whole = Spelling.Clip(TextOf(items[first - 1])), fraction = Spelling.Clip(TextOf(items[first]).Split(';')[0]);
            throw items[first - 1].Error(
                $"'{whole},{fraction}' looks like a number with a decimal comma, but in a list a comma separates values. "
                + $"Write {whole}.{fraction} with a decimal point, or put a space after every comma.");
        }
    }

    private static bool AreTight(Node left, Node right) =>
        left is ScalarNode scalar && right.Place == left.Place with { Column = left.Place.Column + scalar.Text.Length + 1 };

    private static string TextOf(Node scalar) => ((ScalarNode)scalar).Text;
}
