using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>Reads the laws <c>empirical</c> and <c>cdf</c>. Each is built once, however it is then scaled.</summary>
internal sealed class TabulatedReader(ValueReader values, InputFiles files)
{
    private static readonly string[] Interpolations = ["linear", "step"];

    private readonly Dictionary<string, object> _tables = [];
    private int _selections;

    public Template<SizeLaw> Read(Section law, bool isCdf)
    {
        var unscaled = law["file"] is { } file ? FromFile(law, file, isCdf) : FromLists(law, law["values"]!, isCdf);
        if (law["scale"] is not { } given)
        {
            return unscaled;
        }

        var scale = values.Number(given);
        return values.Make<SizeLaw>(law.Node, unscaled.Axes | scale.Axes, at => unscaled.Build(at) switch
        {
            Empirical sample => sample.Scaled(scale.Evaluate(at)),
            var table => ((Tabulated)table).Scaled(scale.Evaluate(at)),
        });
    }

    /// <summary>Buckets start from 0, and the last of them, which has no bound, ends at <c>max</c>.</summary>
    private static Tabulated Distribution(double[] sizes, double[] levels, bool isBuckets, double? max, bool isStep)
    {
        if (sizes is [.., > double.MaxValue] && sizes.Length == levels.Length)
        {
            double bound = sizes.Length > 1 ? sizes[^2] : 0;
            bool isEmpty = levels is [.., var before, var last] && before == last;
            sizes = [.. sizes[..^1], max is null && isEmpty ? bound
                : max is not { } end ? throw new ModelException("the last bucket has no upper bound. Add 'max', the largest size")
                : end >= bound && double.IsFinite(end) ? end
                : throw Require.Refuse(
                    "max", end, FormattableString.Invariant($"a finite size from {bound}, the last bound, up"))];
        }
        else if (max is not null)
        {
            throw new ModelException("'max' ends a last bucket of +Inf, and there is none. Remove it");
        }

        return isBuckets
            ? Tabulated.FromCumulative([0, .. sizes], [0, .. levels], isStep)
            : Tabulated.FromCumulative(sizes, levels, isStep);
    }

    private Template<SizeLaw> FromLists(Section law, Node sizes, bool isCdf) =>
        isCdf ? Cdf(law, [values.Numbers(sizes), values.Numbers(law["cumulative"]!)], isBuckets: false)
        : law["probabilities"] is { } weights ? Weighted(sizes, [values.Numbers(sizes), values.Numbers(weights)])
        : values.Select(sizes, "sizes", list => Sample(list, values.Numbers(list)));

    private Template<SizeLaw> FromFile(Section law, Node named, bool isCdf) => Each(named, file =>
        EachWord(law["column"], column => EachWord(law[isCdf ? "cumulative" : "probabilities"], second =>
        EachWord(law["where"], where =>
        {
            var options = TableOptions.Read(law) with { Where = where };
            string name = file.AsText("a file name");
            string key = $"{isCdf}\0{name}\0{column?.AsText("a column")}\0{second?.AsText("a column")}\0{options.Identity}";
            var reader = new TraceReader(new TableSource(name, files.Read(file)), file, values, files.Warnings);
            if (isCdf)
            {
                var (points, isBuckets) = Once(key, () => reader.Distribution(column, second, options));
                return Cdf(law, points, isBuckets);
            }

            return Once(key, () => second is null
                ? Sample(file, reader.Sizes(column!, options))
                : Weighted(file, reader.Histogram(column!, second, options)));
        }))));

    private Template<SizeLaw> Sample(Node node, Template<double[]> sizes) =>
        values.Make<SizeLaw>(node, sizes.Axes, at => Empirical.FromValues(sizes.Build(at)));

    private Template<SizeLaw> Weighted(Node node, Template<double[]>[] columns) => values.Make<SizeLaw>(
        node, columns[0].Axes | columns[1].Axes, at => Tabulated.FromWeights(columns[0].Build(at), columns[1].Build(at)));

    private Template<SizeLaw> Cdf(Section law, Template<double[]>[] points, bool isBuckets)
    {
        var max = law["max"] is { } largest ? values.Number(largest) : null;
        var step = law["interpolation"] is { } kind ? values.Choice(kind, "interpolation", Interpolations) : new Constant(0);
        return values.Make<SizeLaw>(
            law.Node,
            points[0].Axes | points[1].Axes | step.Axes | (max?.Axes ?? 0),
            at => Distribution(points[0].Build(at), points[1].Build(at), isBuckets, max?.Evaluate(at), step.Evaluate(at) == 1));
    }

    /// <summary>What an option means depends on the law's other keys, so no two selections share their options.</summary>
    private Template<SizeLaw> Each(Node node, Func<Node, Template<SizeLaw>> read) =>
        values.Select(node, $"table {_selections++}", read);

    /// <summary>A column often has the name of an axis by coincidence, so an axis counts only if its options are words.</summary>
    private Template<SizeLaw> EachWord(Node? node, Func<Node?, Template<SizeLaw>> read) =>
        node is not null && values.NamesWords(node) ? Each(node, read) : read(node);

    private T Once<T>(string key, Func<T> read)
        where T : notnull => (T)(_tables.TryGetValue(key, out object? known) ? known : _tables[key] = read());
}
