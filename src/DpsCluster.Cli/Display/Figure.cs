using System.Globalization;
using DpsCluster.Campaigns;
using DpsCluster.Queueing;

namespace DpsCluster.Cli;

/// <summary>A row's value, rounded for reading. Only that of an ok row is a bare number.</summary>
/// <param name="Spread">Empty, or " ± " and the longer side of the confidence interval.</param>
/// <param name="IsWord">Whether a status or a remark stands in place of a number.</param>
internal readonly record struct Figure(string Value, string Spread = "", bool IsWord = false)
{
    public const string ImpreciseMark = "~";

    private const int UsualDigits = 4, MostDigits = 6;

    public static Figure None => new("", IsWord: true);

    /// <param name="scale">Converts to the unit that is shown.</param>
    public static Figure Of(in ResultRow row, double scale)
    {
        var (value, low, high) = (row.Value * scale, row.Interval.Low * scale, row.Interval.High * scale);
        string mark = row.Status == Status.Ok ? "" : ImpreciseMark;
        if (double.IsNaN(value))
        {
            return new(row.Status == Status.Imprecise && high > 0 ? $"{mark} <{Rounded(high, 2)}" : row.StatusName, IsWord: true);
        }

        if (!row.Interval.Exists)
        {
            int stated = row.StatedError > 0 ? (int)Math.Round(-Math.Log10(row.StatedError)) : UsualDigits;
            return new(mark + Rounded(value, Math.Min(UsualDigits, stated)));
        }

        double reach = Round(Math.Max(value - low, high - value), 2);
        if (value == 0 || reach <= 0 || !double.IsFinite(reach))
        {
            return new(mark + Rounded(value, UsualDigits), $" ± {Rounded(reach, 2)}");
        }

        // Both end at the decimal place of the interval's second digit.
        int place = Math.Max(Exponent(reach) - 1, Exponent(value) - MostDigits + 1);
        reach = Math.Max(reach, Round(Math.Pow(10, place), 1));
        return new(mark + Rounded(value, Exponent(value) - place + 1), $" ± {Rounded(reach, Exponent(reach) - place + 1)}");
    }

    /// <summary>A relative error, with its sign.</summary>
    public static string Percentage(double error) => Math.Abs(error) switch
    {
        double.NaN => "",
        double.PositiveInfinity => "infinite",
        < 0.0005 => "0.0%",
        < 10 => $"{error:+0.0%;-0.0%}",
        < 1000 => $"{error:+0%;-0%}",
        _ => $"{100 * error:+0.0e0;-0.0e0}%",
    };

    /// <summary>So many significant digits, with an exponent only where zeros would be hard to count.</summary>
    private static string Rounded(double value, int digits)
    {
        if (value == 0 || !double.IsFinite(value))
        {
            return value == 0 ? "0" : "infinite";
        }

        digits = Math.Max(digits, 1);
        value = Round(value, digits);
        int exponent = Exponent(value);
        string format = exponent is < -4 or > 6 ? $"0.{new string('0', digits - 1)}e0" : $"F{Math.Max(0, digits - 1 - exponent)}";
        return value.ToString(format, CultureInfo.InvariantCulture);
    }

    private static double Round(double value, int digits) =>
        double.Parse(value.ToString($"E{digits - 1}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private static int Exponent(double value) => (int)Math.Floor(Math.Log10(Math.Abs(value)));
}
