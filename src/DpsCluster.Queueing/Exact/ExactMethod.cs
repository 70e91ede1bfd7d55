using DpsCluster.Queueing.Replaying;

namespace DpsCluster.Queueing.Exact;

/// <summary>The <c>exact</c> method: each type of model has its solver.</summary>
internal sealed class ExactMethod : CompoundFormula
{
    private ExactMethod()
        : base("exact", MethodKind.Exact, revision: 2)
    {
        Declare<DpsModel>(DpsSolver.Solve);
        Declare<ServerModel>(new ServerSolver().Solve);
        Declare<EagerTolerantModel>(new EagerTolerantSolver().Solve);
        Declare<LogModel>(Replay.Solve);
    }

    public static ExactMethod Instance { get; } = new();
}
