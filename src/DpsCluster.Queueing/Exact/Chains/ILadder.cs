namespace DpsCluster.Queueing.Exact;

/// <summary>A model's chain, solved on ever larger sets of states.</summary>
internal interface ILadder
{
    /// <summary>Whether a later rung may reach states of so many jobs.</summary>
    bool MayReach(double jobs);

    /// <summary>Solves the next rung.</summary>
    /// <exception cref="ChainTooLargeException">There is none within the caps.</exception>
    SolvedChain Climb();
}
