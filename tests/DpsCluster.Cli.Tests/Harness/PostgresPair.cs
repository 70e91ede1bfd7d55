using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.RegularExpressions;
using DpsCluster.Tests;

namespace DpsCluster.Cli.Tests;

/// <summary>
/// Two servers that log who connects, and how. One has no TLS, and its database <c>runs</c> is read-only. The other has a
/// certificate for <c>localhost</c> from a private authority. Both trust <c>guest</c>, and know <c>robot</c> by a certificate.
/// </summary>
public sealed partial class PostgresPair : IDisposable
{
    private readonly ScratchFolder _files = new();
    private readonly Lazy<Postgres> _plain, _secure;

    public PostgresPair()
    {
        using var root = Issue("root", issuer: null);
        Issue("other", issuer: null).Dispose();
        Issue("localhost", root).Dispose();
        Issue("robot", root).Dispose();
        _files.Write("services", "# Ours.\n[strict]\nsslmode=require\ndbname=runs\n\n[lax]\nsslmode=disable\n");
        WritePrivately("pgpass", $"*:*:postgres:dps:{Postgres.Password}\n");
        foreach (string name in (string[])["root", "other"])
        {
            Directory.CreateDirectory(_files[$"{name}-home/.postgresql"]);
            File.Copy(_files[$"{name}.crt"], _files[$"{name}-home/.postgresql/root.crt"]);
        }

        _plain = new(() => Start("", "", "ALTER DATABASE runs SET default_transaction_read_only = on"));
        _secure = new(() => Start(
            "ssl = on\nssl_cert_file = 'localhost.crt'\nssl_key_file = 'localhost.key'\nssl_ca_file = 'root.crt'\n",
            "hostssl all robot 127.0.0.1/32 cert\n"));
    }

    /// <summary>Fills in ports and folders, such as <c>{tls}</c> and <c>{socket}</c>.</summary>
    public string Expand(string text) => Placeholder().Replace(text, name => name.Value switch
    {
        "{plain}" => $"{_plain.Value.Port}",
        "{tls}" => $"{_secure.Value.Port}",
        "{closed}" => $"{Workspace.FreePort()}",
        "{socket}" => _plain.Value.Folder.Root,
        "{%socket}" => Uri.EscapeDataString(_plain.Value.Folder.Root),
        "{files}" => _files.Root,
        _ => throw new ArgumentException(name.Value),
    });

    /// <summary>The kinds of connection that a client got: the server, the user, the database and the version of TLS.</summary>
    public List<string> Connections(string application) =>
    [
        .. ((Postgres[])[_plain.Value, _secure.Value])
            .SelectMany(server => Authorized().Matches(File.ReadAllText(server.Folder["log"]))
                .Where(line => line.Groups["application"].Value == application)
                .Select(line => $"{server.Port} {line.Groups["who"]} {line.Groups["tls"]}"))
            .Distinct().Order(StringComparer.Ordinal),
    ];

    public void Dispose()
    {
        foreach (var server in ((Lazy<Postgres>[])[_plain, _secure]).Where(server => server.IsValueCreated))
        {
            server.Value.Dispose();
        }

        _files.Dispose();
    }

    [GeneratedRegex(@"\{%?\w+\}")]
    private static partial Regex Placeholder();

    [GeneratedRegex(@"authorized: (?<who>user=\S+ database=\S+) application_name=(?<application>\S+)(.*protocol=(?<tls>[^,]+))?")]
    private static partial Regex Authorized();

    private Postgres Start(string settings, string access, params string[] statements)
    {
        var server = new Postgres(folder =>
        {
            File.AppendAllText(folder["data/postgresql.conf"], $"log_connections = on\n{settings}");
            string rules = File.ReadAllText(folder["data/pg_hba.conf"]);
            folder.Write("data/pg_hba.conf", $"{access}host all guest 127.0.0.1/32 trust\n{rules}");
            foreach (string name in (string[])["localhost.crt", "localhost.key", "root.crt"])
            {
                File.Copy(_files[name], folder[$"data/{name}"]);
            }
        });
        server.Execute(["CREATE DATABASE runs", "CREATE USER guest", "CREATE USER robot", .. statements]);
        return server;
    }

    private X509Certificate2 Issue(string name, X509Certificate2? issuer)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(issuer is null, false, 0, critical: true));
        var certificate = issuer is null
            ? request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1))
            : request.Create(issuer, issuer.NotBefore, issuer.NotAfter, RandomNumberGenerator.GetBytes(8));
        _files.Write($"{name}.crt", certificate.ExportCertificatePem());
        WritePrivately($"{name}.key", key.ExportPkcs8PrivateKeyPem());
        return certificate;
    }

    private void WritePrivately(string name, string text)
    {
        _files.Write(name, text);
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(_files[name], UnixFileMode.UserRead | UnixFileMode.UserWrite);
        }
    }
}
