namespace DpsCluster.Queueing;

/// <summary>Independent gaps between batches.</summary>
/// <param name="scale">Multiplies the gaps.</param>
internal sealed class RenewalProcess(SizeLaw gaps, double scale = 1) : ArrivalProcess
{
    public SizeLaw Gaps => gaps;

    public double Scale => scale;

    public override double Rate => 1 / (scale * gaps.Mean);

    public override bool IsPoisson => gaps.IsExponential;

    public override MarkovianProcess? Markovian => field ??=
        gaps.Phases is { Order: <= Limits.ArrivalPhases } law ? MarkovianProcess.FromGaps(law).Slowed(scale) : null;

    public override ArrivalProcess Slowed(double factor) => new RenewalProcess(gaps, scale * factor);

    public override void AddTo(Fingerprint fingerprint) => gaps.AddTo(fingerprint.Add("renewal").Add(scale));
}
