namespace DpsCluster.Queueing;

/// <summary>A method that computes its answers outright, with no random numbers.</summary>
internal abstract class Formula(string name, MethodKind kind, int revision) : Method(name, kind, revision)
{
    /// <summary>
    /// Fills one answer for each query about a stable model; the answers start as <c>default</c>. An answer depends on
    /// the model and its own query alone, bit for bit, because stored answers are reused one by one.
    /// </summary>
    public abstract void Evaluate(QueueModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel);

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

/// <summary>A formula for two types of model. It never sees a model of a third.</summary>
internal abstract class Formula<TFirst, TSecond>(string name, MethodKind kind, int revision) : Formula(name, kind, revision)
    where TFirst : QueueModel, IModelType
    where TSecond : QueueModel, IModelType
{
    private readonly Answer _undeclared = Undeclared(TFirst.Description, TSecond.Description);

    public sealed override void Evaluate(
        QueueModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel)
    {
        switch (model)
        {
            case TFirst first:
                Solve(first, queries, answers, cancel);
                break;
            case TSecond second:
                Solve(second, queries, answers, cancel);
                break;
            default:
                answers.Fill(_undeclared);
                break;
        }
    }

    protected abstract void Solve(TFirst model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel);

    protected abstract void Solve(TSecond model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel);
}

/// <summary>A formula for three types of model. It never sees a model of a fourth.</summary>
internal abstract class Formula<TFirst, TSecond, TThird>(string name, MethodKind kind, int revision)
    : Formula(name, kind, revision)
    where TFirst : QueueModel, IModelType
    where TSecond : QueueModel, IModelType
    where TThird : QueueModel, IModelType
{
    private readonly Answer _undeclared = Undeclared(TFirst.Description, TSecond.Description, TThird.Description);

    public sealed override void Evaluate(
        QueueModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel)
    {
        switch (model)
        {
            case TFirst first:
                Solve(first, queries, answers, cancel);
                break;
            case TSecond second:
                Solve(second, queries, answers, cancel);
                break;
            case TThird third:
                Solve(third, queries, answers, cancel);
                break;
            default:
                answers.Fill(_undeclared);
                break;
        }
    }

    protected abstract void Solve(TFirst model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel);

    protected abstract void Solve(TSecond model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel);

    protected abstract void Solve(TThird model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel);
}
