namespace DpsCluster.Cli.Tests;

/// <summary>
/// Gives <c>psql</c> and <c>dps</c> the same connection string and environment. Every case spells out a port or a socket folder
/// of the tests' own, so that not even a broken <c>dps</c> could reach another server.
/// </summary>
public sealed class PsqlAgreementTests(PostgresPair servers) : IClassFixture<PostgresPair>, IDisposable
{
    private const string Plain = "postgres://dps@127.0.0.1:{plain}/postgres", Tls = "postgres://dps@localhost:{tls}/postgres";
    private const string Both = "postgres://dps@127.0.0.1:{plain},127.0.0.1:{tls}/runs";
    private const string Root = "sslrootcert={files}/root.crt", Other = "sslrootcert={files}/other.crt";

    private readonly Workspace _workspace = new();
    private readonly string _case = $"{Guid.NewGuid():N}";

    [Theory]
    [InlineData(Plain, "")]
    [InlineData(Tls, "")]
    [InlineData(Tls, "PGSSLMODE=disable")]
    [InlineData(Tls, "PGSSLMODE=allow")]
    [InlineData($"{Tls}?ssl=true", "")]
    [InlineData($"{Plain}?sslmode=disable", "PGSSLMODE=require")]
    [InlineData(Tls, "PGSSLMODE=verify-full PGSSLROOTCERT={files}/root.crt")]
    [InlineData($"{Tls}?sslmode=verify-full", "HOME={files}/root-home")]
    [InlineData($"{Tls}?sslmode=verify-ca&host=127.0.0.1&{Root}", "")]
    [InlineData($"{Tls}?sslmode=verify-full&hostaddr=127.0.0.1&{Root}", "")]
    [InlineData($"{Tls}?sslmode=require&sslrootcert=missing.crt&ssl_max_protocol_version=TLSv1.2", "")]
    [InlineData($"{Tls}?sslmode=prefer&{Other}", "")]
    [InlineData($"{Tls}?channel_binding=require", "")]
    [InlineData($"{Tls}?user=robot&sslcert={{files}}/robot.crt", "PGSSLKEY={files}/robot.key")]
    [InlineData("postgres://dps@/postgres?host={socket}&port={plain}", "PGSSLMODE=verify-full")]
    [InlineData("postgresql://dps@{%socket}:{plain}/postgres", "")]
    [InlineData("postgres://dps@127.0.0.1:{closed},127.0.0.1:{tls}/postgres", "")]
    [InlineData($"{Both}?target_session_attrs=read-write", "")]
    [InlineData(Both, "PGTARGETSESSIONATTRS=read-only")]
    [InlineData($"{Plain}?target_session_attrs=prefer-standby", "")]
    [InlineData($"{Plain}?gssencmode=disable&keepalives=1&keepalives_interval=5&keepalives_count=3&client_encoding=LATIN1", "")]
    [InlineData("postgres://?port={plain}", "PGHOST={socket} PGUSER=dps PGDATABASE=runs PGSSLMODE=require")]
    [InlineData("postgres://dps@{%socket}/postgres", "PGPORT={plain}")]
    [InlineData("host=127.0.0.1 port = {plain} dbname='runs' user=dps options='-c work_mem=1MB'", "")]
    [InlineData("host=127.0.0.1 port={plain} dbname=runs user=dps password='s3cret;\"$\\{x\\}@/pass'", "PGPASSWORD=wrong")]
    [InlineData(Plain, "PGPASSWORD= PGPASSFILE={files}/pgpass")]
    [InlineData("service=strict host=localhost port={tls} user=dps", "PGSERVICEFILE={files}/services PGSSLMODE=disable")]
    public void Where_psql_connects_dps_reaches_the_same_database_with_the_same_encryption(string store, string environment)
    {
        var (psql, dps) = StartBoth(store, environment);
        psql.Succeeds();
        dps.Succeeds().Says("there are no campaigns");
        Assert.NotEmpty(servers.Connections($"psql-{_case}"));
        Assert.Equal(servers.Connections($"psql-{_case}"), servers.Connections($"dps-{_case}"));
        AssertNothingLeaked(dps);
    }

    [Theory]
    [InlineData(Plain, "PGSSLMODE=require", "offers no TLS")]
    [InlineData(Plain, "PGREQUIRESSL=1", "offers no TLS")]
    [InlineData($"{Plain}?ssl=true", "", "offers no TLS")]
    [InlineData(Plain, "PGSERVICE=strict PGSERVICEFILE={files}/services", "offers no TLS")]
    [InlineData(Plain, "PGSERVICE=absent PGSERVICEFILE={files}/services", "'absent' is not defined")]
    [InlineData(Plain, "PGSSLMODE=required", "PGSSLMODE: sslmode must be one of")]
    [InlineData(Tls, "PGSSLMODE=verify-full PGSSLROOTCERT={files}/other.crt", "cannot be verified against")]
    [InlineData($"{Tls}?sslmode=require&{Other}", "", "other.crt")]
    [InlineData($"{Tls}?sslmode=require", "HOME={files}/other-home", "root.crt")]
    [InlineData($"{Tls}?sslmode=require&sslrootcert={{files}}/services", "", "cannot be read")]
    [InlineData($"{Tls}?sslmode=verify-full", "", "Set sslrootcert")]
    [InlineData($"{Tls}?sslmode=verify-full&sslrootcert=system", "", "the system's authorities")]
    [InlineData($"{Tls}?sslmode=verify-ca", "", "does not exist")]
    [InlineData($"{Tls}?sslmode=verify-full&host=127.0.0.1&{Root}", "", "not for the host '127.0.0.1'")]
    [InlineData($"{Tls}?sslmode=require&user=robot", "", "certificate")]
    [InlineData(Plain, "PGCHANNELBINDING=require", "ChannelBinding")]
    [InlineData($"{Tls}?user=guest&channel_binding=require", "", "authentication")]
    [InlineData($"{Plain}?gssencmode=require", "", "GSS")]
    [InlineData($"{Plain}?client_encoding=none", "", "client_encoding")]
    [InlineData($"{Plain}?dbname=runs&target_session_attrs=read-write", "", "no server is read-write")]
    [InlineData($"{Both}?target_session_attrs=standby", "", "no server is standby")]
    [InlineData($"{Both}?sslmode=disable", "PGPASSWORD=s3cret2", "password authentication failed")]
    [InlineData("postgres://dps@127.0.0.1:{plain}", "PGDATABASE=absent", "\"absent\" does not exist")]
    [InlineData($"{Plain}?sslmod=require", "", "'sslmod' is unknown")]
    [InlineData("host=127.0.0.1 port={closed} dbname=runs", "", "is not available")]
    public void Where_psql_is_refused_dps_is_too_and_says_why(string store, string environment, string cause)
    {
        var (psql, dps) = StartBoth(store, environment);
        psql.ExitsWith(2);
        Assert.InRange(dps.Says(cause).ExitCode, 1, 2);
        Assert.Single(dps.Errors.TrimEnd().Split('\n'));
        AssertNothingLeaked(dps);
    }

