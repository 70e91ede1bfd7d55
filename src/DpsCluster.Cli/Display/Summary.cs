using DpsCluster.Campaigns;
using Spectre.Console;
using Status = DpsCluster.Queueing.Status;

namespace DpsCluster.Cli;

/// <summary>What a campaign found, in a few lines and a table.</summary>
internal static class Summary
{
    public static IEnumerable<string> Findings(Totals totals)
    {
        var rows = Enum.GetValues<Status>().OrderBy(status => status != Status.Ok).Where(status => totals.RowsOf(status) > 0)
            .Select(status => $"{totals.RowsOf(status):N0} {ResultRow.NameOf(status)}");
        if (rows.Any())
        {
            yield return $"rows: {string.Join(", ", rows)}";
        }

        yield return $"outliers: {totals.Outliers:N0}" + (totals.Undecided > 0 ? $", and {totals.Undecided:N0} undecided" : "");
        if (totals.Failed > 0)
        {
            string failed = Terminal.Count(totals.Failed, "point");
            yield return $"failed: {failed}; the note column says why, and running again retries them";
        }

        if (totals.Disagreements > 0)
        {
            string disagreeing = Terminal.Count(totals.Disagreements, "row");
            yield return $"warning: simulation and exact disagree beyond chance in {disagreeing}. "
                + "That means a bug in dps: do not publish these numbers, and please report the campaign";
        }
    }

    /// <summary>Rows for reading, rounded; exports have every digit.</summary>
    public static Table Outliers(Campaign campaign, List<PlacedRow> rows)
    {
        var axes = campaign.Grid.Axes;
        var axisHeadings = axes.Select(axis => axis.IsLabelled ? axis.Name : $">{axis.Name}");
        return Terminal.Table(
            [">point", .. axisHeadings, "class", "metric", "method", ">value", ">error", "against"],
            rows.Select(placed => (string[])
            [
                $"{placed.Point}",
                .. axes.Zip(placed.Coordinates, (axis, at) => axis.IsLabelled ? axis.Labels[(int)at] : $"{at:G5}"),
                placed.Row.Class,
                placed.Row.AtText.Length > 0 ? $"{placed.Row.MetricName}({placed.Row.AtText})" : placed.Row.MetricName,
                placed.Row.Method.Name,
                $"{placed.Row.Value:G5}",
                Percentage(placed.Row.RelError),
                placed.Row.Reference,
            ]));
    }

    private static string Percentage(double error) =>
        double.IsInfinity(error) ? "infinite"
        : Math.Abs(error) is >= 0.001 and < 1000 ? $"{error:+0.0%;-0.0%}"
        : $"{100 * error:+0.0e0;-0.0e0}%";
}
