using System.Diagnostics;
using System.Numerics;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using DpsCluster.Queueing.Simulation;
using static DpsCluster.Queueing.Tests.Simulation.Means.MeanRuns;

namespace DpsCluster.Queueing.Tests.Simulation.Means;

public class VectorWidthTests
{
    /// <summary>Names the file in which a child process leaves its vector width and its digest.</summary>
    private const string ReportVariable = "DPS_TEST_WIDTH_REPORT";

    private static int Width =>
        Vector512.IsHardwareAccelerated ? 512 : Vector.IsHardwareAccelerated ? 8 * Vector<byte>.Count : 0;

    [Fact]
    [Trait("Speed", "Slow")]
    public void The_seed_decides_the_tallies()
    {
        string digest = Digest(seed: 1);
        Assert.NotEqual(digest, Digest(seed: 2));
        if (Environment.GetEnvironmentVariable(ReportVariable) is { } path)
        {
            File.WriteAllText(path, $"{Width} {digest}");
        }
    }

    [Theory]
    [InlineData("DOTNET_EnableAVX512", 256)]
    [InlineData("DOTNET_EnableAVX2", 128)]
    [InlineData("DOTNET_EnableHWIntrinsic", 0)]
    [Trait("Speed", "Slow")]
    public void Tallies_are_the_same_bits_at_every_width(string disabled, int widest)
    {
        string report = Path.GetTempFileName();
        string test = $"{typeof(VectorWidthTests).FullName}.{nameof(The_seed_decides_the_tallies)}";
        var start = new ProcessStartInfo(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            [typeof(VectorWidthTests).Assembly.Location, "-method", test])
        {
            Environment = { [disabled] = "0", [ReportVariable] = report },
            RedirectStandardOutput = true,
        };
        using var child = Process.Start(start)!;
        string output = child.StandardOutput.ReadToEnd();
        child.WaitForExit();
        string reported = File.ReadAllText(report);
        File.Delete(report);
        Assert.True(child.ExitCode == 0, output);
        Assert.Equal($"{(X86Base.IsSupported || widest == 0 ? Math.Min(Width, widest) : Width)} {Digest(seed: 1)}", reported);
    }

    /// <summary>Tallies of the kernels and the event loop, and inversions, for every law and way of arriving.</summary>
    private static string Digest(long seed)
    {
        DpsModel[] models =
        [
            .. new RandomModels { Sizes = SizeKind.General }.Take(12, seed: 1),
            .. new RandomModels().Take(12, seed: 2),
            TwoClasses(0.9, mean => Lomax.FromMean(3, mean)),
            TwoClasses(0.9, mean => Lognormal.FromMeanAndScv(mean, 4)),
            TwoClasses(0.3, batch: new GeometricBatch(300)),
            TwoClasses(1e-6),
        ];
        var digest = new Fingerprint();
        foreach (var model in models)
        {
            IMeanSimulator?[] simulators = [JumpChain.For(model), new VirtualTimeSimulator(model)];
            foreach (var simulator in simulators.OfType<IMeanSimulator>())
            {
                digest.Add(Experiment(model, simulator: simulator).RunSlice(seed, 0, 3000, CancellationToken.None));
            }

            Query[] queries =
                [new(Metric.SojournQuantile, 0, 0.9), new(Metric.JobsTail, 0, 1), new(Metric.SojournGivenSize, 0, 1)];
            foreach (var experiment in Paths.PathRuns.Plan(model, queries).Experiments)
            {
                digest.Add(experiment.RunSlice(seed, 0, 3000, CancellationToken.None));
            }
        }

        foreach (var (discipline, model) in Enum.GetValues<Discipline>().Zip(
            new RandomModels { Arrivals = ArrivalKind.Single }.Take(6, seed: 3)))
        {
            foreach (double precision in (double[])[0.01, 1e-6])
            {
                var server = ServerModel.Of(
                    new(discipline, cores: 3),
                    [.. model.Classes.Select(
                        one => new ClassArrivals(new(one.Rate, Exponential.FromMean(one.Size.Mean), one.Weight)))]);
                var experiment =
                    SimulationMethod.Plan(
                        server, [new(Metric.MeanJobs, Query.AllClasses)], new() { Precision = precision }, new Answer[1])[0];
                Assert.Equal(discipline <= Discipline.Priority, experiment is LaneMeans);
                digest.Add(experiment.RunSlice(seed, 0, 3000, CancellationToken.None));
            }
        }

        foreach (var model in models[..6].Append(models[^2]))
        {
            var refinement = new Queueing.Exact.Refinement(model, new(Metric.JobsTail, 0, 2), CancellationToken.None);
            Assert.True(refinement.Advance() && refinement.Advance());
            digest.Add(refinement.Best!.Value.Value);
        }

        return digest.Value.ToString("x32", null);
    }
}
