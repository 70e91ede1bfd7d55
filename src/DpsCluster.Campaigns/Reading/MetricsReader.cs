using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>Reads the <c>metrics</c> block. A question that is asked twice gets one set of rows.</summary>
internal sealed class MetricsReader(ValueReader values, int classes)
{
    private const string Wanted = "a list of metrics, such as [mean_sojourn, sojourn_tail: [1, 10]]";

    private readonly List<Question> _questions = [];
    private readonly HashSet<Query> _asked = [];
    private long _rows;

    public static string[] Names { get; } = [.. MetricInfo.All.Select(metric => metric.Name)];

    public QueryTemplate Read(Node? node)
    {
        if (node is null)
        {
            return new QueryTemplate([new Question(MetricInfo.Of(Metric.MeanSojourn), [])], classes);
        }

        foreach (var item in node.AsItems(Wanted))
        {
            if (item is not MapNode { Entries.Count: > 0 } map)
            {
                ReadMetric(item, null);
                continue;
            }

            foreach (var (name, at) in map.Entries)
            {
                ReadMetric(name, at.IsNull ? null : at);
            }
        }

        return new QueryTemplate([.. _questions], classes);
    }

    private void ReadMetric(Node name, Node? at)
    {
        if (name is ScalarNode { Text: var text } && Percentile.IsName(text))
        {
            var asked = at is null ? name : throw at.Error($"{text} is not asked at a value. Write its name alone.");
            Add(asked, MetricInfo.Of(Metric.SojournQuantile), [new Constant(Percentile.Probability(text, name.Error))]);
            return;
        }

        var metric = MetricInfo.All[name.AsChoice("metric", Names)];
        if (metric.At == AtKind.None)
        {
            Add(at is null ? name : throw at.Error($"{metric.Name} is not asked at a value. Write its name alone."), metric, []);
            return;
        }

        string example = metric.At switch
        {
            AtKind.Counts => $"[[{string.Join(", ", Enumerable.Repeat(1, Math.Min(classes, 9)))}]]",
            AtKind.Probability => "[0.5, 0.99]",
            _ => "[1, 10]",
        };
        string wanted = $"the values to ask at, such as {metric.Name}: {example}";
        var items = at?.AsItems(wanted) ?? throw name.Error($"{metric.Name} needs more than its name. Add {wanted}");
        if (metric.At == AtKind.Counts)
        {
            foreach (var counts in items[0] is ListNode ? items : [at])
            {
                Add(counts, metric, counts.AsItems(wanted).Count == classes
                    ? [.. counts.AsItems(wanted).Select(values.Number)]
                    : throw counts.Error($"{metric.Name} needs a count for each of the {classes} classes. Write {wanted}"));
            }
        }
        else if (at is MapNode range)
        {
            var series = new RangeReader(range, Keys.Range).ToSeries();
            for (long i = 0; i < series.Count; i++)
            {
                Add(range, metric, [new Constant(series[i])]);
            }
        }
        else
        {
            foreach (var item in values.Items(at, wanted))
            {
                Add(item, metric, [values.Number(item)]);
            }
        }
    }

    private void Add(Node node, MetricInfo metric, Expression[] at)
    {
        _rows += QueryTemplate.Rows(metric, classes);
        if (_rows > InputLimits.Queries)
        {
            throw node.Error(
                $"the metrics make more than {InputLimits.Queries} rows for each point and method. Ask at fewer values.");
        }

        var question = new Question(metric, at);
        string? fault = null;
        if (!question.IsConstant || _asked.Add(question.Ask(Query.AllClasses, [], ref fault)))
        {
            _questions.Add(question);
        }

        if (fault is not null)
        {
            throw node.Error($"{fault}.");
        }
    }
}
