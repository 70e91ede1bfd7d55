using System.CommandLine;
using DpsCluster.Actors;

namespace DpsCluster.Cli;

internal sealed class CertsCommand : DpsCommand
{
    private readonly Argument<string> _folder;

    public CertsCommand()
        : base("certs", "Makes a private authority and node certificates for --tls.", "dps certs certs", Shared.None) =>
        _folder = AddArgument("DIR", "The folder to fill; files already there are kept");

    protected override int Execute(ParseResult arguments, CancellationToken stop)
    {
        string folder = arguments.GetRequiredValue(_folder);
        var made = CertificateAuthority.Provide(folder);
        Advise(arguments, made.Count > 0
            ? $"made {string.Join(", ", made)} and their keys"
            : $"{folder} has its certificates already");
        Advise(arguments, $"pass --tls {Terminal.Quoted(folder)} on every node. "
            + "A worker needs ca.pem, worker.pem and worker.key; keep ca.key to yourself");
        return ExitCode.Done;
    }
}
