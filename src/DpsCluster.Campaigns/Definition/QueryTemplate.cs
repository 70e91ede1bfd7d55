using System.Collections.Immutable;
using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>A metric with its <c>at</c>, which may depend on the axes.</summary>
/// <param name="At">Nothing, one number, or a count for each class, as the metric needs.</param>
internal sealed record Question(MetricInfo Metric, Expression[] At)
{
    public bool IsConstant => Array.TrueForAll(At, number => number.IsConstant);

    /// <summary>
    /// The query about a class at a point. Sets <paramref name="fault"/>, if it is null, where the at is out of range.
    /// </summary>
    public Query Ask(int jobClass, ReadOnlySpan<double> coordinates, ref string? fault)
    {
        if (Metric.At != AtKind.Counts)
        {
            return new Query(Metric.Metric, jobClass, At.Length == 0 ? 0 : Check(At[0].Evaluate(coordinates), ref fault));
        }

        var counts = ImmutableArray.CreateBuilder<int>(At.Length);
        foreach (var count in At)
        {
            counts.Add((int)Check(count.Evaluate(coordinates), ref fault));
        }

        return new Query(Metric.Metric, jobClass) { Counts = counts.MoveToImmutable() };
    }

    private double Check(double at, ref string? fault)
    {
        bool isCount = Metric.At is AtKind.Count or AtKind.Counts && Whole.IsWhole(at) && at >= 0;
        double asked = isCount ? Math.Round(at) : at;
        fault ??= Metric.Refusal(asked);
        return asked;
    }
}

/// <summary>The <c>metrics</c> block: as many queries at every point, ordered by metric, then <c>at</c>, then class.</summary>
internal sealed class QueryTemplate
{
    private readonly Question[] _questions;
    private readonly int _classes;
    private readonly Query[]? _shared;

    /// <param name="questions">Those that are constant are in range.</param>
    public QueryTemplate(Question[] questions, int classes)
    {
        (_questions, _classes) = (questions, classes);
        Count = questions.Sum(question => Rows(question.Metric, classes));
        _shared = Array.TrueForAll(questions, question => question.IsConstant) ? Resolve([], out _) : null;
    }

    public int Count { get; }

    /// <summary>Whether no <c>at</c> depends on an axis.</summary>
    public bool IsConstant => _shared is not null;

    public static int Rows(MetricInfo metric, int classes) => (metric.PerClass ? classes : 0) + (metric.Overall ? 1 : 0);

    /// <summary>
    /// The queries at a point; one shared array, not to be changed, where no <c>at</c> depends on an axis.
    /// <paramref name="fault"/> says which <c>at</c> is out of range there, if any, which makes the point invalid.
    /// </summary>
    public Query[] Resolve(ReadOnlySpan<double> coordinates, out string? fault)
    {
        fault = null;
        if (_shared is not null)
        {
            return _shared;
        }

        var queries = new Query[Count];
        int next = 0;
        foreach (var question in _questions)
        {
            var overall = question.Ask(Query.AllClasses, coordinates, ref fault);
            for (int k = 0; question.Metric.PerClass && k < _classes; k++)
            {
                queries[next++] = overall with { Class = k };
            }

            if (question.Metric.Overall)
            {
                queries[next++] = overall;
            }
        }

        return queries;
    }
}
