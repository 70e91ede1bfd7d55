using System.IO.Hashing;
using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>
/// Identifies a search by value: by what is written, whatever its layout, and by what each axis stands for at the point.
/// </summary>
internal sealed class SearchIdentity
{
    private readonly IReadOnlyList<DeclaredAxis> _axes;
    private readonly Dictionary<string, UInt128> _files;
    private readonly UInt128 _written, _metrics;

    /// <param name="files">The campaign's files, so that a trace or a log counts by its bytes and not by its name.</param>
    public SearchIdentity(Section campaign, IReadOnlyList<DeclaredAxis> axes, IReadOnlyDictionary<string, byte[]> files)
    {
        _axes = axes;
        _files = files.AggregateBy(
            file => LogTables.FileOf(file.Key), UInt128.Zero, (sum, file) => sum + XxHash128.HashToUInt128(file.Value))
            .ToDictionary();
        _written = new Fingerprint().AddKey(Of(campaign["model"])).AddKey(Of(campaign["search"])).Value;
        _metrics = Of(campaign["metrics"]);
    }

    /// <summary>Adds all that simulated answers depend on, beyond the model and the queries.</summary>
    public static Fingerprint AddSimulation(Fingerprint identity, SimulationSettings run, long seed) => identity
        .AddKey((ulong)seed).Add([run.Precision, run.Confidence, run.MaxJobs, run.Jobs ?? 0, run.ControlVariates ? 1 : 0]);

    public UInt128 Of(Campaign campaign, Goal goal, ReadOnlySpan<double> coordinates, bool byFirst)
    {
        // The metrics matter to error(), and where an at that depends on the axes can make a point invalid.
        var identity = new Fingerprint().AddKey(_written)
            .AddKey(goal.Measures.Errors.Count > 0 || !campaign.Queries.IsConstant ? _metrics : 0);
        UInt128 point = 0;
        for (int i = 0; i < _axes.Count; i++)
        {
            var (axis, _, options) = _axes[i];
            if (axis.IsSearched)
            {
                identity.Add(axis.Name);
                continue;
            }

            var named = new Fingerprint().Add(axis.Name);
            int label = axis.IsLabelled ? (int)coordinates[i] : -1;
            point += (label < 0 ? named.Add(coordinates[i]) : named.Add(axis.Labels[label]).AddKey(Of(options[label]))).Value;
        }

        var methods = goal.MethodsUsed(campaign, byFirst);
        if (!byFirst)
        {
            identity.Add("all methods");
        }

        foreach (var method in methods)
        {
            identity.Add(method.Name);
        }

        if (methods.Contains(Methods.Simulation))
        {
            AddSimulation(identity, campaign.Simulation, campaign.Seed);
        }

        return identity.AddKey(point).Value;
    }

    private UInt128 Of(Node? node) => node switch
    {
        null or { IsNull: true } => 0,
        ScalarNode { Text: var text } =>
            _files.TryGetValue(text, out var file) ? new Fingerprint().Add(text).AddKey(file).Value
            : Numerals.TryRead(text, DecimalMarks.Point, out double number) ? new Fingerprint().Add(number).Value
            : new Fingerprint().Add("text").Add(text).Value,
        ListNode list => list.Items.Aggregate(new Fingerprint().Add("list"), (all, item) => all.AddKey(Of(item))).Value,
        _ => ((MapNode)node).Entries.Aggregate(
            UInt128.One, (all, entry) => all + new Fingerprint().Add(entry.Key.Text).AddKey(Of(entry.Value)).Value),
    };
}
