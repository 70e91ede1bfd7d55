using Akka.Configuration;
using DpsCluster.Campaigns;

namespace DpsCluster.Actors;

/// <summary>Akka settings: the built-in files of hocon/, and the user's own.</summary>
internal static class Settings
{
    public static Config BuiltIn(string file)
    {
        using var reader = new StreamReader(typeof(Settings).Assembly.GetManifestResourceStream(file)!);
        return ConfigurationFactory.ParseString(reader.ReadToEnd());
    }

    /// <summary>Reads the file of <c>--config</c>.</summary>
    public static Config Load(string path)
    {
        try
        {
            return ConfigurationFactory.ParseString(File.ReadAllText(path));
        }
        catch (Exception fault)
        {
            // The HOCON parser throws exceptions of many unrelated types.
            throw new InputException(
                $"{path}: cannot be read as HOCON: {fault.Message.TrimEnd('.')}. Correct it, or leave out --config");
        }
    }

    /// <summary>Any text as a HOCON string.</summary>
    public static string Quote(string text) => $"\"{string.Concat(text.Select(Escape))}\"";

    private static string Escape(char letter) => letter is '"' or '\\' or '$' or < ' ' ? $"\\u{(int)letter:x4}" : $"{letter}";
}
