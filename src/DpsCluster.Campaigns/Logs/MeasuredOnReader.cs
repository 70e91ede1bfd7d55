using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>Reads <c>measured_on</c>: the server on which a log's latencies were measured.</summary>
/// <param name="names">The model's classes.</param>
internal sealed class MeasuredOnReader(ValueReader values, List<string> names)
{
    /// <summary>All logs of latencies were measured on one server, so where several describe it they must agree.</summary>
    public Template<MeasuredOn> Read(List<Node> blocks)
    {
        var hosts = blocks.ConvertAll(ReadHost);
        ulong axes = hosts.Aggregate(0UL, (all, host) => all | host.Axes);
        return values.Make(blocks.LastOrDefault() ?? new MapNode(default, []), axes, at =>
        {
            var first = hosts.Count > 0 ? hosts[0].Build(at) : new MeasuredOn(new(Discipline.Dps), [.. names.Select(_ => 1.0)]);
            foreach (var host in hosts)
            {
                if (host.Build(at) is var other && (other.Server != first.Server || !other.Weights.SequenceEqual(first.Weights)))
                {
                    throw new ModelException("the logs share one server, but their 'measured_on' differ. Keep one");
                }
            }

            return first;
        });
    }

    private Template<MeasuredOn> ReadHost(Node node)
    {
        var host = new Section(node, "'measured_on'", Keys.MeasuredOn);
        var server = new ServerTemplate(
            host["discipline"] is { } name ? values.Choice(name, "discipline", ServerTemplate.Disciplines[..2]) : null,
            host["servers"] is { } cores ? values.Number(cores, value => ServerTemplate.ToCores(value)) : null,
            null,
            null);
        Expression[] weights = [.. names.Select(_ => new Constant(1))];
        var given = host["weights"] is not { } map ? []
            : (map as MapNode)?.Entries ?? throw map.Unexpected("a weight for each class, such as {gold: 4}");
        foreach (var (key, weight) in given)
        {
            int k = Spelling.IndexOf(key.Text, names) is >= 0 and var known
                ? known
                : throw key.Error($"there is no class {key.Description}. {Spelling.Suggest(key.Text, names)}");
            weights[k] = values.Positive(weight, "weight");
        }

        ulong axes = weights.Concat([server.Discipline, server.Servers]).Aggregate(0UL, (all, part) => all | (part?.Axes ?? 0));
        return new(
            at =>
            {
                double[] coordinates = [.. at];
                return new(server.Build(at), [.. weights.Select(one => Require.Positive("weight", one.Evaluate(coordinates)))]);
            },
            axes);
    }
}
