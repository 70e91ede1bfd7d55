using System.Globalization;
using System.Net;
using System.Security.Authentication;
using Npgsql;

namespace DpsCluster.Actors;

/// <summary>One of the servers that a URL lists, with its pool of connections.</summary>
internal sealed class PostgresHost : IDisposable
{
    private readonly NpgsqlDataSource _preferred;
    private readonly NpgsqlDataSource? _inClear;
    private volatile NpgsqlDataSource _source;

    private PostgresHost(NpgsqlConnectionStringBuilder settings, PostgresTls tls, string? name)
    {
        // libpq asks for no TLS on a socket file, whatever the mode.
        bool isSocket = Path.IsPathRooted(settings.Host) || settings.Host!.StartsWith('@');
        Settings = settings;
        _source = _preferred = Build(isSocket ? SslMode.Disable : tls.Mode);
        _inClear = !isSocket && tls.Mode == SslMode.Prefer ? Build(SslMode.Disable) : null;

        NpgsqlDataSource Build(SslMode mode)
        {
            var builder = new NpgsqlDataSourceBuilder(settings.ConnectionString);
            builder.ConnectionStringBuilder.SslMode = mode;
            builder.ConnectionStringBuilder.SslNegotiation =
                tls.IsDirect && !isSocket ? SslNegotiation.Direct : SslNegotiation.Postgres;
            return builder
                .ConfigureTypeLoading(types => types.EnableTypeLoading(false))
                .UseSslClientAuthenticationOptionsCallback(
                    handshake => tls.Configure(handshake, name, settings.CheckCertificateRevocation))
                .Build();
        }
    }

    public NpgsqlConnectionStringBuilder Settings { get; }

    /// <summary>The listed servers, in order. Nothing is connected yet.</summary>
    public static PostgresHost[] All(PostgresOptions options)
    {
        var tls = new PostgresTls(options);
        string[]? names = options["host"]?.Split(','), addresses = options["hostaddr"]?.Split(',');
        string[] ports = (options["port"] ?? "").Split(',');
        int count = (addresses ?? names)?.Length ?? 1;
        if ((names?.Length ?? count) != count || (ports.Length != 1 && ports.Length != count))
        {
            throw options.Refuse(ports.Length == 1 || ports.Length == count ? "hostaddr" : "port", "must list one for each host");
        }

        return [.. Enumerable.Range(0, count).Select(index =>
        {
            string? name = names?[index] is { Length: > 0 } given ? given : null;
            string? address = addresses?[index] is { Length: > 0 } numeric ? numeric : null;
            string port = ports[ports.Length == 1 ? 0 : index];

            // Npgsql's spelling of a list: host=a:5432,b:5433.
            if (name?.Split(':') is [var before, var after] && !Path.IsPathRooted(name))
            {
                (name, port) = (before, after);
            }

            var settings = Translate(options);
            settings.Host = address is null ? name ??= "localhost"
                : IPAddress.TryParse(address, out _) ? address
                : throw options.Refuse("hostaddr", "must be a numeric address");
            settings.Port = port.Length == 0 ? NpgsqlConnection.DefaultPort
                : ushort.TryParse(port, CultureInfo.InvariantCulture, out ushort number) && number > 0 ? number
                : throw options.Refuse("port", "must be a whole number from 1 to 65535");
            return new PostgresHost(settings, tls, name);
        })];
    }

    /// <summary>A connection that is not open yet, of the kind that last opened.</summary>
    public NpgsqlConnection CreateConnection() => _source.CreateConnection();

    public NpgsqlConnection Open()
    {
        try
        {
            return _source.OpenConnection();
        }
        catch (Exception fault) when (
            _inClear is not null && _source != _inClear && (fault.InnerException ?? fault) is AuthenticationException)
        {
            // Under sslmode=prefer, libpq goes on in clear text after a failed handshake. Npgsql does not.
            var connection = _inClear.OpenConnection();
            _source = _inClear;
            return connection;
        }
    }

    /// <summary>Closes the pooled connections, and those in use when they are returned.</summary>
    public void Clear()
    {
        _preferred.Clear();
        _inClear?.Clear();
        _source = _preferred;
    }

    public void Dispose()
    {
        _preferred.Dispose();
        _inClear?.Dispose();
    }

    /// <summary>Npgsql's settings for all that the hosts have in common.</summary>
    private static NpgsqlConnectionStringBuilder Translate(PostgresOptions options)
    {
        const int LongestTimeout = 1024, UsualIdleSeconds = 7200;
        string user = options["user"] ?? Environment.UserName;
        bool keepsAlive = options.Integer("keepalives") != 0;
        int idle = Math.Max(options.Integer("keepalives_idle") ?? 0, 0);
        int interval = Math.Max(options.Integer("keepalives_interval") ?? 0, 0);
        var settings = new NpgsqlConnectionStringBuilder
        {
            Username = user,
            Database = options["dbname"] ?? user,
            Password = options["password"],
            Passfile = options["passfile"],
            Options = options["options"],
            ApplicationName = options["application_name"] ?? options["fallback_application_name"] ?? "dps",
            Timeout = Math.Clamp(options.Integer("connect_timeout") ?? 10, 0, LongestTimeout),
            SslCertificate = options["sslcert"],
            SslKey = options["sslkey"],
            SslPassword = options["sslpassword"],
            KerberosServiceName = options["krbsrvname"] ?? "postgres",
            TcpKeepAlive = keepsAlive,
            TcpKeepAliveTime = !keepsAlive ? 0 : idle == 0 && interval > 0 ? UsualIdleSeconds : idle,
            TcpKeepAliveInterval = keepsAlive ? interval : 0,

            // The table's text is all ASCII, so any encoding that the server accepts will do.
            ClientEncoding = options["client_encoding"] is null or "auto" ? "UTF8" : options["client_encoding"],
            ChannelBinding = Enum.Parse<ChannelBinding>(
                options.Choice("channel_binding", "disable", "prefer", "require") ?? "prefer", ignoreCase: true),

            // Unless asked: Npgsql would look for Kerberos, and complain on standard error where that is not installed.
            GssEncryptionMode = Enum.Parse<GssEncryptionMode>(
                options.Choice("gssencmode", "disable", "prefer", "require") ?? "disable", ignoreCase: true),

            // No session keeps any state, and a pooler in transaction mode would send the reset to another's.
            NoResetOnClose = true,
        };

        void Set(string keyword, string name, string? value)
        {
            try
            {
                settings[name] = value;
            }
            catch (ArgumentException)
            {
                throw options.Refuse(keyword, "has a value that is not valid. Correct it, or leave it out");
            }
        }

        string[] methods = ["Password", "MD5", "GSS", "SSPI", "ScramSHA256", "None"];
        Set("require_auth", "Require Auth", methods.Aggregate(
            options["require_auth"]?.Replace("-", "", StringComparison.Ordinal),
            (list, method) => list?.Replace(method, method, StringComparison.OrdinalIgnoreCase)));

        // Npgsql insists on channel binding only once the server has chosen SCRAM.
        if (settings.ChannelBinding == ChannelBinding.Require)
        {
            settings.RequireAuth = "ScramSHA256";
        }

        foreach (string keyword in options.NpgsqlKeywords)
        {
            Set(keyword, keyword, options[keyword]);
        }

        return settings;
    }
}
