using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Simulation;

/// <summary>Follows a Markovian arrival process from move to move.</summary>
internal sealed class MarkovianGaps : GapSampler
{
    /// <summary>For each phase, its mean length and its moves: the silent ones, and then those that bring a batch.</summary>
    private readonly (double Mean, AliasTable Moves)[] _phases;
    private readonly BufferedSampler _exponentials;
    private readonly Variates _variates;
    private int _phase;

    public MarkovianGaps(MarkovianProcess process, Variates variates)
    {
        double[] Moves(int phase) => [.. process.Silent.Row(phase), .. process.Arriving.Row(phase)];
        _phases = [.. Enumerable.Range(0, process.Order).Select(Moves).Select(rates => (1 / rates.Sum(), new AliasTable(rates)))];
        (_variates, _exponentials) = (variates, new(Exponential.FromMean(1), variates));
        _phase = new AliasTable(process.Stationary).Pick(variates.Scalar.NextUniform());
    }

    public override double First() => Next();

    [MethodImpl(Compile.Hot)]
    public override double Next()
    {
        for (double gap = 0; ;)
        {
            var (mean, moves) = _phases[_phase];
            gap += mean * _exponentials.Next();
            _phase = moves.Pick(_variates.Scalar.NextUniform());
            if (_phase >= _phases.Length)
            {
                _phase -= _phases.Length;
                return gap;
            }
        }
    }
}
