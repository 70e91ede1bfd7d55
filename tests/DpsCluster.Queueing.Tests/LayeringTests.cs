using System.Text.RegularExpressions;
using DpsCluster.Tests;

namespace DpsCluster.Queueing.Tests;

/// <summary>Holds the folders of the library to their order, by reading their source.</summary>
public class LayeringTests
{
    [Theory]
    [InlineData("Numerics", "Laws Batches Models Questions")]
    [InlineData("Laws", "Batches Models Questions")]
    [InlineData("Batches", "Models Questions")]
    [InlineData("Models", "Questions")]
    public void A_folder_of_the_root_namespace_uses_no_type_of_a_folder_above_it(string folder, string above)
    {
        string[] types =
        [
            .. from source in above.Split(' ').SelectMany(Sources)
               from match in Regex.Matches(source.Code, @"(?m)^(?:public|internal)[a-z ]* (\w+)")
               select match.Groups[1].Value,
        ];

        Assert.NotEmpty(types);

        // A name that follows a dot, or is called without "new", is a member's.
        Assert.Empty(Uses(folder, $@"(?<=new )({string.Join('|', types)})\b|(?<![\w.])({string.Join('|', types)})\b(?![(<])"));
    }

    [Theory]
    [InlineData("Numerics Laws Batches Models", "Exact|Approximations|Simulation|Methods")]
    [InlineData("Exact", "Approximations|Simulation|Methods")]
    [InlineData("Approximations", "Simulation|Methods")]
    [InlineData("Simulation", "Exact|Approximations|Replaying")]
    [InlineData("Replaying", "Exact|Approximations")]
    public void No_folder_uses_a_method_above_or_beside_it(string folders, string names) =>
        Assert.Empty(folders.Split(' ').SelectMany(folder => Uses(folder, $@"(?<!MethodKind\.)\b({names})[.;]")));

    private static IEnumerable<string> Uses(string folder, string pattern) =>
        Sources(folder).SelectMany(source => Regex.Matches(source.Code, pattern).Select(match => $"{source.Name}: {match}"));

    /// <summary>A folder's files, without their comments and strings.</summary>
    private static IEnumerable<(string Name, string Code)> Sources(string folder) =>
        Directory.GetFiles(Repository.PathOf($"src/DpsCluster.Queueing/{folder}"), "*.cs", SearchOption.AllDirectories)
            .Select(path => (Path.GetFileName(path), Regex.Replace(File.ReadAllText(path), "//.*|\".*?\"", "")));
}
