using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using DpsCluster.Campaigns;

namespace DpsCluster.Actors;

/// <summary>Makes a private authority and the certificates of a coordinator and its workers.</summary>
internal static class CertificateAuthority
{
    private const string ServerAuthentication = "1.3.6.1.5.5.7.3.1", ClientAuthentication = "1.3.6.1.5.5.7.3.2";
    private const int Years = 10;

    /// <summary>Makes what a folder lacks and replaces nothing, so that nodes which have copies keep working.</summary>
    /// <returns>The certificates made.</returns>
    public static List<string> Provide(string folder)
    {
        var root = new CertificateFiles(folder, CertificateFiles.Authority);
        List<CertificateFiles> all = [root, new(folder, ClusterNode.CoordinatorRole), new(folder, ClusterNode.WorkerRole)];
        try
        {
            Directory.CreateDirectory(folder);
            var missing = all.FindAll(files => !File.Exists(files.Certificate));
            if (missing.Contains(root) && (missing.Count < all.Count || File.Exists(root.Key)))
            {
                throw new IOException("it has lost ca.pem, and a new authority would disown the files that remain");
            }

            foreach (var files in missing)
            {
                using var issuer = files == root ? null : X509Certificate2.CreateFromPemFile(root.Certificate, root.Key);
                Issue(files, issuer);
            }

            return missing.ConvertAll(files => files.Certificate);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or CryptographicException)
        {
            throw new InputException(
                $"cannot make certificates in {folder}: {fault.Message.TrimEnd('.')}. Choose a new folder that you can write");
        }
    }

    private static void Issue(CertificateFiles files, X509Certificate2? issuer)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        string subject = $"CN=dps {files.Name} {RandomNumberGenerator.GetHexString(8, lowercase: true)}";
        var request = new CertificateRequest(subject, key, HashAlgorithmName.SHA256);
        var extensions = request.CertificateExtensions;
        bool isAuthority = issuer is null;
        var usage = isAuthority ? X509KeyUsageFlags.KeyCertSign : X509KeyUsageFlags.DigitalSignature;
        extensions.Add(new X509BasicConstraintsExtension(isAuthority, isAuthority, pathLengthConstraint: 0, critical: true));
        extensions.Add(new X509KeyUsageExtension(usage, critical: true));
        if (!isAuthority)
        {
            // Every node both accepts and opens connections.
            OidCollection purposes = [new Oid(ServerAuthentication), new Oid(ClientAuthentication)];
            extensions.Add(new X509EnhancedKeyUsageExtension(purposes, critical: false));
        }

        // Backdated by a day, for clocks that disagree.
        var now = DateTimeOffset.UtcNow;
        using var certificate = issuer is null
            ? request.CreateSelfSigned(now.AddDays(-1), now.AddYears(Years))
            : request.Create(issuer, issuer.NotBefore, issuer.NotAfter, RandomNumberGenerator.GetBytes(16));
        WritePrivately(files.Key, key.ExportPkcs8PrivateKeyPem());
        File.WriteAllText(files.Certificate, certificate.ExportCertificatePem() + "\n");
    }

    private static void WritePrivately(string path, string text)
    {
        File.Delete(path);
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        using var writer = new StreamWriter(path, options);
        writer.Write(text + "\n");
    }
}
