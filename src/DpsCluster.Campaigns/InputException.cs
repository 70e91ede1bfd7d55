namespace DpsCluster.Campaigns;

/// <summary>Bad input. The message is all that the user sees: the file and line where there are any, the cause and the remedy.</summary>
internal sealed class InputException(string message) : Exception(message);
