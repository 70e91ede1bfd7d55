namespace DpsCluster.Cli.Tests;

/// <summary>
/// What some tests need of the machine. Without it they are skipped with the reason, except in CI, where they fail.
/// </summary>
internal static class Needs
{
    public static void That(bool present, string what)
    {
        if (!present && Environment.GetEnvironmentVariable("CI") is { Length: > 0 })
        {
            Assert.Fail($"CI must provide {what}");
        }

        Assert.SkipUnless(present, $"This test needs {what}");
    }

    public static void Unix() => That(!OperatingSystem.IsWindows(), "POSIX signals and a shell");

    /// <summary>The right to make namespaces of a kind, such as <c>net</c> or <c>mount</c>.</summary>
    public static void Namespaces(string kind)
    {
        string what = $"Linux {kind} namespaces: run as root, with iproute2 and util-linux";
        That(OperatingSystem.IsLinux() && Child.Find("unshare") is not null && Child.Find("ip") is not null, what);
        using var trial = new Child(["unshare", $"--{kind}", "true"]);
        That(trial.ExitCode == 0, what);
    }
}
