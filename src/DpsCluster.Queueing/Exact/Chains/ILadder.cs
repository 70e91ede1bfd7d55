namespace DpsCluster.Queueing.Exact;

/// <summary>A model's chain, solved on a sequence of growing truncations of its state space. Each truncation is a rung.</summary>
internal interface ILadder
{
    /// <summary>Whether a later rung may reach states of so many jobs.</summary>
    bool MayReach(double jobs);

    /// <summary>Solves the next rung.</summary>
    /// <exception cref="ChainTooLargeException">There is none within the caps.</exception>
    SolvedChain Climb();
}
