using System.Globalization;
using DpsCluster.Queueing;

namespace DpsCluster.Reports;

/// <summary>Writes single jobs as CSV, in the manner of a <see cref="CsvTable"/>.</summary>
internal static class JobsTable
{
    public static void Write(IEnumerable<JobRecord> jobs, IEnumerable<string> classNames, Stream output, CancellationToken cancel)
    {
        string[] names = [.. classNames.Select(CsvTable.Cell)];
        using var text = new StreamWriter(output, bufferSize: 1 << 16, leaveOpen: true);
        text.Write("job,class,arrival,size,sojourn\n");
        foreach (var (number, (k, arrival, size, sojourn)) in jobs.Index())
        {
            cancel.ThrowIfCancellationRequested();
            double? stay = double.IsNaN(sojourn) ? null : sojourn;
            text.Write(string.Create(CultureInfo.InvariantCulture, $"{number},{names[k]},{arrival},{size},{stay}\n"));
        }
    }
}
