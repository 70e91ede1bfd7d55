using System.Numerics;

namespace DpsCluster.Queueing.Exact;

/// <summary>
/// ∫ f(y) e^(−iωy) dy from 0 to ∞, for an f between 0 and 1 that is smooth but at 0. Both f and its transform are held as
/// polynomials on octaves, built when first needed and halved until accurate. No value depends on the order of the calls.
/// </summary>
internal sealed class EdgeTransform
{
    /// <summary>Doubles have binary exponents from −1074 to 1023.</summary>
    private const int Octaves = 2100, Bias = 1075;

    /// <summary>Below 2^−27 radians the wave is linear in y; past 2^24, the rest of the integral is its end term.</summary>
    private const int LinearBelow = -27, AsymptoticAbove = 24;

    private const int MostHalvings = 10;

    private readonly Func<double, double> _function;
    private readonly double _tolerance;
    private readonly int _firstOctave;
    private readonly Stretch?[] _stretches = new Stretch[Octaves];
    private readonly Interpolant?[] _interpolants = new Interpolant[Octaves];

    /// <param name="scale">Errors are some 1e-14 of it. It is at least the integral of the function.</param>
    public EdgeTransform(Func<double, double> function, double scale) =>
        (_function, _tolerance, _firstOctave) = (function, 2e-14 * scale, Math.ILogB(scale) - 50);

    public void Fill(in Frequencies frequencies, Span<Complex> values, CancellationToken cancel)
    {
        for (int node = 0; node < values.Length;)
        {
            if (PanelAt(frequencies[node], cancel) is { } panel)
            {
                node = panel.Fill(frequencies, node, values);
            }
            else
            {
                values[node] = Integrate(frequencies[node], cancel);
                node++;
            }
        }
    }

    /// <summary>The transform's polynomial around a frequency, or null if it varies too fast there to have one.</summary>
    private LegendrePanel? PanelAt(double frequency, CancellationToken cancel)
    {
        int octave = Math.ILogB(frequency);
        Interpolant piece = _interpolants[octave + Bias] ??= Interpolate(Math.ScaleB(1, octave), Math.ScaleB(2, octave), cancel);
        for (int halvings = 0; piece.Error > _tolerance && halvings < MostHalvings; halvings++)
        {
            (double centre, double radius) = (piece.Panel.Centre, piece.Panel.Radius);
            piece = frequency < centre
                ? piece.Lower ??= Interpolate(centre - radius, centre, cancel)
                : piece.Upper ??= Interpolate(centre, centre + radius, cancel);
        }

        return piece.Error > _tolerance ? null : piece.Panel;
    }

    private Interpolant Interpolate(double start, double end, CancellationToken cancel) =>
        new(new LegendrePanel(frequency => Integrate(frequency, cancel), start, end));

    private Complex Integrate(double frequency, CancellationToken cancel)
    {
        int radian = -Math.ILogB(frequency), octave = Math.Max(_firstOctave, radian + LinearBelow);
        Stretch stretch = StretchAt(octave, cancel);
        Complex sum = new(stretch.IntegralBefore, -frequency * Math.ScaleB(1, octave) * stretch.MomentBefore);
        for (; !stretch.IsVoid; stretch = StretchAt(++octave, cancel))
        {
            if (octave > radian + AsymptoticAbove)
            {
                Complex wave = Frequencies.Cis(-Math.ScaleB(frequency, octave));
                return sum + Frequencies.Integrated(stretch.AtStart * wave, frequency);
            }

            foreach (var panel in stretch.Panels)
            {
                sum += panel.Fourier(frequency);
            }
        }

        return sum;
    }

    /// <summary>The octave from 2^octave on. Each adds to the integrals of the one before, so they are built in order.</summary>
    private Stretch StretchAt(int octave, CancellationToken cancel)
    {
        int next = octave;
        while (next > _firstOctave && _stretches[next + Bias] is null && _stretches[next - 1 + Bias] is null)
        {
            next--;
        }

        for (; _stretches[octave + Bias] is null; next++)
        {
            _stretches[next + Bias] ??= Build(next, _stretches[next - 1 + Bias], cancel);
        }

        return _stretches[octave + Bias]!;
    }

    private Stretch Build(int octave, Stretch? before, CancellationToken cancel)
    {
        // The first octave reaches down to 0. What lies there is below the tolerance.
        double end = Math.ScaleB(2, octave), start = before is null ? 0 : end / 2, atStart = _function(start);
        bool isVoid = before is not null && atStart == 0 && (before.IsVoid || before.IntegralBefore > 0);
        List<LegendrePanel> panels = [];
        if (!isVoid)
        {
            Cover(start, end, panels, cancel);
        }

        return before is null
            ? new([.. panels], atStart, 0, 0, isVoid)
            : new(
                [.. panels],
                atStart,
                before.IntegralBefore + before.Panels.Sum(panel => panel.Integral),
                before.MomentBefore / 2 + before.Panels.Sum(panel => panel.FirstMoment(start)),
                isVoid);
    }

    private void Cover(double start, double end, List<LegendrePanel> panels, CancellationToken cancel)
    {
        cancel.ThrowIfCancellationRequested();
        var panel = new LegendrePanel(y => _function(y), start, end);
        if (panel.Error * panel.Radius > _tolerance)
        {
            Cover(start, panel.Centre, panels, cancel);
            Cover(panel.Centre, end, panels, cancel);
        }
        else
        {
            panels.Add(panel);
        }
    }

    /// <param name="IntegralBefore">∫ f up to the octave's start.</param>
    /// <param name="MomentBefore">∫ y f up to the octave's start, over that start.</param>
    /// <param name="IsVoid">Whether f has fallen to 0 for good.</param>
    private sealed record Stretch(
        LegendrePanel[] Panels, double AtStart, double IntegralBefore, double MomentBefore, bool IsVoid);

    private sealed class Interpolant(LegendrePanel panel)
    {
        public LegendrePanel Panel => panel;

        public double Error { get; } = panel.Error;

        public Interpolant? Lower { get; set; }

        public Interpolant? Upper { get; set; }
    }
}