    [Theory]
    [InlineData($"{Tls}?sslsni=0", "", "--store: sslsni is not supported")]
    [InlineData(Tls, "PGSSLCRL=revoked.crl", "PGSSLCRL: sslcrl is not supported")]
    public void What_only_psql_can_do_is_named(string store, string environment, string cause)
    {
        var (psql, dps) = StartBoth(store, environment);
        psql.Succeeds();
        dps.ExitsWith(2).Says(cause);
    }

    /// <summary>libpq knows these from version 16, so an older <c>psql</c> is no guide.</summary>
    [Theory]
    [InlineData($"{Tls}?sslrootcert=system", "SSL_CERT_FILE={files}/root.crt", 0, "no campaigns")]
    [InlineData($"{Tls}?sslrootcert=system", "", 1, "the system's authorities")]
    [InlineData($"{Tls}?sslrootcert=system&host=127.0.0.1", "SSL_CERT_FILE={files}/root.crt", 1, "not for the host")]
    [InlineData($"{Tls}?sslrootcert=system&sslmode=require", "", 2, "Use verify-full")]
    [InlineData($"{Plain}?require_auth=scram-sha-256,md5", "", 0, "no campaigns")]
    [InlineData($"{Plain}?user=guest", "PGREQUIREAUTH=scram-sha-256", 1, "authentication")]
    public void The_systems_roots_mean_verify_full_and_a_demanded_login_is_enforced(
        string store, string environment, int exitCode, string message)
    {
        var (psql, dps) = StartBoth(store, environment);
        dps.ExitsWith(exitCode).Says(message);
        string version = Child.Run(Psql, "--version").Split(' ')[2];
        if (int.Parse([.. version.TakeWhile(char.IsAsciiDigit)], provider: null) >= 16)
        {
            psql.ExitsWith(exitCode == 0 ? 0 : 2);
        }
    }

    [Fact]
    public void A_run_passes_over_a_read_only_server_and_writes_under_tls()
    {
        _workspace.Folder.Write(
            "small.yaml", "model: {type: dps, load: 0.5, classes: [{share: 1, size: {law: exponential, mean: 1}}]}");
        SetEnvironment("PGSSLROOTCERT={files}/root.crt");
        Child Run(string store) => _workspace.Start("run", "small.yaml", "--store", servers.Expand(store));

        Run($"{Plain}?dbname=runs").ExitsWith(1).Says("it is read-only");

        // A schema of its own leaves the other cases' store empty.
        _workspace.Launch([Psql, "-X", "-c", "CREATE SCHEMA results", servers.Expand($"{Tls}?dbname=runs")]).Succeeds();
        _workspace.Environment["PGAPPNAME"] = _case;
        Run($"{Both}?options=-csearch_path%3Dresults").Succeeds();
        Assert.Equal(
            [servers.Expand("{tls} user=dps database=runs TLSv1.3")],
            servers.Connections(_case).Where(line => !line.StartsWith(servers.Expand("{plain} "), StringComparison.Ordinal)));
    }

    public void Dispose() => _workspace.Dispose();

    private static string Psql => Child.Find("psql", Postgres.Programs()) ?? "psql";

    private (Child Psql, Child Dps) StartBoth(string store, string environment)
    {
        SetEnvironment(environment);
        store = servers.Expand(store);
        _workspace.Environment["PGAPPNAME"] = $"psql-{_case}";
        var psql = _workspace.Launch([Psql, "--no-password", "--no-psqlrc", "--command", "SELECT 1", "--dbname", store]);
        _workspace.Environment["PGAPPNAME"] = $"dps-{_case}";
        return (psql, _workspace.Start("status", "--store", store));
    }

    private void SetEnvironment(string settings)
    {
        _workspace.Environment["HOME"] = servers.Expand("{files}");
        _workspace.Environment["PGPASSWORD"] = Postgres.Password;
        foreach (string[] pair in settings.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(pair => pair.Split('=')))
        {
            _workspace.Environment[pair[0]] = servers.Expand(pair[1]);
        }
    }

    private void AssertNothingLeaked(Child dps)
    {
        Assert.DoesNotContain("s3cret", dps.Errors, StringComparison.Ordinal);
        Assert.Empty(_workspace.Folder.Names);
    }
}
