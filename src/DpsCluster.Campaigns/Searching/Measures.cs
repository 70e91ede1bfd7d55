using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>A metric that a search's expressions call for.</summary>
/// <param name="Slot">Where its value goes, after the coordinates.</param>
internal sealed record MetricCall(Question Question, int Class, int Slot);

/// <summary>A call of <c>error('method')</c>, whose rows' signed errors go in a run of slots.</summary>
internal sealed record ErrorCall(Method Method, int Slot, int Slots);

/// <summary>Collects the results that a search calls for, and gives each a place after the coordinates.</summary>
/// <param name="rows">How many queries the campaign's metrics make.</param>
internal sealed class Measures(int axes, IReadOnlyList<string> classes, int rows) : IMeasures
{
    /// <summary>
    /// Each row's error is smooth where their largest is not, so rows have slots of their own up to this number.
    /// </summary>
    private const int MostErrorSlots = 64;

    public IReadOnlyList<string> Names { get; } = [.. MetricsReader.Names, "error"];

    public List<MetricCall> Metrics { get; } = [];

    public List<ErrorCall> Errors { get; } = [];

    /// <summary>The number of coordinates and slots together.</summary>
    public int Length => axes + Metrics.Count + Errors.Sum(call => call.Slots);

    public Expression Call(string name, string? subject, List<Expression> at, Func<string, InputException> refuse)
    {
        if (name == "error")
        {
            return subject is null || at.Count > 0
                ? throw refuse("error takes the name of a method. Write error('interpolation').")
                : CallError(subject, refuse);
        }

        if (Percentile.IsName(name))
        {
            return subject is null || at.Count > 0
                ? throw refuse($"{name} takes a class's name alone. Write {name}('{classes[0]}').")
                : Call("sojourn_quantile", subject, [new Constant(Percentile.Probability(name, refuse))], refuse);
        }

        var metric = MetricInfo.All.First(known => known.Name == name);
        string[] subjects = [.. metric.PerClass ? classes : [], .. metric.Overall ? ["all"] : Array.Empty<string>()];
        int needed = metric.At switch { AtKind.None => 0, AtKind.Counts => classes.Count, _ => 1 };
        if (subject is null || at.Count != needed)
        {
            string rest = needed == 0 ? "alone" : needed == 1 ? "and the value to ask at" : "and a count for each class";
            string example = string.Concat(
                Enumerable.Repeat(metric.At == AtKind.Probability ? ", 0.9" : ", 1", Math.Min(needed, 9)));
            throw refuse($"{name} takes a class's name {rest}. Write {name}('{subjects[0]}'{example}).");
        }

        int index = Spelling.IndexOf(subject, subjects);
        var question = new Question(metric, [.. at]);
        string? fault = index < 0 ? $"{name} has no class {Spelling.Quote(subject)}. {Spelling.Suggest(subject, subjects)}"
            : at.Exists(number => number.Axes >> axes != 0) ? $"{name} is asked at another result. Ask at a number or an axis."
            : null;
        if (fault is null && question.IsConstant)
        {
            question.Ask(0, [], ref fault);
            fault = fault is null ? null : $"{fault}.";
        }

        Metrics.Add(fault is null
            ? new MetricCall(question, subjects[index] == "all" ? Query.AllClasses : index, Length)
            : throw refuse(fault));
        return new Coordinate(Metrics[^1].Slot);
    }

    private Expression CallError(string subject, Func<string, InputException> refuse)
    {
        string[] names = [.. CampaignReader.MethodNames.Where(name => name != Methods.Exact.Name)];
        var method = Spelling.IndexOf(subject, names) is >= 0 and var index
            ? Methods.Find(names[index])!
            : throw refuse($"{Spelling.Quote(subject)} is not a method that has an error. {Spelling.Suggest(subject, names)}");
        var call = Errors.Find(known => known.Method == method);
        if (call is null)
        {
            Errors.Add(call = new ErrorCall(method, Length, Math.Min(rows, MostErrorSlots)));
        }

        return Enumerable.Range(call.Slot, call.Slots)
            .Select(slot => Functions.Call("abs", [new Coordinate(slot)], refuse))
            .Aggregate((a, b) => new Operation(Operator.Max, a, b));
    }
}
