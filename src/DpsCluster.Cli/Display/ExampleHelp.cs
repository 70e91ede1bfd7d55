using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace DpsCluster.Cli;

/// <summary>The usual help, followed by the command's example.</summary>
internal sealed class ExampleHelp(HelpAction usual) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        usual.Invoke(parseResult);
        string example = parseResult.CommandResult.Command is DpsCommand command
            ? command.Example
            : "dps init quickstart\n  dps run quickstart.yaml";
        parseResult.InvocationConfiguration.Output.WriteLine($"Example:\n  {example}");
        return ExitCode.Done;
    }
}
