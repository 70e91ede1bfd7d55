namespace DpsCluster.Queueing;

/// <summary>A method that computes its answers outright, with no random numbers.</summary>
internal abstract class Formula(string name, MethodKind kind, int revision) : Method(name, kind, revision)
{
    /// <summary>
    /// Fills one answer for each query about a stable model; the answers start as <c>default</c>. An answer depends on
    /// the model and its own query alone, bit for bit, because stored answers are reused one by one.
    /// </summary>
    public abstract void Evaluate(QueueModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel);

    private protected sealed override QueryResult[] Compute(QueueModel model, Query[] queries, CancellationToken cancel)
    {
        var answers = new Answer[queries.Length];
        Evaluate(model, queries, answers, cancel);
        return Array.ConvertAll(answers, answer => new QueryResult(answer));
    }

    /// <summary>The answer about a model that is of none of the declared types.</summary>
    protected static Answer Undeclared(params ReadOnlySpan<string> descriptions) =>
        Answer.Unsupported($"this is for {string.Join(", and for ", descriptions)}");
}

/// <summary>A formula for one type of model. It never sees a model of another type.</summary>
internal abstract class Formula<TModel>(string name, MethodKind kind, int revision) : Formula(name, kind, revision)
    where TModel : QueueModel, IModelType
{
    private readonly Answer _undeclared = Undeclared(TModel.Description);

    public sealed override void Evaluate(
        QueueModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel)
    {
        if (model is not TModel declared)
        {
            answers.Fill(_undeclared);
        }
        else if (Refusal(declared) is { } reason)
        {
            answers.Fill(Answer.Unsupported(reason));
        }
        else
        {
            Solve(declared, queries, answers, cancel);
        }
    }

    /// <summary>The assumption that a model breaks, or null if it meets them all.</summary>
    protected virtual string? Refusal(TModel model) => null;

    protected abstract void Solve(TModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel);
}

/// <summary>A formula that has a solver for each of several types of model. It never sees a model of another type.</summary>
internal abstract class CompoundFormula(string name, MethodKind kind, int revision) : Formula(name, kind, revision)
{
    private readonly List<(Type Type, string Description, Solver<QueueModel> Solve)> _declared = [];

    protected delegate void Solver<in TModel>(
        TModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel);

    public sealed override void Evaluate(
        QueueModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel)
    {
        foreach (var (type, _, solve) in _declared)
        {
            if (type == model.GetType())
            {
                solve(model, queries, answers, cancel);
                return;
            }
        }

        answers.Fill(Undeclared([.. _declared.Select(declared => declared.Description)]));
    }

    /// <summary>For constructors.</summary>
    protected void Declare<TModel>(Solver<TModel> solve)
        where TModel : QueueModel, IModelType => _declared.Add(
            (typeof(TModel), TModel.Description,
                (model, queries, answers, cancel) => solve((TModel)model, queries, answers, cancel)));
}
