using static System.FormattableString;

namespace DpsCluster.Queueing.Exact;

/// <summary>The caps that bound a chain's memory and time. docs/background/markov-chains.md states them.</summary>
internal static class ChainCaps
{
    public const int Phases = 200;

    public const int States = 1_000_000;

    /// <summary>States times phases.</summary>
    public const int Counts = 16_000_000;

    public const int Transitions = 16_000_000;

    /// <summary>Ways in which a batch can land on the phases.</summary>
    public const int BatchOutcomes = 100_000;

    /// <summary>The numbers that one elimination may store.</summary>
    public const double Factors = 24e6;

    /// <summary>Transitions followed for one sojourn time, or in one iterative solve.</summary>
    public const double Work = 4e9;

    /// <summary>Steps of one uniformization.</summary>
    public const double Steps = 4e6;

    /// <summary>The order of a dense matrix: a block of a quasi-birth-death chain, or a whole small chain.</summary>
    public const int BlockOrder = 400;

    public static int StatesOf(int phases) => Math.Min(States, Counts / phases);

    public static ChainTooLargeException Exceeded(string what, double cap) =>
        new(Invariant($"the Markov chain needs more than {cap:N0} {what}; use simulation"));
}

/// <summary>A chain is past a cap. The solvers turn the message into the note of an unsupported answer.</summary>
internal sealed class ChainTooLargeException(string message) : Exception(message);
