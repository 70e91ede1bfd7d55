namespace DpsCluster.Queueing;

/// <summary>Independent gaps between batches.</summary>
/// <param name="scale">Multiplies the gaps.</param>
internal sealed class RenewalProcess(SizeLaw gaps, double scale = 1) : ArrivalProcess
{
    public SizeLaw Gaps => gaps;

    public double Scale => scale;

    public override double Rate => 1 / (scale * gaps.Mean);

    internal override bool IsPoisson => gaps.IsExponential;

    internal override MarkovianProcess? Markovian => field ??=
        gaps.Phases is { Order: <= Limits.ArrivalPhases } law ? MarkovianProcess.FromGaps(law).Slowed(scale) : null;

    internal override ArrivalProcess Slowed(double factor) => new RenewalProcess(gaps, scale * factor);

    internal override void AddTo(Fingerprint fingerprint) => gaps.AddTo(fingerprint.Add("renewal").Add(scale));
}
