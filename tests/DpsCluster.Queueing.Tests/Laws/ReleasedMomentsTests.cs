using System.Runtime.InteropServices;

namespace DpsCluster.Queueing.Tests.Laws;

/// <summary>Stored simulations of means depend on these bits. The digest, from release 1.0.0, is never changed.</summary>
public class ReleasedMomentsTests
{
    [Fact]
    public void A_phase_type_law_keeps_the_bits_of_its_moments_and_limited_moments()
    {
        Assert.SkipUnless(
            OperatingSystem.IsLinux() && RuntimeInformation.ProcessArchitecture == Architecture.X64,
            "another platform's C library may round exp differently");
        var random = new Random(1);
        var digest = new Fingerprint();
        for (int order = 1; order <= 24; order++)
        {
            double[][] generator = new double[order][];
            for (int i = 0; i < order; i++)
            {
                double scale = Math.ScaleB(1, random.Next(order));
                generator[i] = Array.ConvertAll(generator, _ => random.Next(2) * scale * random.NextDouble());
                generator[i][i] = -generator[i].Sum() - random.NextDouble();
            }

            var law = GeneralPhaseType.FromGenerator([.. Enumerable.Repeat(1.0 / order, order)], generator);
            digest.Add(law.Mean).Add(law.Moment(2)).Add(law.Moment(3)).Add(law.Moment(6));
            foreach (double size in new[] { 1e-4, 0.3, 1, 7 })
            {
                digest.Add(law.LimitedMoment(1, size * law.Mean));
            }
        }

        Assert.Equal("3b3cc0e8a5a88d265bc3715b73319d57", $"{digest.Value:x32}");
    }
}
