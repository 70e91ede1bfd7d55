using System.CommandLine;
using System.Text;
using DpsCluster.Campaigns;

namespace DpsCluster.Cli;

/// <summary>Lists the built-in examples, and writes one of them or a draft for the user's data.</summary>
internal sealed class InitCommand : DpsCommand
{
    private const string Schema = "campaign.schema.json";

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

        if (arguments.GetValue(_example) is { } asked)
        {
            var example = BuiltInExample.Find(asked);
            return Write(arguments, example.Name, example.Text, example.DataFiles(), []);
        }

        using (var output = StandardOutput.OpenText())
        {
            int width = BuiltInExample.All.Max(example => example.Name.Length) + 2;
            Array.ForEach(BuiltInExample.All, example => output.WriteLine(example.Name.PadRight(width) + example.Summarise()));
        }

        Advise(arguments, "to write one into this folder: dps init quickstart");
        return ExitCode.Done;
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
        (string, byte[])[] schema = Path.Exists(Schema) ? [] : [(Schema, BuiltInExample.Read(Schema))];
        string file = $"{name}.yaml";
        byte[] campaign = Encoding.UTF8.GetBytes($"{BuiltInExample.SchemaComment} $schema={Schema}\n{text}");
        string[] written = WriteNew([(file, campaign), .. data, .. schema]);
        notes.ToList().ForEach(note => Advise(arguments, $"guess: {note}"));
        Advise(arguments, written.Length > 0 ? $"wrote {string.Join(", ", written)}" : $"{file} is here already");
        Advise(arguments, $"to run it: dps run {file} --out {name}.html");
        return ExitCode.Done;
    }
}
