using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using DpsCluster.Campaigns;

namespace DpsCluster.Actors;

/// <summary>
/// A node's certificate and the one authority that it trusts. Host names are not checked: the authority is private, so
/// whoever holds one of its certificates belongs to the cluster, wherever it runs.
/// </summary>
internal sealed class Credentials(X509Certificate2 authority, X509Certificate2 certificate)
{
    public X509Certificate2 Certificate => certificate;

    /// <summary>Reads <c>ca.pem</c>, and the role's certificate and key, from the folder of <c>--tls</c>.</summary>
    public static Credentials Load(string folder, string role)
    {
        var files = new CertificateFiles(folder, role);
        var root = new CertificateFiles(folder, CertificateFiles.Authority);
        try
        {
            using var pem = X509Certificate2.CreateFromPemFile(files.Certificate, files.Key);

            // Windows cannot use a key for TLS that came straight from PEM.
            var credentials = new Credentials(
                X509CertificateLoader.LoadCertificateFromFile(root.Certificate),
                X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), password: null));
            credentials.Trusts(credentials.Certificate, reason => throw new InputException(
                $"{files.Certificate} would be refused: {reason}. "
                + "Run 'dps certs' where the authority's key is, and copy the folder again"));
            return credentials;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or CryptographicException)
        {
            throw new InputException(
                $"--tls {folder} needs readable ca.pem, {role}.pem and {role}.key: {fault.Message.TrimEnd('.')}. "
                + $"Make them with 'dps certs {folder}'");
        }
    }

    /// <summary>Whether the authority issued a peer's certificate and it is in date. If not, says why.</summary>
    public bool Trusts(X509Certificate2? peer, Action<string> onRefusal)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.Add(authority);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        if (peer is not null && chain.Build(peer))
        {
            return true;
        }

        bool onlyOutOfDate = Array.TrueForAll(chain.ChainStatus, status => status.Status == X509ChainStatusFlags.NotTimeValid);
        onRefusal(peer is null ? "it has no certificate"
            : onlyOutOfDate ? "its certificate is out of date"
            : "its certificate is from another authority");
        return false;
    }
}
