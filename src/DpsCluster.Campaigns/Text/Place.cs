namespace DpsCluster.Campaigns;

/// <summary>Where a value was written. Line 0 stands for a source with no lines, such as a <c>--set</c> option.</summary>
internal readonly record struct Place(string Source, int Line, int Column)
{
    /// <param name="message">The cause, and then the remedy.</param>
    public InputException Error(string message) =>
        new(Line > 0 ? $"{Source}:{Line}:{Column}: {message}" : $"{Source}: {message}");
}
