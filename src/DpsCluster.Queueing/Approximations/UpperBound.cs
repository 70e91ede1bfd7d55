using DpsCluster.Queueing.Exact;

namespace DpsCluster.Queueing.Approximations;

/// <summary>
/// Kavitha and Sinha's upper bound (11) on the tolerant mean sojourn time and number of jobs, for the static policy ps: the
/// M/G/1 queue whose service time is a job's own, with its interruptions, plus one more eager busy period. It needs phase-type
/// eager sizes and tolerant sizes of finite variance. It closes on the true value at the order of the mean eager size.
/// It is not always a bound: what remains of the eager busy period that a job finds can outlast a fresh one, which shows when
/// the admitted eager load is above about 1/2 and tolerant jobs are few. The note says where that is so.
/// </summary>
internal sealed class UpperBound() : Formula<EagerTolerantModel>("upper_bound", MethodKind.UpperBound, revision: 2)
{
    protected override string? Refusal(EagerTolerantModel model) =>
        model.Admit == model.AdmitIdle ? null : "this is for models of type eager_tolerant without admit_idle";

    protected override void Solve(
        EagerTolerantModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel) =>
        LowerBound.FillTolerantMeans(model, queries, answers, Enclose, cancel);

    private static Answer Enclose(Interruptions interrupted) => double.IsFinite(interrupted.Upper)
        ? Answer.Ok(
            interrupted.Upper,
            interrupted.Upper < interrupted.Static ? "the paper's bound fails here: eager busy periods vary too much" : null)
        : Answer.Unsupported("the bound is infinite here: the enclosing queue is unstable");
}
