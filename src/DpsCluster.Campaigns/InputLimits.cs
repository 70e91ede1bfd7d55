namespace DpsCluster.Campaigns;

/// <summary>The largest input accepted, well above real use so that a slip is refused quickly and in bounded memory.</summary>
internal static class InputLimits
{
    public const int CampaignBytes = 8 << 20;

    /// <summary>All of a campaign's traces and point files together.</summary>
    public const int DataBytes = 256 << 20;

    /// <summary>Those, and the extracts of its logs. A log itself may have any size.</summary>
    public const int KeptBytes = 512 << 20;

    /// <summary>The rows kept of one trace or log.</summary>
    public const int TraceRows = 20_000_000;

    /// <summary>Characters in a line of a table.</summary>
    public const int LineLength = 1 << 24;

    /// <summary>How many times its size a file may unpack to, beyond <see cref="DataBytes"/>. Real logs reach about 30.</summary>
    public const int GzipRatio = 200;

    /// <summary>Rows times columns of a point file.</summary>
    public const int PointCells = 20_000_000;

    /// <summary>Distinct cells in a point file's columns of text.</summary>
    public const int PointLabels = 1_000_000;

    /// <summary>Levels of YAML, and of brackets in an expression.</summary>
    public const int Nesting = 50;

    /// <summary>Values in a campaign, an alias counting as all that it stands for.</summary>
    public const int Values = 1_500_000;

    public const int ExpressionLength = 2_000;

    /// <summary>Steps in evaluating an expression, with those of the labelled options that it uses.</summary>
    public const int ExpressionSteps = 2_000;

    /// <summary>Characters in a name or label.</summary>
    public const int NameLength = 200;

    /// <summary>Few enough for a set of axes to be the bits of one word.</summary>
    public const int Axes = 60;

    public const int SearchedAxes = 6;

    public const int Constraints = 1_000;

    public const long Points = 1_000_000_000_000;

    /// <summary>Rows of one method at one point.</summary>
    public const int Queries = 100_000;
}
