using DpsCluster.Campaigns;
using DpsCluster.Tests;

namespace DpsCluster.Actors.Tests;

public sealed class CertificateTests : IDisposable
{
    private readonly ScratchFolder _ours = new(), _theirs = new();

    public CertificateTests()
    {
        CertificateAuthority.Provide(_ours.Root);
        CertificateAuthority.Provide(_theirs.Root);
    }

    [Fact]
    public void A_node_trusts_its_own_authority_alone()
    {
        var coordinator = Credentials.Load(_ours.Root, ClusterNode.CoordinatorRole);
        List<string> refusals = [];
        Assert.True(coordinator.Trusts(Credentials.Load(_ours.Root, ClusterNode.WorkerRole).Certificate, refusals.Add));
        Assert.False(coordinator.Trusts(Credentials.Load(_theirs.Root, ClusterNode.WorkerRole).Certificate, refusals.Add));
        Assert.False(coordinator.Trusts(null, refusals.Add));
        Assert.Equal(["its certificate is from another authority", "it has no certificate"], refusals);
    }

    [Fact]
    public void A_folder_of_two_authorities_is_refused_on_loading()
    {
        File.Copy(_theirs["ca.pem"], _ours["ca.pem"], overwrite: true);
        var refusal = Assert.Throws<InputException>(() => Credentials.Load(_ours.Root, ClusterNode.WorkerRole));
        Assert.Contains("another authority", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_lost_certificate_is_issued_again_but_an_authority_is_never_replaced()
    {
        string key = File.ReadAllText(_ours["ca.key"]);
        File.Delete(_ours["worker.pem"]);
        Assert.Equal([_ours["worker.pem"]], CertificateAuthority.Provide(_ours.Root));

        File.Delete(_ours["ca.pem"]);
        Assert.Throws<InputException>(() => CertificateAuthority.Provide(_ours.Root));
        Assert.Equal(key, File.ReadAllText(_ours["ca.key"]));
    }

    public void Dispose()
    {
        _ours.Dispose();
        _theirs.Dispose();
    }
}
