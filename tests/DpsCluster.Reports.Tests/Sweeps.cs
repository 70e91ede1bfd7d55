namespace DpsCluster.Reports.Tests;

/// <summary>Campaigns of every shape that results can have.</summary>
internal static class Sweeps
{
    private const string Methods = "methods: [exact, interpolation, heavy_traffic]";

    private static readonly Dictionary<string, string> Texts = new()
    {
        ["no axes"] = $"{Computed.Model.Replace("load: load", "load: 0.8").Replace("weight: w", "weight: 3")}\n{Methods}",
        ["one axis"] = $"sweep: {{load: {{from: 0.1, to: 0.9, step: 0.1}}, w: [3]}}\n{Computed.Model}\n{Methods}",
        ["grid"] = $"sweep: {{load: [0.3, 0.5, 0.7, 0.9], w: [0.25, 1, 4]}}\n{Computed.Model}\n{Methods}",
        ["one method"] = $"sweep: {{load: [0.3, 0.5, 0.7, 0.9], w: [0.25, 1, 4]}}\n{Computed.Model}",
        ["many axes"] =
            $"sweep: {{load: [0.5, 0.9], w: [1, 4], a: [1, 2], b: [1, 2], c: [1, 2], d: [1, 2]}}\n{Computed.Model}\n{Methods}",
        ["zipped"] = $"sweep: {{load: [0.3, 0.6, 0.9], w: [1, 2, 4]}}\nzip: [[load, w]]\n{Computed.Model}\n{Methods}",
        ["filtered"] = $"sweep: {{load: [0.3, 0.6, 0.9], w: [1, 2, 3]}}\nwhere: load * w < 1.5\n{Computed.Model}\n{Methods}",
        ["sampled"] = $$$"""
            sweep: {load: {from: 0.1, to: 0.9}, w: {from: 0.1, to: 10, scale: log}}
            sample: {points: 60}
            {{{Computed.Model}}}
            {{{Methods}}}
            """,
        ["searched"] = $$$"""
            sweep: {load: [0.7, 0.72, 0.74, 0.95]}
            search:
              over: {w: {from: 0.1, to: 10, scale: log}}
              minimize: mean_sojourn('api')
              subject_to: ["mean_sojourn('web') <= 7"]
            {{{Computed.Model}}}
            """,
        ["without values"] = $$"""
            sweep: {load: [0.5, 0.9, 1.1], w: [0, 3]}
            {{Computed.Model}}
            metrics: [mean_sojourn, blocking]
            methods: [exact, heavy_traffic, short_frequent_limit]
            """,
        ["at"] = $"sweep: {{load: [0.5, 0.9], w: [3]}}\n{Computed.Model}\n"
            + $"metrics: [sojourn_given_size: [0.1, 1, 10, 100]]\n{Methods}",
        ["at by axis"] =
            $"sweep: {{load: [0.9], w: [3], x: [1, 2, 4]}}\n{Computed.Model}\n"
            + $"metrics: [sojourn_given_size: [x, 10 * x]]\n{Methods}",
        ["percentiles"] = $"sweep: {{load: [0.7], w: [1]}}\n{Computed.Model}\nmetrics: [mean_sojourn, p50, p90, p99]",
        ["disciplines"] = """
            sweep: {load: [0.5, 0.7], d: [dps, gps]}
            model: {discipline: d, load: load, classes: [{share: 1, size: {law: exponential, mean: 1}}]}
            metrics: [mean_sojourn, p50, p99]
            """,
        ["tail"] = $"sweep: {{load: [0.7], w: [1]}}\n{Computed.Model}\nmetrics: [mean_jobs, jobs_tail: [0, 1, 2]]",
        ["joint"] = $$"""
            sweep: {load: [0.5, 0.8, 1.2], w: [1]}
            {{Computed.Model}}
            metrics:
              - jobs_pmf: [0, 1]
              - joint_pmf: [[0, 0], [0, 1], [0, 2], [1, 0], [1, 1], [1, 2], [2, 0], [2, 1], [2, 2]]
            """,
        ["simulated"] = $$"""
            sweep: {load: [0.3, 0.5, 0.7], w: [3]}
            {{Computed.Model}}
            methods: [simulation, heavy_traffic]
            simulation: {precision: 0.1}
            """,
        ["markup"] = """
            name: "</title><b>x"
            sweep:
              load: [0.5, 0.7, 0.9]
              "<i>größe</i>.x":
                "</script><script>document.title='run'</script>": 1
                "<b>bold</b>, \"quoted\"": 2
                "<a href='x.html'>link</a>": 3
                "%{x} &lt; &x; $1$ <!--": 4
            model:
              type: dps
              load: load
              classes:
                - {name: "<b>web</b>", share: 1, size: {law: exponential, mean: 2}}
                - {name: "%{y}<br>", share: 1, weight: 4, size: {law: exponential, mean: 1}}
            methods: [exact, heavy_traffic]
            """,
    };

    public static Campaigns.ResultSet Compute(string name) => name switch
    {
        "no rows" => Computed.Of(Texts["grid"], mostPoints: 0),
        "unfinished" => Computed.Of(Texts["grid"], mostPoints: 7),
        _ => Computed.Of(Texts[name]),
    };

    public static TheoryData<string> All() => [.. Texts.Keys, "no rows", "unfinished"];
}
