using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Npgsql;

namespace DpsCluster.Actors;

/// <summary>
/// libpq's rules for a server's certificate. Npgsql's own ignore a root certificate under <c>sslmode=require</c>, and give
/// no reason for a rejection.
/// </summary>
internal sealed class PostgresTls
{
    private const string SystemRoots = "system";

    private readonly string _mode, _roots, _revocations;
    private readonly SslProtocols _protocols;

    public PostgresTls(PostgresOptions options)
    {
        _roots = options["sslrootcert"] ?? options.UserFile("root.crt");
        _revocations = options.UserFile("root.crl");
        _mode = options.Choice("sslmode", "disable", "allow", "prefer", "require", "verify-ca", "verify-full")
            ?? (_roots == SystemRoots ? "verify-full" : "prefer");
        if (_roots == SystemRoots && _mode != "verify-full")
        {
            throw options.Refuse("sslmode", "is too weak for sslrootcert=system. Use verify-full");
        }

        if (_mode == "verify-full" && options["sslrootcert"] is null && !File.Exists(_roots))
        {
            _roots = SystemRoots;
        }

        IsDirect = options.Choice("sslnegotiation", "postgres", "direct") == "direct";
        if (IsDirect && Mode != SslMode.Require)
        {
            throw options.Refuse("sslnegotiation", "can be direct only with sslmode=require or stronger");
        }

        string[] versions = ["TLSv1", "TLSv1.1", "TLSv1.2", "TLSv1.3"];
        string? Version(string keyword) => options[keyword] is null ? null : options.Choice(keyword, versions);
        _protocols = (Version("ssl_min_protocol_version"), Version("ssl_max_protocol_version")) switch
        {
            (_, "TLSv1" or "TLSv1.1") or ("TLSv1.3", "TLSv1.2") =>
                throw options.Refuse("ssl_max_protocol_version", "must be at least TLSv1.2 and ssl_min_protocol_version"),
#pragma warning disable CA5398 // The user asked for these versions.
            ("TLSv1.3", _) => SslProtocols.Tls13,
            (_, "TLSv1.2") => SslProtocols.Tls12,
#pragma warning restore CA5398
            _ => SslProtocols.None,
        };
    }

    /// <summary>Whether Npgsql is to ask for TLS. It leaves the certificate to <see cref="Configure"/>.</summary>
    public SslMode Mode => _mode switch
    {
        "disable" => SslMode.Disable,
        "allow" => SslMode.Allow,
        "prefer" => SslMode.Prefer,
        _ => SslMode.Require,
    };

    public bool IsDirect { get; }

    /// <summary>Sets up a handshake. A rejection is an <see cref="AuthenticationException"/> that says why.</summary>
    /// <param name="name">The host that the certificate must be for; null if only an address was given.</param>
    public void Configure(SslClientAuthenticationOptions handshake, string? name, bool checksRevocation)
    {
        handshake.EnabledSslProtocols = _protocols;
        handshake.TargetHost = name ?? handshake.TargetHost;
        if (_mode is not ("verify-ca" or "verify-full") && !File.Exists(_roots))
        {
            return;
        }

        if (File.Exists(_revocations))
        {
            throw new AuthenticationException($"dps cannot check the revocation list {_revocations}. Move it away to do without");
        }

        var policy = handshake.CertificateChainPolicy = new X509ChainPolicy
        {
            RevocationMode = checksRevocation ? X509RevocationMode.Online : X509RevocationMode.NoCheck,
        };
        if (_roots != SystemRoots)
        {
            policy.TrustMode = X509ChainTrustMode.CustomRootTrust;
            policy.CustomTrustStore.AddRange(ReadRoots());
        }

        handshake.RemoteCertificateValidationCallback = (_, _, chain, errors) =>
            Objection(name, chain, errors) is { } objection ? throw new AuthenticationException(objection) : true;
    }

    private string? Objection(string? name, X509Chain? chain, SslPolicyErrors errors)
    {
        if ((errors & ~SslPolicyErrors.RemoteCertificateNameMismatch) != SslPolicyErrors.None)
        {
            string roots = _roots == SystemRoots ? "the system's authorities" : _roots;
            var causes = chain?.ChainStatus.Select(status => status.StatusInformation.Trim()).Distinct() ?? [];
            return $"its certificate cannot be verified against {roots} ({string.Join("; ", causes)}). "
                + "Set sslrootcert to the certificate of the authority that signed it";
        }

        return _mode != "verify-full" ? null
            : name is null ? "sslmode=verify-full needs a name to check. Give host beside hostaddr"
            : errors == SslPolicyErrors.None ? null
            : $"its certificate is not for the host '{name}'. Connect by a name that it holds, or use sslmode=verify-ca";
    }

    private X509Certificate2Collection ReadRoots()
    {
        try
        {
            X509Certificate2Collection roots = [];
            roots.ImportFromPemFile(_roots);
            return roots.Count > 0 ? roots : X509CertificateLoader.LoadPkcs12CollectionFromFile(_roots, password: null);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or CryptographicException)
        {
            throw new AuthenticationException(
                $"the root certificate {_roots} {(File.Exists(_roots) ? "cannot be read" : "does not exist")}. "
                + "Set sslrootcert to a PEM file with the certificate of the server's authority");
        }
    }
}
