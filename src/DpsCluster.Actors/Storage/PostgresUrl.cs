using DpsCluster.Campaigns;
using Npgsql;

namespace DpsCluster.Actors;

/// <summary>A <c>postgres://user:password@host:port/database?option=value</c> URL. No message quotes the original.</summary>
/// <param name="WithoutPassword">The same URL, safe to print.</param>
internal sealed record PostgresUrl(NpgsqlConnectionStringBuilder Connection, string WithoutPassword)
{
    /// <summary>The options that libpq and Npgsql name differently.</summary>
    private static readonly Dictionary<string, string> Synonyms = new()
    {
        ["user"] = "Username",
        ["dbname"] = "Database",
        ["connect_timeout"] = "Timeout",
        ["application_name"] = "Application Name",
        ["sslrootcert"] = "Root Certificate",
        ["sslcert"] = "SSL Certificate",
        ["sslkey"] = "SSL Key",
        ["sslpassword"] = "SSL Password",
        ["channel_binding"] = "Channel Binding",
    };

    public static PostgresUrl Parse(string text)
    {
        // An '@' beyond the host is the rest of a password that held an unescaped '/', '?' or '#'.
        if (!Uri.TryCreate(text, UriKind.Absolute, out var url) || url.Scheme is not ("postgres" or "postgresql")
            || url.Fragment.Length > 0 || url.PathAndQuery.Contains('@', StringComparison.Ordinal))
        {
            throw new InputException(
                "--store is not a valid URL. Write postgres://user:password@host:5432/database, "
                + "and percent-encode any of @ / ? # % in the password (or leave it out and set PGPASSWORD)");
        }

        string[] login = url.UserInfo.Split(':', 2);
        var connection = new NpgsqlConnectionStringBuilder
        {
            Host = url.Host.Length > 0 ? url.DnsSafeHost : "localhost",
            Port = url.Port > 0 ? url.Port : NpgsqlConnection.DefaultPort,
            Username = Part(login[0]),
            Password = login.Length > 1 ? Part(login[1]) : null,
            Database = Part(url.AbsolutePath.TrimStart('/')),
            ApplicationName = "dps",
            Timeout = 10,

            // Otherwise Npgsql looks for Kerberos, and complains on standard error where that is not installed.
            GssEncryptionMode = GssEncryptionMode.Disable,
        };
        string[] options = url.Query.TrimStart('?').Split('&', StringSplitOptions.RemoveEmptyEntries);
        string[] printable = Array.FindAll(options, option => !Set(connection, option));
        return new PostgresUrl(
            connection,
            $"{url.Scheme}://{login[0]}{(login[0].Length > 0 ? "@" : "")}{url.Authority}{url.AbsolutePath}"
            + (printable.Length > 0 ? $"?{string.Join('&', printable)}" : ""));
    }

    private static string? Part(string escaped) => escaped.Length > 0 ? Uri.UnescapeDataString(escaped) : null;

    /// <summary>Applies an option, and says whether it was a secret.</summary>
    private static bool Set(NpgsqlConnectionStringBuilder connection, string option)
    {
        string[] pair = option.Split('=', 2);
        string key = Uri.UnescapeDataString(pair[0]), value = Uri.UnescapeDataString(pair[^1]);
        var before = (connection.Password, connection.SslPassword);
        try
        {
            string setting = key == "sslmode" ? value.Replace("-", "", StringComparison.Ordinal) : value;
            connection[Synonyms.GetValueOrDefault(key, key)] = setting;
        }
        catch (ArgumentException)
        {
            throw new InputException(
                "--store has an option after '?' that is unknown or has a bad value. An example is ?sslmode=require");
        }

        return before != (connection.Password, connection.SslPassword)
            || key.Contains("password", StringComparison.OrdinalIgnoreCase);
    }
}
