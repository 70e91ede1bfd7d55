using System.Text.RegularExpressions;

namespace DpsCluster.Campaigns;

/// <summary>Warns of axes that do not act as their author may expect. It runs once everything else is read.</summary>
internal sealed class AxisWarnings(ValueReader values, Warnings warnings)
{
    /// <param name="factors">The groups of axes that move together.</param>
    public void FindUnused(IReadOnlyList<GridFactor> factors)
    {
        string[] used = [.. values.AxisNames.Where((_, axis) => values.IsUsed(axis))];
        foreach (var (axis, declared) in values.Axes.Index().Where(one => !values.IsUsed(one.Index)))
        {
            // Words that move with an axis in use are its captions.
            if (declared.Axis.IsLabelled && declared.Options.All(IsWord)
                && factors.Any(factor => factor.Axes.Contains(axis) && factor.Axes.Any(values.IsUsed)))
            {
                continue;
            }

            string name = declared.Axis.Name;
            warnings.Add(
                declared.Place,
                $"nothing uses the {(declared.IsColumn ? "column" : "axis")} {Spelling.Quote(name)}, so it changes no result. "
                + (Spelling.Nearest(name, used) is { } near ? $"Did you mean {Spelling.Quote(near)}? " : "")
                + "Write its name in the model in place of a value, or remove it.");
        }
    }

    /// <summary>Finds <c>2h</c> beside an axis named h, which is two hours and not a product.</summary>
    public void FindUnitsNamedAsAxes(IEnumerable<Node?> blocks)
    {
        foreach (string unit in values.AxisNames.Where(name => Numerals.TryConvert(1, name, out _)))
        {
            var pattern = new Regex($@"(?<![\w.'""])([0-9.][0-9._]*) *{unit}\b", RegexOptions.None, TimeSpan.FromSeconds(10));
            foreach (var scalar in blocks.SelectMany(block => block?.Expressions() ?? []))
            {
                if (pattern.Match(scalar.Text) is { Success: true } time)
                {
                    warnings.Add(scalar.Place, $"{Spelling.Quote(time.Value)} is read as a time, though {unit} is also an axis. "
                        + $"For a product, write {Spelling.Clip(time.Groups[1].Value)} * {unit}; otherwise rename the axis.");
                }
            }
        }
    }

    private static bool IsWord(Node option) => option is ScalarNode { Text: var text } && !Numerals.IsNumberOrTime(text);
}
