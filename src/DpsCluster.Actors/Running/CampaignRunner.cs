using Akka.Actor;
using DpsCluster.Campaigns;
using Microsoft.Extensions.Logging;

namespace DpsCluster.Actors;

/// <summary>
/// Takes a campaign to its end on a store: the one engine behind <c>run</c>, <c>resume</c> and <c>solve</c>. If the
/// database goes away it waits, and then starts again from what the store holds, exactly as a resume would.
/// </summary>
internal sealed class CampaignRunner
{
    private static readonly TimeSpan Poll = TimeSpan.FromSeconds(1), StopGrace = TimeSpan.FromMilliseconds(700);

    /// <summary><c>status</c> holds a lock for an instant to test it, and a killed process takes a moment to let go.</summary>
    private static readonly TimeSpan LockTimeout = TimeSpan.FromSeconds(1);

    private readonly Store _store;
    private readonly Campaign _campaign;
    private readonly RunOptions _options;
    private readonly Action<RunEvent> _observe;
    private readonly CampaignId _id;
    private readonly CampaignText _text;
    private readonly RunStarted _run;
    private Task<CoordinatorHost>? _host;

    /// <summary>The session of the run that the store named last when it was read; ours from our first write.</summary>
    private ulong? _predecessor;
    private bool _paused;
    private int _triesWhilePaused;

    private CampaignRunner(Store store, Campaign campaign, RunOptions options, Action<RunEvent> observe)
    {
        (_store, _campaign, _options, _observe) = (store, campaign, options, observe);
        _id = CampaignId.Of(campaign.Name);
        _text = CampaignText.Of(campaign.Source);
        _run = RunStarted.Of(campaign, _text);
    }

    /// <param name="observe">Told what happens, on any thread.</param>
    /// <exception cref="OperationCanceledException">It was stopped; what had arrived is stored.</exception>
    public static async Task<ResultSet> RunAsync(
        Store store, Campaign campaign, RunOptions options, Action<RunEvent> observe, CancellationToken stop)
    {
        var runner = new CampaignRunner(store, campaign, options, observe);
        ResultSet? results = null;
        try
        {
            return results = await runner.RunWithRetryAsync(stop);
        }
        finally
        {
            if (runner._host is { IsCompletedSuccessfully: true } host)
            {
                await host.Result.CloseAsync(finished: results is not null);
            }
        }
    }

    private async Task<ResultSet> RunWithRetryAsync(CancellationToken stop)
    {
        while (true)
        {
            try
            {
                using var held = await LockAsync(stop);
                return await AttemptAsync(held, stop);
            }
            catch (RunException outage) when (outage.IsTransient && _predecessor is not null)
            {
                if (!_paused)
                {
                    (_paused, _triesWhilePaused) = (true, 0);
                    _observe(new Notice($"paused: {outage.Message}", LogLevel.Warning));
                }
                else
                {
                    // A long outage must not fill the log.
                    var level = int.IsPow2(++_triesWhilePaused) ? LogLevel.Information : LogLevel.Debug;
                    _observe(new Notice($"retry {_triesWhilePaused} failed: {outage.Message}", level) { LogOnly = true });
                }

                await Task.Delay(Poll, stop);
            }
        }
    }

    private async Task<ICampaignLock> LockAsync(CancellationToken stop)
    {
        for (var waited = TimeSpan.Zero; waited < LockTimeout; waited += LockTimeout / 10)
        {
            if (_store.TryLock(_id) is { } held)
            {
                return held;
            }

            await Task.Delay(LockTimeout / 10, stop);
        }

        // After an outage the holder may be our own dead session, which the server will drop.
        if (_paused)
        {
            ReadStore();
        }

        throw new RunException(
            $"the campaign '{_campaign.Name}' is already running on {_store.Label}. Wait for that run, or stop it first")
        {
            IsTransient = _paused,
        };
    }

    private StoredCampaign ReadStore()
    {
        var stored = new StoredCampaign(_store, _id);
        ulong last = stored.History.Latest?.Session ?? 0;
        if (_predecessor is { } expected && last != expected && last != _run.Session)
        {
            throw new RunException(
                $"another coordinator took over '{_campaign.Name}' while this one was cut off from {_store.Label}");
        }

        _predecessor = last;
        return stored;
    }

    private async Task<ResultSet> AttemptAsync(ICampaignLock held, CancellationToken stop)
    {
        var stored = ReadStore();
        bool isLatest = stored.History.Latest?.Revision == _run.Revision;
        if (isLatest)
        {
            _observe(new CampaignStored());
        }
        else
        {
            // There is work for certain, so the actors start while the results are read.
            _ = StartHost();
        }

        var state = stored.ReadState(_run, stop);
        _observe(RunProgress.Of(state));
        if (_paused)
        {
            _paused = false;
            _observe(new Notice("the database is back; carrying on"));
        }

        bool retries = state.Ledger.Unsettled.Any() && stored.History.Latest?.Session != _run.Session;
        if (!state.Ledger.IsComplete || retries || !isLatest)
        {
            var host = StartHost();
            using var reuse = stored.IndexForReuse(_campaign, _run, state, stop);
            var attempt = new Attempt(_store, stored, _campaign, _text, _run, state, reuse);
            await CoordinateAsync(await host.WaitAsync(stop), attempt, held, stop);
        }

        return stored.Results(_campaign, _run, state);
    }

    private Task<CoordinatorHost> StartHost() =>
        _host ??= Task.Run(() => CoordinatorHost.OpenAsync(_store, _campaign, _text, _options, _observe), CancellationToken.None);

    private static async Task CoordinateAsync(CoordinatorHost host, Attempt attempt, ICampaignLock held, CancellationToken stop)
    {
        var coordinator = host.System.ActorOf(Props.Create(() => new Coordinator(attempt, host.Gateway)));
        var (ended, stopped) = (attempt.Ended.Task, coordinator.WatchAsync(CancellationToken.None));
        try
        {
            while (await Task.WhenAny(ended, stopped, host.Broken, Task.Delay(Poll, stop)) != ended)
            {
                if (stop.IsCancellationRequested)
                {
                    coordinator.Tell(new StopRun());
                    await Task.WhenAny(ended, Task.Delay(StopGrace, CancellationToken.None));
                    stop.ThrowIfCancellationRequested();
                }

                if ((stopped.IsCompleted || host.Broken.IsCompleted) && !ended.IsCompleted)
                {
                    throw host.Broken.Exception?.InnerException
                        ?? new RunException(
                            "an actor stopped unexpectedly. Check any --config file; --log-level warning shows the cause");
                }

                held.Verify();
            }

            await ended;
        }
        finally
        {
            // The next attempt, or the export, must not meet this one's actors.
            host.System.Stop(coordinator);
            await Task.WhenAny(stopped, Task.Delay(Timeout.Infinite, stop));
            await host.FlushEventsAsync(stop.IsCancellationRequested ? StopGrace / 7 : 10 * Poll);
        }
    }
}
