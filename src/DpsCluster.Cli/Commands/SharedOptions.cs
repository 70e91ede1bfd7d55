using System.CommandLine;
using System.Globalization;
using DpsCluster.Actors;
using DpsCluster.Campaigns;
using Microsoft.Extensions.Logging;

namespace DpsCluster.Cli;

/// <summary>The groups of shared options that matter to a command.</summary>
[Flags]
internal enum Shared
{
    None = 0,
    Store = 1,
    Workers = 2,
    Set = 4,

    /// <summary>The options of a process that runs actors.</summary>
    Node = 8,

    /// <summary>It can serve pages.</summary>
    Http = 16,
}

/// <summary>
/// The options that commands share, each also an environment variable. A script may pass <c>--store</c>,
/// <c>--workers</c>, <c>--config</c> and <c>--quiet</c> to any command; help shows them where they matter.
/// </summary>
internal sealed class SharedOptions
{
    private const string DefaultStore = "dps.db";
    private const int MostWorkers = 4096;

    private readonly Option<string> _store, _workers, _config;
    private readonly Option<bool> _quiet;
    private readonly Option<string>? _listen, _advertise, _tls, _http, _logLevel;
    private readonly Option<bool>? _insecure;
    private readonly Option<string[]>? _set;

    public SharedOptions(Command command, Shared shown)
    {
        _store = Add<string>(
            "--store", "FILE|URL", $"A SQLite file or a postgres:// URL; by default {DefaultStore}", Shared.Store);
        _workers = Add<string>(
            "--workers", "N", "Computing threads in this process; by default one for each core", Shared.Workers);
        if (shown.HasFlag(Shared.Set))
        {
            _set = Add<string[]>("--set", "KEY=VALUE", "Overrides a key of the campaign; may be repeated", Shared.Set);
        }

        if (shown.HasFlag(Shared.Node))
        {
            _listen = Add<string>("--listen", "HOST:PORT", "Where to listen for other nodes", Shared.Node);
            _advertise = Add<string>("--advertise", "HOST:PORT", "What other nodes call this one, if not that", Shared.Node);
            _tls = Add<string>("--tls", "DIR", "Turns on mutual TLS, with a folder from 'dps certs'", Shared.Node);
            _insecure = Add<bool>("--insecure", null, "Allows listening beyond loopback without TLS", Shared.Node);
        }

        if (shown.HasFlag(Shared.Http))
        {
            _http = Add<string>("--http", "HOST:PORT", "Serves the live page and metrics; a worker, only /healthz", Shared.Http);
        }

        if ((shown & (Shared.Node | Shared.Http)) != 0)
        {
            _logLevel = Add<string>("--log-level", "LEVEL", $"Logs to standard error: {Log.Levels}", Shared.None);
        }

        _config = Add<string>("--config", "FILE.hocon", "Overrides Akka settings", Shared.Node);
        _quiet = Add<bool>("--quiet", null, "Shows no progress and no summary", Shared.Node);

        Option<T> Add<T>(string name, string? value, string description, Shared group)
        {
            var option = new Option<T>(name)
            {
                HelpName = value,
                Description = $"{description} [{Variable(name)}]",
                Hidden = !shown.HasFlag(group),
            };
            command.Add(option);
            return option;
        }
    }

    /// <summary>An option's value, or else its environment variable's; null if neither is set.</summary>
    public static string? Text(ParseResult arguments, Option<string>? option) =>
        option is null ? null : arguments.GetValue(option) ?? FromEnvironment(option);

    public Store OpenStore(ParseResult arguments) => Store.Open(Text(arguments, _store) ?? DefaultStore);

    public bool Quiet(ParseResult arguments) => Flag(arguments, _quiet);

    /// <summary>Those of <c>DPS_SET</c>, which semicolons part, and then those of the command line.</summary>
    public string[] Overrides(ParseResult arguments) => _set is null ? [] :
    [
        .. FromEnvironment(_set)?.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries) ?? [],
        .. arguments.GetValue(_set) ?? [],
    ];

    public int Cores(ParseResult arguments) => Text(arguments, _workers) is not { } text ? Environment.ProcessorCount
        : int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int cores) && cores <= MostWorkers ? cores
        : throw new InputException($"--workers is '{text}', but must be a whole number from 0 to {MostWorkers}");

    public Log OpenLog(ParseResult arguments) => new(Text(arguments, _logLevel) is not { } text ? LogLevel.None
        : Log.Parse(text) ?? throw new InputException($"--log-level is '{text}', but must be {Log.Levels}"));

    /// <summary>Null if no port was asked for.</summary>
    public Endpoint? Http(ParseResult arguments) => Text(arguments, _http) is { } text ? Endpoint.Parse("--http", text) : null;

    public RunOptions ForCoordinator(ParseResult arguments)
    {
        var network = Text(arguments, _listen) is null ? null : Network(arguments, ClusterNode.CoordinatorRole);
        return network is null && Cores(arguments) == 0
            ? throw new InputException("with --workers 0 nobody would compute. Add --listen HOST:PORT so that workers can join")
            : new RunOptions(Cores(arguments), Akka(arguments), network);
    }

    public RunOptions ForWorker(ParseResult arguments) => Cores(arguments) == 0
        ? throw new InputException("a worker with --workers 0 would compute nothing. Give it 1 or more")
        : new RunOptions(Cores(arguments), Akka(arguments), Network(arguments, ClusterNode.WorkerRole));

    /// <summary>The given options that say where a campaign is kept and who works on it, as they would be typed again.</summary>
    public string Repeat(ParseResult arguments, Store store, bool storeOnly = false)
    {
        Option<string>?[] others = storeOnly ? [] : [_workers, _listen, _advertise, _tls, _config, _http, _logLevel];
        return (arguments.GetValue(_store) is null ? "" : $" --store {Terminal.Quoted(store.Label)}")
            + string.Concat(others.Select(AsTyped))
            + (!storeOnly && _insecure is not null && arguments.GetValue(_insecure) ? " --insecure" : "");

        string AsTyped(Option<string>? option) =>
            option is not null && arguments.GetValue(option) is { } value ? $" {option.Name} {Terminal.Quoted(value)}" : "";
    }

    private static string Variable(string option) => $"DPS_{option[2..].ToUpperInvariant().Replace('-', '_')}";

    private static string? FromEnvironment(Option option) =>
        Environment.GetEnvironmentVariable(Variable(option.Name)) is { Length: > 0 } value ? value : null;

    private static bool Flag(ParseResult arguments, Option<bool>? option) =>
        option is not null && (arguments.GetValue(option) || FromEnvironment(option)?.ToLowerInvariant() switch
        {
            null or "0" or "false" or "no" or "off" => false,
            "1" or "true" or "yes" or "on" => true,
            var other => throw new InputException($"{Variable(option.Name)} is '{other}', but must be 1 or 0"),
        });

    private Akka.Configuration.Config? Akka(ParseResult arguments) =>
        Text(arguments, _config) is { } path ? Actors.Settings.Load(path) : null;

    private NetworkOptions Network(ParseResult arguments, string role)
    {
        var network = new NetworkOptions(
            Text(arguments, _listen) is { } listen ? Endpoint.Parse("--listen", listen) : null,
            Text(arguments, _advertise) is { } advertise ? Endpoint.Parse("--advertise", advertise) : null,
            Text(arguments, _tls) is { } folder ? Credentials.Load(folder, role) : null,
            Flag(arguments, _insecure));
        if (network.Listen is not null)
        {
            network.Permit(network.Listen.Resolve());
        }

        return network;
    }
}
