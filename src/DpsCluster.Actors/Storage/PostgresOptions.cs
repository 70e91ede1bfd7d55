using System.Globalization;
using DpsCluster.Campaigns;
using Npgsql;

namespace DpsCluster.Actors;

/// <summary>
/// The options of a connection, found where libpq finds them: in the URL, else in a service file, else in the environment.
/// Npgsql reads few of libpq's variables, and one that went unread, such as <c>PGSSLMODE</c>, would weaken the connection.
/// </summary>
internal sealed class PostgresOptions
{
    /// <summary>libpq's keywords, each with its variable, and with Npgsql's name for it, which a URL may use too.</summary>
    private static readonly (string Keyword, string? Variable, string? Synonym)[] Keywords =
    [
        ("service", "PGSERVICE", null),
        ("host", "PGHOST", "Host"),
        ("hostaddr", "PGHOSTADDR", null),
        ("port", "PGPORT", "Port"),
        ("dbname", "PGDATABASE", "Database"),
        ("user", "PGUSER", "Username"),
        ("password", "PGPASSWORD", "Password"),
        ("passfile", "PGPASSFILE", "Passfile"),
        ("require_auth", "PGREQUIREAUTH", "Require Auth"),
        ("channel_binding", "PGCHANNELBINDING", "Channel Binding"),
        ("connect_timeout", "PGCONNECT_TIMEOUT", "Timeout"),
        ("client_encoding", "PGCLIENTENCODING", "Client Encoding"),
        ("options", "PGOPTIONS", "Options"),
        ("application_name", "PGAPPNAME", "Application Name"),
        ("fallback_application_name", null, null),
        ("keepalives", null, null),
        ("keepalives_idle", null, null),
        ("keepalives_interval", null, null),
        ("keepalives_count", null, null),
        ("tcp_user_timeout", null, null),
        ("target_session_attrs", "PGTARGETSESSIONATTRS", "Target Session Attributes"),
        ("load_balance_hosts", "PGLOADBALANCEHOSTS", null),
        ("sslmode", "PGSSLMODE", "SSL Mode"),
        ("requiressl", null, null),
        ("sslnegotiation", "PGSSLNEGOTIATION", "SSL Negotiation"),
        ("sslcompression", "PGSSLCOMPRESSION", null),
        ("sslcert", "PGSSLCERT", "SSL Certificate"),
        ("sslkey", "PGSSLKEY", "SSL Key"),
        ("sslpassword", null, "SSL Password"),
        ("sslrootcert", "PGSSLROOTCERT", "Root Certificate"),
        ("ssl_min_protocol_version", "PGSSLMINPROTOCOLVERSION", null),
        ("ssl_max_protocol_version", "PGSSLMAXPROTOCOLVERSION", null),
        ("gssencmode", "PGGSSENCMODE", "GSS Encryption Mode"),
        ("krbsrvname", "PGKRBSRVNAME", "Kerberos Service Name"),
        ("gsslib", "PGGSSLIB", null),
    ];

    /// <summary>libpq's keywords that are refused, except with the value that asks for nothing.</summary>
    private static readonly (string Keyword, string? Variable, string Harmless)[] Unsupported =
    [
        ("sslcrl", "PGSSLCRL", ""),
        ("sslcrldir", "PGSSLCRLDIR", ""),
        ("sslsni", "PGSSLSNI", "1"),
        ("sslcertmode", "PGSSLCERTMODE", "allow"),
        ("requirepeer", "PGREQUIREPEER", ""),
        ("gssdelegation", "PGGSSDELEGATION", "0"),
        ("min_protocol_version", "PGMINPROTOCOLVERSION", "3.0"),
        ("max_protocol_version", "PGMAXPROTOCOLVERSION", "3.0"),
        ("replication", null, "0"),
        ("sslkeylogfile", null, ""),
        ("scram_client_key", null, ""),
        ("scram_server_key", null, ""),
        ("oauth_issuer", null, ""),
        ("oauth_client_id", null, ""),
        ("oauth_client_secret", null, ""),
        ("oauth_scope", null, ""),
    ];

    private readonly Dictionary<string, (string Value, string Source)> _values = [];
    private readonly Func<string, string?> _environment;

