using DpsCluster.Campaigns;
using Npgsql;

namespace DpsCluster.Actors.Tests;

/// <summary>Reading only: nothing here connects.</summary>
public class PostgresUrlTests
{
    [Theory]
    [InlineData(
        "postgres://me:p%40ss@db:6000/runs?sslmode=verify-full", "p@ss", "postgres://me@db:6000/runs?sslmode=verify-full")]
    [InlineData(
        "postgresql://me@db/runs?password=hidden&connect_timeout=3", "hidden", "postgresql://me@db/runs?connect_timeout=3")]
    [InlineData("postgres://me@[::1]/runs?PWD=hidden", "hidden", "postgres://me@[::1]/runs")]
    [InlineData("postgres:///runs?host=/run/postgresql", null, "postgres:///runs?host=/run/postgresql")]
    [InlineData("postgres://me:a#b?c:d@one,two:6000/runs?sslpassword=hidden", "a#b?c:d", "postgres://me@one,two:6000/runs")]
    [InlineData(@"host=db password = 'it\'s hidden'  dbname=runs", "it's hidden", "host=db dbname=runs")]
    public void A_url_is_printed_without_its_password(string url, string? password, string printed)
    {
        var settings = Settings(url)[0];
        Assert.Equal((password, printed, "runs"), (settings.Password, PostgresUrl.Parse(url).WithoutPassword, settings.Database));
    }

    [Theory]
    [InlineData("postgres://me:hid/den@db/runs")]
    [InlineData("postgres://me:12/hidden@db/runs")]
    [InlineData("postgres://me:12/a?hid=den@db/runs")]
    [InlineData("postgres://me:a@hidden@db/runs")]
    [InlineData("postgres://me:hid%zden@db/runs")]
    [InlineData("postgres://me:hidden@db/runs?hidden=1")]
    [InlineData("postgres://db/runs?password=a&hid=den")]
    [InlineData("postgres://db/runs?user=me?password=hidden")]
    [InlineData("mysql://me:hidden@db/runs")]
    [InlineData("postgres:/me:hidden@db/runs")]
    [InlineData("Host=db;Username=me;Password=hidden")]
    [InlineData("host=db;username=me;pwd=hidden")]
    [InlineData("host=db password=a hidden")]
    [InlineData("host=db password='hidden")]
    [InlineData("host= password=hidden")]
    [InlineData("Server=db;Database=runs")]
    [InlineData("hots=db dbname=runs")]
    public void A_bad_url_is_refused_without_being_quoted(string url) =>
        Assert.DoesNotContain("hid", Assert.Throws<InputException>(() => Store.Open(url)).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("postgres:///runs", "localhost 5432")]
    [InlineData("postgres://a:1,[::1]:2,%2Frun%2Fdb/runs", "a 1,::1 2,/run/db 5432")]
    [InlineData("host=a,b port=7", "a 7,b 7")]
    [InlineData("postgres://ignored/runs?Server=a:1,b:2", "a 1,b 2")]
    public void Hosts_pair_with_their_ports(string url, string hosts) =>
        Assert.Equal(hosts, string.Join(',', Settings(url).Select(host => $"{host.Host} {host.Port}")));

    [Fact]
    public void Npgsqls_own_keywords_stay_valid_and_win_over_the_environment()
    {
        var url = PostgresUrl.Parse("postgres://db/runs?SSL%20Mode=VerifyFull&SearchPath=mine&Command%20Timeout=99&Username=me");
        var options = new PostgresOptions(url, name => name is "PGSSLMODE" or "PGUSER" ? "disable" : null);
        using var host = PostgresHost.All(options).Single();
        Assert.Equal(
            (SslMode.Require, "mine", 99, "me"),
            (new PostgresTls(options).Mode, host.Settings.SearchPath, host.Settings.CommandTimeout, host.Settings.Username));
    }

    [Theory]
    [InlineData("load=0.5.db")]
    [InlineData("./host=a.db")]
    [InlineData("results/user=me/dps.db")]
    public void A_file_may_have_an_equals_sign_in_its_name(string path) => Assert.False(PostgresUrl.Resembles(path));

    private static NpgsqlConnectionStringBuilder[] Settings(string url)
    {
        var hosts = PostgresHost.All(new PostgresOptions(PostgresUrl.Parse(url), _ => null));
        Array.ForEach(hosts, host => host.Dispose());
        return Array.ConvertAll(hosts, host => host.Settings);
    }
}
