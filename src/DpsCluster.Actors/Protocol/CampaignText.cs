using System.Collections.Immutable;
using System.Security.Cryptography;
using DpsCluster.Campaigns;
using Google.Protobuf;

namespace DpsCluster.Actors;

internal sealed partial class CampaignText
{
    public static CampaignText Of(CampaignSource source) => new()
    {
        FileName = source.FileName,
        Text = source.Text,
        Overrides = { source.Overrides },
        Files =
        {
            source.Files.Select(file => new NamedFile
            {
                Path = file.Key,
                Digest = Convert.ToHexStringLower(SHA256.HashData(file.Value)),
                Content = UnsafeByteOperations.UnsafeWrap(file.Value),
            }),
        },
    };

    public CampaignText WithoutContents()
    {
        var bare = Clone();
        foreach (var file in bare.Files)
        {
            file.Content = ByteString.Empty;
        }

        return bare;
    }

    public Campaign Parse(Func<NamedFile, ByteString> contentOf) => CampaignReader.Parse(new CampaignSource(
        FileName,
        Text,
        [.. Overrides],
        Files.ToImmutableSortedDictionary(file => file.Path, file => contentOf(file).ToByteArray(), StringComparer.Ordinal)));
}
