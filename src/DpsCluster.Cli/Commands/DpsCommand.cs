using System.CommandLine;
using DpsCluster.Actors;
using DpsCluster.Campaigns;

namespace DpsCluster.Cli;

/// <summary>
/// A command of <c>dps</c>: it can be interrupted, and whatever goes wrong ends in one message and an exit code.
/// </summary>
internal abstract class DpsCommand : Command
{
    /// <summary>Ctrl-C is promised to end the process within two seconds.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1.6);

    protected DpsCommand(string name, string description, string example, Shared shown)
        : base(name, description)
    {
        Example = example;
        Settings = new SharedOptions(this, shown);
    }

    public string Example { get; }

    protected SharedOptions Settings { get; }

    public int Invoke(ParseResult arguments)
    {
        using var interruption = new Interruption();
        try
        {
            return Interruption.Await(() => Execute(arguments, interruption.Token), Grace, meanwhile: null, interruption.Token);
        }
        catch (Exception fault)
        {
            return Report(fault);
        }
    }

    /// <summary>Tells the user what went wrong, and returns the exit code for it.</summary>
    protected static int Report(Exception fault)
    {
        switch (fault)
        {
            case ClosedPipeException:
                return ExitCode.Done;
            case OperationCanceledException:
                return ExitCode.Interrupted;
            case InputException:
                Terminal.Error(fault.Message);
                return ExitCode.BadInput;
            case RunException or IOException or UnauthorizedAccessException:
                Terminal.Error(fault.Message);
                return ExitCode.Failed;
            default:
                Terminal.Error(Terminal.ShowsStackTraces
                    ? $"{fault}"
                    : $"{ItemEvaluator.Describe(fault.GetBaseException())} (DPS_DEBUG=1 shows where)");
                return ExitCode.Failed;
        }
    }

    protected abstract int Execute(ParseResult arguments, CancellationToken stop);

    /// <summary>Says a line unless the user has asked for quiet.</summary>
    protected void Advise(ParseResult arguments, string line)
    {
        if (!Settings.Quiet(arguments))
        {
            Terminal.Say(line);
        }
    }

    protected Argument<string> AddArgument(string name, string description, bool optional = false)
    {
        var arity = optional ? ArgumentArity.ZeroOrOne : ArgumentArity.ExactlyOne;
        var argument = new Argument<string>(name) { Description = description, Arity = arity };
        Add(argument);
        return argument;
    }

    protected Argument<string> AddCampaignFile() => AddArgument("FILE", "The campaign, in YAML or JSON");

    protected Argument<string> AddCampaignName() => AddArgument("NAME", "The campaign's name, as 'dps status' lists it");

    protected Option<T> AddOption<T>(string name, string? value, string description)
    {
        var option = new Option<T>(name) { HelpName = value, Description = description };
        Add(option);
        return option;
    }
}
