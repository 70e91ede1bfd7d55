using System.Runtime.ExceptionServices;
using Npgsql;

namespace DpsCluster.Actors;

/// <summary>
/// Chooses among a URL's servers as libpq does, and stays with its choice while that answers. Npgsql would choose for each
/// connection, so a campaign's lock and its writes could go to different servers. Unlike libpq it prefers a primary by
/// default: a standby may lag, and does not know the primary's locks, so every run would look interrupted there.
/// </summary>
internal sealed class PostgresHosts : IDisposable
{
    private const string IdleInTransactionTimeout = "25P03";

    private readonly PostgresHost[] _hosts;
    private readonly string _wanted;
    private volatile PostgresHost? _chosen;
    private volatile bool _inDoubt;

    public PostgresHosts(PostgresOptions options)
    {
        _wanted = options.Choice(
            "target_session_attrs", "any", "read-write", "read-only", "primary", "standby", "prefer-standby", "prefer-primary")
            ?? "prefer-primary";
        bool shuffles = options.Choice("load_balance_hosts", "disable", "random") == "random";
        _hosts = PostgresHost.All(options);
        if (shuffles)
        {
            Random.Shared.Shuffle(_hosts);
        }
    }

    /// <summary>Whether a failure may pass. PgBouncer reports the loss of its server as a protocol violation.</summary>
    public static bool IsOutage(NpgsqlException fault) => fault.IsTransient
        || fault.SqlState is PostgresErrorCodes.ProtocolViolation or IdleInTransactionTimeout;

    public NpgsqlConnection Open()
    {
        try
        {
            if (_inDoubt)
            {
                _inDoubt = false;
                _chosen = _chosen is { } host && Suits(State(host)) ? host : null;
            }

            return _chosen?.Open() ?? Choose(toWrite: false).Open();
        }
        catch (NpgsqlException outage) when (IsOutage(outage) && _chosen is not null && _hosts.Length > 1)
        {
            return Choose(toWrite: false).Open();
        }
    }

    /// <summary>Has the next connection choose again if the chosen server does not suit, as after a failover.</summary>
    public void Reconsider() => _inDoubt = _hosts.Length > 1;

    /// <summary>The first server that answers and suits. One that refuses the user ends the search.</summary>
    public PostgresHost Choose(bool toWrite)
    {
        Exception? failure = null;
        PostgresHost? secondBest = null;
        foreach (var host in _hosts)
        {
            try
            {
                // Pooled connections may date from before a restart.
                host.Clear();
                var state = State(host);
                if (toWrite && state.ReadOnly)
                {
                    failure = new UnsuitableException("it is read-only");
                }
                else if (Suits(state))
                {
                    return _chosen = host;
                }
                else if (_wanted.StartsWith("prefer", StringComparison.Ordinal))
                {
                    secondBest ??= host;
                }
                else
                {
                    failure = new UnsuitableException($"no server is {_wanted}, as target_session_attrs demands");
                }
            }
            catch (NpgsqlException outage) when (IsOutage(outage))
            {
                failure ??= outage;
            }
        }

        if (secondBest is null)
        {
            ExceptionDispatchInfo.Throw(failure!);
        }

        return _chosen = secondBest;
    }

    public void Dispose() => Array.ForEach(_hosts, host => host.Dispose());

    private bool Suits((bool Standby, bool ReadOnly) state) => _wanted switch
    {
        "read-write" => !state.ReadOnly,
        "read-only" => state.ReadOnly,
        "primary" or "prefer-primary" => !state.Standby,
        "standby" or "prefer-standby" => state.Standby,
        _ => true,
    };

    private static (bool Standby, bool ReadOnly) State(PostgresHost host)
    {
        using var connection = host.Open();
        using var command = new NpgsqlCommand(
            "SELECT pg_is_in_recovery(), current_setting('transaction_read_only')::boolean", connection);
        using var row = command.ExecuteReader();
        row.Read();
        return (row.GetBoolean(0), row.GetBoolean(1));
    }

    /// <summary>A server answers but is in the wrong state, which a failover may change.</summary>
    private sealed class UnsuitableException(string message) : NpgsqlException(message)
    {
        public override bool IsTransient => true;
    }
}
