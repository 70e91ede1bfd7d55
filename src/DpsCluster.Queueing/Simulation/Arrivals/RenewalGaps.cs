using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Simulation;

internal sealed class RenewalGaps(RenewalProcess process, Variates variates) : GapSampler
{
    private readonly BufferedSampler _gaps = new(process.Gaps, variates);

    public override double First() => process.Scale * LawScales.ResidualQuantile(process.Gaps, variates.Scalar.NextUniform());

    [MethodImpl(Compile.Hot)]
    public override double Next() => process.Scale * _gaps.Next();
}
