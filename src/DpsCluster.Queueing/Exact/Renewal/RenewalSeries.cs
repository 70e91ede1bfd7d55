using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Exact;

/// <summary>The expansion of the renewal equations in the load: light traffic for any size law and any batches.</summary>
internal static class RenewalSeries
{
    /// <summary>This thread's latest model and its spectrum for each order: a point's queries come one after another.</summary>
    [ThreadStatic]
    private static ConditionalWeakTable<DpsModel, QueueSpectrum?[]>? _latest;

    /// <summary>
    /// The Taylor polynomial in the load, to order 1 or 2 and at the model's own load, of a class's mean sojourn time:
    /// given its size, or over all sizes if that is null.
    /// </summary>
    public static Answer Sojourn(DpsModel model, int jobClass, double? size, int order, CancellationToken cancel)
    {
        if (!(_latest ??= []).TryGetValue(model, out var spectra))
        {
            _latest.Clear();
            _latest.Add(model, spectra = new QueueSpectrum?[2]);
        }

        return SojournIntegral.Solve(spectra[order - 1] ??= new(model, order), jobClass, size, cancel);
    }
}
