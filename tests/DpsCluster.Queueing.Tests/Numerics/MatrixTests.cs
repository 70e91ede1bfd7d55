namespace DpsCluster.Queueing.Tests.Numerics;

public class MatrixTests
{
    [Fact]
    public void A_product_of_any_shape_has_the_bits_of_the_plain_sum()
    {
        var random = new Random(1);
        int[] sizes = [0, 1, 3, 4, 7, 8, 9, 21];
        foreach (var (rows, inner, columns) in from r in sizes from i in sizes from c in sizes select (r, i, c))
        {
            var left = Matrix.Of(rows, inner, (i, j) => Math.Abs(i - j) > 5 ? 0 : random.NextDouble());
            var right = Matrix.Of(inner, columns, (_, _) => random.NextDouble());

            var plain = Matrix.Of(rows, columns, (i, j) => Enumerable.Range(0, inner).Sum(k => left[i, k] * right[k, j]));

            Assert.Equal(plain.Values.ToArray(), (left * right).Values.ToArray());
        }
    }

    [Fact]
    public void The_fundamental_matrix_keeps_the_digits_of_every_entry()
    {
        // A birth-death chain that is absorbed below state 0 spends Σ_(k ≤ min(i, j)) ρ^(j − k) in j when it starts in i.
        const int order = 30;
        foreach (double up in new[] { 1e-10, 1e10 })
        {
            var rates = Matrix.Of(order, order, (i, j) => j == i + 1 ? up : j == i - 1 ? 1 : 0);

            var times = rates.FundamentalMatrix([1, .. new double[order - 1]], CancellationToken.None);

            for (int entry = 0; entry < order * order; entry++)
            {
                var (i, j) = Math.DivRem(entry, order);
                Near(Enumerable.Range(0, Math.Min(i, j) + 1).Sum(k => Math.Pow(up, j - k)), times[i, j], 1e-13);
            }
        }
    }

    [Fact]
    public void The_exponential_keeps_the_digits_of_a_far_tail_beside_a_fast_phase()
    {
        var exponential = new MatrixExponential([-1e9, 1e9, 0, -1], [0, 1]);

        Near(Math.Exp(-690) / (1 - 1e-9), exponential.At([1, 0], 690)[1], 1e-11);
    }
}
