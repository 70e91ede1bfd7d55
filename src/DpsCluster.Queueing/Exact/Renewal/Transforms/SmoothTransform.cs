using System.Numerics;

namespace DpsCluster.Queueing.Exact;

/// <summary>
/// The transform of a law whose tail is 1 up to a least size, 0 from a greatest size (if it has one) and smooth between them.
/// Each end gives a wave, whose amplitude varies slowly with the frequency and so can be interpolated.
/// </summary>
internal sealed class SmoothTransform : TailTransform
{
    private readonly double _least;
    private readonly AtomTransform _upToLeast;
    private readonly EdgeTransform _fromLeast;
    private readonly EdgeTransform? _backFromGreatest;

    public SmoothTransform(SizeLaw law)
    {
        double least = _least = BinarySearch.LeastWhere(size => law.Tail(size) < 1);
        _upToLeast = new([least], [1]);
        if (law.Breakpoints is not [.., var greatest] || law.Tail(greatest) > 0)
        {
            Reach = least;
            _fromLeast = new(y => law.Tail(least + y), law.Mean);
            return;
        }

        // A smooth step shares the tail between the two ends.
        Reach = greatest;
        double Share(double y) => y < greatest - least ? Special.NormalTail(17 * (y / (greatest - least) - 0.5)) : 0;
        _fromLeast = new(y => Share(y) * law.Tail(least + y), law.Mean);
        _backFromGreatest = new(y => Share(y) * law.Tail(Math.Max(least, greatest - y)), law.Mean);
    }

    public override double Reach { get; }

    public override void Fill(in Frequencies frequencies, Span<Complex> values, CancellationToken cancel)
    {
        _upToLeast.Fill(frequencies, values, cancel);
        var amplitudes = new Complex[values.Length];
        _fromLeast.Fill(frequencies, amplitudes, cancel);
        (Complex wave, Complex advance) = frequencies.WaveOf(_least);
        for (int node = 0; node < values.Length; node++, wave *= advance)
        {
            values[node] += wave * amplitudes[node];
        }

        if (_backFromGreatest is not null)
        {
            _backFromGreatest.Fill(frequencies, amplitudes, cancel);
            (wave, advance) = frequencies.WaveOf(Reach);
            for (int node = 0; node < values.Length; node++, wave *= advance)
            {
                values[node] += wave * Complex.Conjugate(amplitudes[node]);
            }
        }
    }
}
