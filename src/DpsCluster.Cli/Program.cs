using System.CommandLine;
using System.CommandLine.Help;
using System.Text;

namespace DpsCluster.Cli;

internal static class Program
{
    private static int Main(string[] args)
    {
        // The locale's character set would change the bytes of users' text.
        Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

        // Standard output is for data alone, whatever a library prints.
        Console.SetOut(Console.Error);

        RootCommand root = new("Sweeps a discriminatory processor sharing queue, and shows where the handy formulas mislead.")
        {
            new InitCommand(),
            new RunCommand(),
            new ResumeCommand(),
            new SolveCommand(),
            new PlanCommand(),
            new JobsCommand(),
            new StatusCommand(),
            new ExportCommand(),
            new OutliersCommand(),
            new ReportCommand(),
            new ServeCommand(),
            new WorkerCommand(),
            new CertsCommand(),
        };
        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new ExampleHelp((HelpAction)help.Action!);

        // A name may start with '@', so no argument is read as a response file.
        var parsing = new ParserConfiguration { ResponseFileTokenReplacer = null };
        var parsed = root.Parse(args.Length == 0 ? ["--help"] : args, parsing);
        if (parsed.Errors.Count > 0 && parsed.Action is not ExampleHelp)
        {
            string command = parsed.CommandResult.Command == root ? "" : $"{parsed.CommandResult.Command.Name} ";
            Terminal.Error($"{string.Join(' ', parsed.Errors.Select(error => error.Message))} See 'dps {command}--help'");
            return ExitCode.BadInput;
        }

        if (parsed.Action is null && parsed.CommandResult.Command is DpsCommand chosen)
        {
            return chosen.Invoke(parsed);
        }

        using var output = StandardOutput.OpenText();
        return parsed.Invoke(new InvocationConfiguration { Output = output });
    }
}
