namespace DpsCluster.Campaigns;

/// <summary>What a campaign uses of one log: the rows that it keeps, in the file's order.</summary>
/// <param name="Skipped">The rows that <c>missing: skip</c> dropped.</param>
/// <param name="Axes">The coordinates on which its times and amounts depend.</param>
/// <param name="Origin">A whole time near its first row's, from which timestamps keep their digits; 0 for small times.</param>
/// <param name="Times">Each row's arrival less an origin, which is finite. It is built anew at each call.</param>
/// <param name="Amounts">Each row's size or latency, which is finite and 0 or more. It is built anew at each call.</param>
/// <param name="ClassNames">The values of the class column, in ordinal order; empty if the log has none.</param>
/// <param name="Classes">Each row's place in those; empty likewise.</param>
internal sealed record LogColumns(
    int Rows, long Skipped, ulong Axes, Builder<double> Origin, Func<double[], double, double[]> Times, Builder<double[]> Amounts,
    string[] ClassNames, ushort[] Classes);
