using MathNet.Numerics.LinearAlgebra;

namespace DpsCluster.Queueing.Tests.Exact.Renewal;

/// <summary>
/// An independent solver for bounded sizes whose jumps and corners lie on a grid of virtual time. It solves the integral
/// equations for the w_k as they stand, with no transform: step functions on the grid, and extrapolation in the step.
/// </summary>
internal static class TimeGridSojourns
{
    /// <summary>For each class, its mean sojourn time, and that of a job whose virtual size is the grid's length.</summary>
    public static double[] Solve(DpsModel model, double length, int cells)
    {
        Vector<double>[] grids = [.. Enumerable.Range(0, 3).Select(n => OnGrid(model, length / (cells << n), cells << n))];
        return [.. (64 * grids[2] - 20 * grids[1] + grids[0]) / 45];
    }

    private static Vector<double> OnGrid(DpsModel model, double step, int cells)
    {
        var classes = model.Classes;

        // g_j G_j averaged over a cell, and under the hat function around a node (by Simpson's rule on its integral).
        double Excess(int j, double cell) => classes[j].Size.Excess(Math.Max(0, cell) * step * classes[j].Weight);
        double CellMean(int j, int cell) => (Excess(j, cell) - Excess(j, cell + 1)) / step;
        double Averaged(int j, int cell) => (Excess(j, cell) + 4 * Excess(j, cell + 0.5) + Excess(j, cell + 1)) / 6;
        double[][] kernels = [.. classes.Select((given, j) =>
            Enumerable.Range(0, 2 * cells).Select(node => given.Rate * (Averaged(j, node - 1) - Averaged(j, node))).ToArray())];

        var system = Matrix<double>.Build.Dense(classes.Length * cells, classes.Length * cells, (row, column) =>
        {
            (int k, int s) = Math.DivRem(row, cells);
            (int j, int t) = Math.DivRem(column, cells);
            double later = j == k && t <= s ? kernels.Sum(kernel => kernel[s - t]) : 0;
            return (row == column ? 1 : 0) - later - kernels[j][s + t + 1];
        });
        var weights = system.Solve(Vector<double>.Build.Dense(system.RowCount, row =>
            classes[row / cells].Weight
            + classes.Select((_, j) => model.Companions(row / cells, j) * CellMean(j, row % cells)).Sum()));

        return Vector<double>.Build.Dense(2 * classes.Length, index => step * Enumerable.Range(0, cells).Sum(cell =>
            weights[index / 2 * cells + cell] * (index % 2 == 0 ? CellMean(index / 2, cell) / classes[index / 2].Weight : 1)));
    }
}
