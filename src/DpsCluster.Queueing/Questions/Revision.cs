namespace DpsCluster.Queueing;

/// <summary>The revision of a part whose results are stored: a method, a kind of experiment, or the search.</summary>
internal readonly record struct Revision(string Name, int Number)
{
    /// <summary>Whether a run that stored these revisions had this one. A part that it does not name was at its first.</summary>
    public bool IsAmong(IReadOnlyDictionary<string, int> stored) => stored.GetValueOrDefault(Name, 1) == Number;
}
