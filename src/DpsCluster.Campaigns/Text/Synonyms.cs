namespace DpsCluster.Campaigns;

/// <summary>What other tools and trades call the things that a campaign has its own words for.</summary>
internal static class Synonyms
{
    private const string ByClass = " With 'discipline: gps' in the model, weights divide the server among classes as cgroups do.";

    /// <summary>Where a word has several meanings, the first that is among the choices counts.</summary>
    private static readonly (string Meant, string Words, string Advice)[] Table =
    [
        ("weight", "shares cpu_shares cpu_share cpu.shares cpushares cpu_weight cpu.weight cpu_request cpu_requests", ByClass),
        ("weight", "priority prio", " With 'discipline: priority' in the model, the largest weight goes first."),
        ("weight", "nice niceness", " Each step down in nice makes a weight about 1.25 times as large."),
        ("servers", "cores core cpus cpu vcpus processors num_cores num_servers", ""),
        ("concurrency", "threads max_threads pool_size max_concurrency mpl", ""),
        ("limit", "capacity buffer queue_size queue_limit max_queue", " It counts the jobs in service too."),
        ("discipline", "scheduler scheduling policy", ""),
        ("rate", "lambda arrival_rate rps qps", ""),
        ("load", "rho utilization utilisation", ""),
        ("size", "service service_time demand work", ""),
        ("users", "clients vus population", ""),
        ("think", "think_time", ""),
        ("classes", "tenants", ""),
        ("law", "distribution dist", ""),
        ("mean", "average avg", ""),
        ("sd", "std stdev stddev", ""),
        ("minimize", "minimise min", ""),
        ("maximize", "maximise max", ""),
        ("subject_to", "constraints constraint", ""),
        ("mean_sojourn", "latency mean_latency avg_latency response_time mean_response_time delay mean_delay sojourn", ""),
        ("sojourn_quantile", "percentile percentiles quantile quantiles median tail_latency latency_percentile p99_latency "
            + "latency_p99", " p50, p99 and the like are short for it."),
        ("mean_jobs", "queue_length mean_queue_length occupancy", " It counts the jobs in service too."),
        ("blocking", "loss drops drop_rate loss_rate rejections", ""),
        ("throughput", "goodput rps qps", ""),
        ("mean_slowdown", "slowdown stretch", ""),
        ("deterministic", "constant fixed", ""),
        ("fixed", "constant deterministic", ""),
        ("dps", "ps processor_sharing round_robin rr", ""),
        ("gps", "wfq cgroup cgroups", ""),
        ("las", "fb mlfq", ""),
    ];

    /// <summary>The choice that a word means, with any advice on using it; null if it means none of them.</summary>
    public static (string Meant, string Advice)? Among(string word, IReadOnlyList<string> choices)
    {
        string normal = Spelling.Normalise(word);
        return Array.Find(Table, row => choices.Contains(row.Meant) && row.Words.Split(' ').Contains(normal))
            is ({ } meant, _, var advice) ? (meant, advice) : null;
    }
}
