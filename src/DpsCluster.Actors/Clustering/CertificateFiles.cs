namespace DpsCluster.Actors;

/// <summary>Where a certificate and its key are kept.</summary>
internal sealed record CertificateFiles(string Folder, string Name)
{
    public const string Authority = "ca";

    public string Certificate => Path.Combine(Folder, $"{Name}.pem");

    public string Key => Path.Combine(Folder, $"{Name}.key");
}
