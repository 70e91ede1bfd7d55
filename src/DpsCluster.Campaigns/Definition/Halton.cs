using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>
/// One dimension of the Halton sequence: the digits of 1, 2, 3, … in a prime base, mirrored about the point. The digits
/// other than 0 are shuffled, once and for all, since otherwise the large bases move in step for hundreds of points.
/// </summary>
internal sealed class Halton
{
    private readonly int[] _digits;

    public Halton(int dimension)
    {
        int prime = Enumerable.Range(2, int.MaxValue - 2).Where(IsPrime).ElementAt(dimension);
        _digits = [.. Enumerable.Range(0, prime)];
        var random = new RandomStream((UInt128)prime);
        for (int last = prime - 1; last > 1; last--)
        {
            int other = 1 + (int)(random.NextBits() % (ulong)last);
            (_digits[last], _digits[other]) = (_digits[other], _digits[last]);
        }
    }

    /// <summary>Strictly between 0 and 1.</summary>
    public double this[long index]
    {
        get
        {
            long mirrored = 0, scale = 1;
            for (long rest = index + 1; rest > 0; scale *= _digits.Length)
            {
                (rest, long digit) = Math.DivRem(rest, _digits.Length);
                mirrored = mirrored * _digits.Length + _digits[digit];
            }

            return (double)mirrored / scale;
        }
    }

    private static bool IsPrime(int number) => Enumerable.Range(2, number - 2).All(divisor => number % divisor != 0);
}
