using System.CommandLine;
using System.Text;
using DpsCluster.Campaigns;

namespace DpsCluster.Cli;

/// <summary>Lists and writes the campaigns of the checkout's config folder, which are built in as resources.</summary>
internal sealed class InitCommand : DpsCommand
{
    private const string Schema = "campaign.schema.json", SchemaComment = "# yaml-language-server:";
    private const int SummaryLength = 100;

    private readonly Argument<string> _example;
    private readonly Option<string> _from;

    public InitCommand()
        : base(
            "init", "Lists the built-in examples, or writes one into this folder, or a campaign for your own data.",
            "dps init quickstart", Shared.None)
    {
        _example = AddArgument("EXAMPLE", "The example to write; without it, they are listed", optional: true);
        _from = AddOption<string>("--from", "FILE", "A log or a table of sizes, for which to write a campaign");
    }

    protected override int Execute(ParseResult arguments, CancellationToken stop)
    {
        if (arguments.GetValue(_from) is { } table)
        {
            return arguments.GetValue(_example) is null
                ? Draft(arguments, table)
                : throw new InputException("there is both an example and --from. Give one of them.");
        }

        // The paths are those of the machine that built the tool, which may have been Windows.
        var resources = typeof(InitCommand).Assembly.GetManifestResourceNames().ToDictionary(name => name.Replace('\\', '/'));
        string[] paths =
        [
            .. resources.Keys.Where(path => path.EndsWith(".yaml", StringComparison.Ordinal))
                .OrderBy(path => path.Count('/')).ThenBy(path => path, StringComparer.Ordinal),
        ];
        string[] names = [.. paths.Select(NameOf)];
        if (arguments.GetValue(_example) is not { } asked)
        {
            using (var output = StandardOutput.OpenText())
            {
                int width = names.Max(name => name.Length) + 2;
                names.Zip(paths, (name, path) => name.PadRight(width) + Summarise(Lines(resources[path]))).ToList()
                    .ForEach(output.WriteLine);
            }

            Advise(arguments, "to write one into this folder: dps init quickstart");
            return ExitCode.Done;
        }

        int chosen = Spelling.IndexOf(NameOf(asked), names);
        if (chosen < 0)
        {
            throw new InputException(
                $"there is no example {Spelling.Quote(asked)}. {Spelling.Suggest(NameOf(asked), names)}"
                + " 'dps init' lists them all.");
        }

        string folder = paths[chosen][..(paths[chosen].LastIndexOf('/') + 1)];
        string text = string.Join('\n', Lines(resources[paths[chosen]]));
        var data = resources.Keys.Except(paths)
            .Where(path => path.StartsWith(folder, StringComparison.Ordinal)
                && text.Contains(path[folder.Length..], StringComparison.Ordinal))
            .Select(path => (path[folder.Length..], Read(resources[path])));
        return Write(arguments, names[chosen], text, data, []);
    }

    /// <summary>An example's name is its path without the words that say nothing: <c>vis-table-1</c>.</summary>
    private static string NameOf(string path) => string.Join(
        '-',
        path.Replace(".yaml", "", StringComparison.OrdinalIgnoreCase).Split('/')
            .Where(part => part is not ("config" or "examples" or "papers")));

    private static byte[] Read(string resource)
    {
        using var stream = typeof(InitCommand).Assembly.GetManifestResourceStream(resource)!;
        byte[] bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }

    private static IEnumerable<string> Lines(string resource) =>
        Encoding.UTF8.GetString(Read(resource)).Split('\n')
            .Where(line => !line.StartsWith(SchemaComment, StringComparison.Ordinal));

    /// <summary>The start of the opening comment, less a citation that the name already gives.</summary>
    private static string Summarise(IEnumerable<string> lines)
    {
        string comment = string.Join(' ', lines.TakeWhile(line => line.StartsWith('#')).Select(line => line[1..].Trim()));
        int colon = comment.IndexOf(": ", StringComparison.Ordinal);
        bool cites = colon > 0 && comment.AsSpan(0, colon).Contains("), ", StringComparison.Ordinal);
        string summary = comment[(cites ? colon + 2 : 0)..].Split(". ")[0].TrimEnd('.');
        summary = summary.Length > 0 ? char.ToUpperInvariant(summary[0]) + summary[1..] : "";
        return summary.Length <= SummaryLength ? summary : $"{summary[..summary.LastIndexOf(' ', SummaryLength)]} ...";
    }

    /// <summary>Writes the files that are missing, and none if any is here with other contents.</summary>
    private static string[] WriteNew((string Name, byte[] Bytes)[] files)
    {
        foreach (var (name, bytes) in files.Where(file => Path.Exists(file.Name)))
        {
            if (!File.Exists(name) || new FileInfo(name).Length != bytes.Length
                || !File.ReadAllBytes(name).AsSpan().SequenceEqual(bytes))
            {
                throw new InputException($"{name} is here already and has other contents. Move it, or use another folder");
            }
        }

        var missing = files.Where(file => !Path.Exists(file.Name)).ToList();
        foreach (var (name, bytes) in missing)
        {
            new FileInfo(name).Directory!.Create();
            using var stream = new FileStream(name, FileMode.CreateNew);
            stream.Write(bytes);
        }

        return [.. missing.Select(file => file.Name)];
    }

    private int Draft(ParseResult arguments, string table)
    {
        var draft = CampaignDraft.From(table);
        string stem = Path.GetFileNameWithoutExtension(table.EndsWith(".gz", StringComparison.Ordinal) ? table[..^3] : table);
        string name = string.Concat(stem.Take(100).Select(c => char.IsLetterOrDigit(c) || c == '_' ? c : '-')).Trim('-');
        return Write(arguments, name == "" ? "campaign" : name, draft.Text, [], draft.Guesses);
    }

    private int Write(
        ParseResult arguments, string name, string text, IEnumerable<(string, byte[])> data, IEnumerable<string> notes)
    {
        // A schema that is already here may be another version's, and is no reason to refuse.
        (string, byte[])[] schema = Path.Exists(Schema) ? [] : [(Schema, Read(Schema))];
        string file = $"{name}.yaml";
        string[] written =
            WriteNew([(file, Encoding.UTF8.GetBytes($"{SchemaComment} $schema={Schema}\n{text}")), .. data, .. schema]);
        notes.ToList().ForEach(note => Advise(arguments, $"guess: {note}"));
        Advise(arguments, written.Length > 0 ? $"wrote {string.Join(", ", written)}" : $"{file} is here already");
        Advise(arguments, $"to run it: dps run {file} --out {name}.html");
        return ExitCode.Done;
    }
}
