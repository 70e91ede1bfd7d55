namespace DpsCluster.Campaigns;

/// <summary>Reads measured job sizes from a table: a column, and perhaps a second that weighs each row.</summary>
internal sealed class TraceReader(TableSource source, Node file, ValueReader values, Warnings warnings)
{
    /// <summary>Sizes that are equally likely.</summary>
    public Template<double[]> Sizes(Node column, TableOptions options)
    {
        if (options == new TableOptions() && ReleasedTrace.Read(source, column) is { } released)
        {
            var current = Attempt(() => options.Open(source, values, column));
            if (!released.JoinsNumbers(current))
            {
                released.Warn(
                    warnings, current, table => Attempt(() => Read(table, options, new Warnings(), column)[0].Build([])));
                WarnOfWeights(released.Table, released.Column);
                return new Template<double[]>(_ => released.Sizes, 0);
            }
        }

        var table = options.Open(source, values, column);
        var sizes = Read(table, options, warnings, column)[0];
        if (new ColumnScope(table.Name, table.Names, values).Column(column) is >= 0 and var index)
        {
            WarnOfWeights(table, index);
        }

        return sizes;
    }

    /// <summary>Sizes, and their counts or probabilities.</summary>
    public Template<double[]>[] Histogram(Node column, Node weights, TableOptions options)
    {
        var table = options.Open(source, values, column, weights);
        if (table.Format == TableFormat.Prometheus)
        {
            throw weights.Error("the counts of a Prometheus histogram are cumulative. Write law: cdf, with 'file' and 'max'.");
        }

        if (new ColumnScope(table.Name, table.Names, values).Column(weights) is >= 0 and var index
            && ColumnProfile.IsCumulativeName(table.Names[index]))
        {
            warnings.Add(weights.Place, $"{table.Describe(index)} looks cumulative. If it is, write law: cdf and 'cumulative'.");
        }

        return Read(table, options, warnings, column, ("probability", weights));
    }

    /// <summary>Sizes and the distribution function at them, and whether they are the bounds of buckets.</summary>
    public (Template<double[]>[] Points, bool IsBuckets) Distribution(Node? column, Node? cumulative, TableOptions options)
    {
        var table = options.Open(source, values, column, cumulative);
        if (cumulative is null && table.Names.Length < 2)
        {
            throw file.Error($"{table.Name} has one column, but a cdf needs two. For a list of sizes, write law: empirical.");
        }

        column ??= new ScalarNode(file.Place, "$1");
        int index = new ColumnScope(table.Name, table.Names, values).Column(column);
        if (index >= 0 && ColumnProfile.IsCumulativeName(table.Names[index]))
        {
            warnings.Add(
                table.HeaderPlace(index),
                $"{table.Describe(index)} is read as the sizes, but looks cumulative. Give both 'column' and 'cumulative'.");
        }

        cumulative ??= new ScalarNode(file.Place, "$2");
        var points = Read(table, options with { SkipsLoneNumber = true }, warnings, column, ("cumulative", cumulative));
        if (points[1].Axes == 0 && WarningFor(points[1].Build([])) is { } warning)
        {
            warnings.Add(cumulative.Place, $"the cumulative {cumulative.Description} of {table.Name} {warning}");
        }

        return (points, index >= 0 && table.Names[index] == "le");
    }

    /// <summary>Any column that does not fall passes for a distribution function, once it is divided by its last value.</summary>
    private static string? WarningFor(double[] levels) => levels switch
    {
        [1, .., 1] =>
            "is 1 in every row, so all jobs have the first size. If another column is meant, name it in 'cumulative'.",
        [.., var last] when !double.IsInteger(last) && last is not ((> 0.999 and < 1.001) or (> 99.9 and < 100.1)) =>
            FormattableString.Invariant($"ends at {last}, which is taken for all jobs. Check that it is cumulative, to its end."),
        _ => null,
    };

    private static T? Attempt<T>(Func<T> read)
        where T : class
    {
        try
        {
            return read();
        }
        catch (InputException)
        {
            return null;
        }
    }

    private Template<double[]>[] Read(
        TableFile table, TableOptions options, Warnings found, Node column, (string Name, Node Node)? second = null)
    {
        var scope = new ColumnScope(table.Name, table.Names, values);
        bool isCumulative = second?.Name == "cumulative";
        Quantity[] quantities = second is var (name, node)
            ? [Of("size", column) with { MayBeInfinite = isCumulative }, Of(name, node)]
            : [Of("size", column)];
        scope.Warn(found, column.Place);
        double[] last = new double[quantities.Length];
        using var scan = new TableScan(table, options, scope.Cells, found);
        var extract = Extract.Take(scan, scope.Cells, null, file, () =>
        {
            for (int i = 0; i < quantities.Length; i++)
            {
                quantities[i].Check(scan, scope.Cells);
                last[i] = isCumulative && quantities[i].Axes == 0 ? Ascending(scan, quantities[i], last[i]) : 0;
            }
        });
        return Array.ConvertAll(quantities, quantity =>
            new Template<double[]>(axes => extract.Evaluate(quantity, scope.Cells, axes), quantity.Axes));

        Quantity Of(string name, Node node)
        {
            var quantity = new Quantity(name, node, scope.OwnFormula(node));
            values.RoughAxes |= quantity.Formula.RoughAxes & quantity.Axes;
            return quantity.Formula.Axes != quantity.Axes ? quantity : throw node.Error(scope.Unknown(node.AsText("a column")));
        }
    }

    private static double Ascending(TableScan scan, Quantity quantity, double last)
    {
        double value = scan.Cells.Evaluate(quantity.Formula);
        return value >= last ? value : throw scan.Row.PlaceOf(0).Error(
            FormattableString.Invariant($"in row {scan.Row.Line} the {quantity.Name} falls from {last} to {value}. ")
            + (scan.Table.Format == TableFormat.Prometheus
                ? $"Choose one histogram with 'where', by {string.Join(", ", scan.Table.Names.Skip(2).Select(Spelling.Clip))}."
                : quantity.MayBeInfinite ? "Put the rows in ascending order."
                : "Give running totals, or write law: empirical with this column as its 'probabilities'."));
    }

    /// <summary>A histogram or a distribution function that is read as a trace gives a wrong law, and no error.</summary>
    private void WarnOfWeights(TableFile table, int column)
    {
        if (table.Names.Length < 2 || Attempt(() => ColumnProfile.Of(table)) is not { } columns)
        {
            return;
        }

        if (columns.Find(other => other.IsCumulativeOf(columns[column])) is { } cumulative)
        {
            warnings.Add(
                table.HeaderPlace(cumulative.Index),
                $"every row is read as equally likely, but {table.Describe(cumulative.Index)} looks cumulative. "
                + $"To use it, write law: cdf and cumulative: {Spelling.Clip(cumulative.Reference)}");
        }
        else if (columns.Find(other => other.IsFrequencyOf(columns[column])) is { } counts)
        {
            warnings.Add(
                table.HeaderPlace(counts.Index),
                $"every row is read as equally likely, but {table.Describe(counts.Index)} looks like frequencies. "
                + $"To use them, add probabilities: {Spelling.Clip(counts.Reference)}");
        }
        else if (table is { Layout: { HasHeader: false, Separator: ',' }, Names.Length: 2 }
            && columns.TrueForAll(one => one.IsWhole))
        {
            warnings.Add(
                table.HeaderPlace(0),
                "the commas are read as separators of two columns. If they are decimal commas, give the file a header row.");
        }
    }
}
