using System.Globalization;

namespace DpsCluster.Campaigns;

/// <summary>A first campaign for a log or a table of sizes, with comments that say what was guessed.</summary>
internal sealed record CampaignDraft(string Text, IReadOnlyList<string> Guesses)
{
    /// <param name="path">The table, as the campaign is to name it.</param>
    public static CampaignDraft From(string path)
    {
        var source = InputFiles.StreamFromDisk(path, path, cause => new InputException($"{path}: the file {cause}"));
        var guess = new TableGuess(TableFormats.Recognise(source, _ => false));
        List<string> lines = [$"# A first campaign for {Spelling.Quote(Path.GetFileName(path))}. Check what was guessed:"];
        lines.AddRange(guess.Notes.Select(note => $"# - {note}"));
        if (!guess.HasUnits)
        {
            lines.AddRange(["sweep:", "  load: [0.5, 0.7, 0.9]"]);
        }

        lines.AddRange(["model:", "  discipline: dps   # or gps, priority, fcfs, srpt, las", "  servers: 1"]);
        var keys = guess.Keys.Prepend((Key: "file", Value: path)).Select(pair => $"{pair.Key}: {Scalar(pair.Value)}");
        if (guess.Law is { } law)
        {
            lines.AddRange(["  classes:", "    - name: jobs", "      load: load", "      size:", $"        law: {law}"]);
            lines.AddRange(keys.Select(key => $"        {key}"));
            lines.Add("metrics: [mean_sojourn, mean_jobs]");
            lines.Add("methods: [exact]   # add simulation for what exact does not cover, such as p99 under fcfs or srpt");
        }
        else
        {
            lines.AddRange(guess.HasUnits ? [] : ["  load: load   # stretches the log's times to this load"]);
            lines.AddRange(keys.Select(key => $"    {key}").Prepend("  log:"));
            if (guess.Classes.Count > 0)
            {
                lines.AddRange(guess.Classes.Select(name => $"    - {{name: {Quoted(name)}, weight: 1}}").Prepend("  classes:"));
            }

            lines.Add("metrics: [mean_sojourn, p99]");
            lines.Add("methods: [exact, poisson]   # the log replayed, and with Poisson arrivals");
        }

        return new CampaignDraft(string.Concat(lines.Select(line => Escaped(line) + "\n")), guess.Notes);
    }

    private static string Scalar(string text) =>
        text.All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '.' or '/' or '$' or '*' or ' ')
        && text is [not (' ' or '*'), ..]
        && text[^1] != ' ' && !new ScalarNode(default, text).IsNull
            ? text
            : Quoted(text);

    private static string Quoted(string text) =>
        $"\"{text.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal)}\"";

    /// <summary>Spells out whatever YAML would take for the end of a line. It can stand only in quotes or in a comment.</summary>
    private static string Escaped(string line) => string.Concat(line.Select(c =>
        char.IsControl(c) || c is '\u2028' or '\u2029' or >= '\uFEFF'
            ? string.Create(CultureInfo.InvariantCulture, $"\\u{(int)c:X4}")
            : c.ToString()));
}