    public PostgresOptions(PostgresUrl url, Func<string, string?> environment)
    {
        _environment = environment;
        foreach (var (keyword, value) in url.Options)
        {
            _values[keyword] = (value, "--store");
        }

        if ((this["service"] ?? environment("PGSERVICE")) is { Length: > 0 } service)
        {
            AddService(service);
        }

        var variables = Keywords.Select(row => (row.Keyword, row.Variable))
            .Concat(Unsupported.Select(row => (row.Keyword, row.Variable)));
        foreach (var (keyword, variable) in variables)
        {
            if (variable is not null && environment(variable) is { } value)
            {
                _values.TryAdd(keyword, (value, variable));
            }
        }

        if (environment("PGREQUIRESSL") is ['1', ..])
        {
            _values.TryAdd("sslmode", ("require", "PGREQUIRESSL"));
        }

        foreach (var (keyword, _, harmless) in Unsupported)
        {
            if (this[keyword] is { } value && value != harmless)
            {
                throw Refuse(keyword, "is not supported by dps. Leave it out");
            }
        }
    }

    /// <summary>The options that only Npgsql has, such as <c>Search Path</c>.</summary>
    public IEnumerable<string> NpgsqlKeywords => _values.Keys.Where(keyword => !IsLibpq(keyword));

    /// <summary>Null if the option is absent or empty.</summary>
    public string? this[string keyword] => _values.GetValueOrDefault(keyword).Value is { Length: > 0 } value ? value : null;

    public static bool IsLibpq(string keyword) =>
        Array.Exists(Keywords, row => row.Keyword == keyword) || Array.Exists(Unsupported, row => row.Keyword == keyword);

    /// <summary>libpq's keyword for an option, or else Npgsql's; null if neither knows it.</summary>
    public static string? Canonical(string keyword, string value)
    {
        var trial = new NpgsqlConnectionStringBuilder();
        if (IsLibpq(keyword) || !trial.ContainsKey(keyword))
        {
            return IsLibpq(keyword) ? keyword : null;
        }

        try
        {
            // Npgsql files a value under the first of an option's names.
            trial[keyword] = value;
            string name = trial.Keys.FirstOrDefault() ?? keyword;
            return Array.Find(Keywords, row => row.Synonym == name).Keyword ?? name;
        }
        catch (ArgumentException)
        {
            // The bad value is reported when it is used.
            return keyword;
        }
    }

    /// <summary>One of some words, in libpq's spelling (<c>verify-full</c>) or in Npgsql's (<c>VerifyFull</c>).</summary>
    public string? Choice(string keyword, params string[] choices)
    {
        static string Plain(string word) => word.Replace("-", "", StringComparison.Ordinal).ToUpperInvariant();
        return !_values.TryGetValue(keyword, out var given) ? null
            : Array.Find(choices, choice => Plain(choice) == Plain(given.Value))
            ?? throw Refuse(keyword, $"must be one of {string.Join(", ", choices)}");
    }

    public int? Integer(string keyword) => this[keyword] is not { } text ? null
        : int.TryParse(text, CultureInfo.InvariantCulture, out int number) ? number
        : throw Refuse(keyword, "must be a whole number");

    /// <summary>The path of one of libpq's files in the user's home, such as <c>root.crt</c>.</summary>
    public string UserFile(string name) => OperatingSystem.IsWindows()
        ? Path.Combine(_environment("APPDATA") ?? "", "postgresql", name)
        : Path.Combine(Home, ".postgresql", name);

    /// <summary>An error that names an option and where it was set, but not its value.</summary>
    public InputException Refuse(string keyword, string complaint) =>
        new($"{_values.GetValueOrDefault(keyword).Source ?? "--store"}: {keyword} {complaint}");

    private string Home => _environment("HOME") ?? Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);

    private void AddService(string service)
    {
        const string Name = "pg_service.conf";
        string[] files =
        [
            _environment("PGSERVICEFILE")
                ?? (OperatingSystem.IsWindows() ? UserFile($".{Name}") : Path.Combine(Home, $".{Name}")),
            Path.Combine(_environment("PGSYSCONFDIR") ?? "/etc/postgresql-common", Name),
        ];
        foreach (string file in files.Where(File.Exists))
        {
            var section = File.ReadAllLines(file).Select(line => line.Trim()).Index()
                .SkipWhile(line => line.Item != $"[{service}]").ToList();
            foreach (var (index, line) in section.Skip(1).TakeWhile(line => !line.Item.StartsWith('[')))
            {
                if (line.Split('=', 2) is [var keyword and not ("service" or "requiressl"), var value] && IsLibpq(keyword))
                {
                    _values.TryAdd(keyword, (value, $"{file}:{index + 1}"));
                }
                else if (line is not ([] or ['#', ..]))
                {
                    throw new InputException($"{file}:{index + 1}: this is no option of libpq. Write keyword=value");
                }
            }

            if (section.Count > 0)
            {
                return;
            }
        }

        throw new InputException(
            $"the service '{service}' is not defined in {string.Join(" or ", files)}. Set PGSERVICEFILE to the file that has it");
    }
}
