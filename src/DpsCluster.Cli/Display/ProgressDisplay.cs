using System.Collections.Concurrent;
using System.Collections.Immutable;
using System.Diagnostics;
using DpsCluster.Actors;
using DpsCluster.Campaigns;
using Spectre.Console;
using Spectre.Console.Rendering;

namespace DpsCluster.Cli;

/// <summary>Shows a run as it goes: a live bar on a terminal, a plain line now and then in a file, and nothing if quiet.</summary>
internal sealed class ProgressDisplay(Campaign campaign, RunOptions options, bool quiet, Log log)
{
    private const int BarWidth = 24, MostNodes = 12;

    private readonly ConcurrentQueue<string> _notices = new();
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private RunView _view = RunView.Empty;
    private double _nextLine = 1;
    private string? _lastLine;

    public RunView View => Volatile.Read(ref _view);

    /// <summary>Takes an event, from any thread.</summary>
    public void Observe(RunEvent happened)
    {
        ImmutableInterlocked.Update(ref _view, view => view.After(happened));
        if (happened is Notice notice && !log.Record(notice) && !quiet)
        {
            _notices.Enqueue(notice.Text);
        }
        else if (happened is ResultsStored results)
        {
            log.Record(campaign, results.Stored);
        }
    }

    /// <summary>Runs work that calls its argument now and then to have the display refreshed.</summary>
    public T Show<T>(Func<Action?, T> work)
    {
        try
        {
            // A log's lines would tear the live bar.
            if (quiet || !Terminal.IsInteractive || log.Factory is not null)
            {
                return work(quiet ? null : SayProgress);
            }

            var console = Terminal.On(Console.Error, isTerminal: true);
            return console.Live(Text.Empty).AutoClear(true).Start(live => work(() =>
            {
                Drain(line => console.WriteLine(Terminal.Printable(line)));
                live.UpdateTarget(Draw());
            }));
        }
        finally
        {
            Drain(Terminal.Say);
        }
    }

    private void Drain(Action<string> write)
    {
        while (_notices.TryDequeue(out string? line))
        {
            write(line);
        }
    }

    /// <summary>Lines thin out from one a second to one a minute, and none repeats the last.</summary>
    private void SayProgress()
    {
        Drain(Terminal.Say);
        if (View.Progress is { } progress && Describe(progress) is var line
            && _clock.Elapsed.TotalSeconds >= _nextLine && line != _lastLine)
        {
            _lastLine = line;
            _nextLine = _clock.Elapsed.TotalSeconds + Math.Clamp(_clock.Elapsed.TotalSeconds / 4, 1, 60);
            Terminal.Say($"{campaign.Name}: {line}");
            Nodes(progress).ForEach(Terminal.Say);
        }
    }

    private IRenderable Draw()
    {
        if (View.Progress is not { } progress)
        {
            return new Text(Terminal.Printable($"{campaign.Name}: reading the store"));
        }

        int filled = (int)(BarWidth * progress.Totals.Fraction(progress.Partial));
        var bar = new Paragraph(Terminal.Printable($"{campaign.Name} "))
            .Append(new string('█', filled), new Style(Color.Teal))
            .Append($"{new string('░', BarWidth - filled)} {Describe(progress)}");
        return new Rows([bar, .. Nodes(progress).Select(line => new Text(Terminal.Printable(line)))]);
    }

    private string Describe(RunProgress progress)
    {
        double now = _clock.Elapsed.TotalSeconds, done = progress.Totals.Fraction(progress.Partial);
        string left = View.Present.IsEmpty ? now > 3 && options.Cores == 0 ? ", waiting for workers" : ""
            : progress.SecondsLeft is { } seconds ? $", {Terminal.Duration(seconds)} left"
            : "";
        var totals = progress.Totals;
        return $"{Math.Floor(100 * done)}%, {totals.Done:N0} of {Terminal.Count(totals.Points, "point")}, "
            + $"{Terminal.Count(totals.Outliers, "outlier")}{left}";
    }

    /// <summary>A line for each node at work, unless this process works alone.</summary>
    private List<string> Nodes(RunProgress progress)
    {
        var present = View.Present;
        if (present.Keys.All(name => name == CoordinatorHost.LocalNode))
        {
            return [];
        }

        var lines = present.OrderBy(node => node.Key, StringComparer.Ordinal).Take(MostNodes).Select(node =>
        {
            var work = progress.Nodes.GetValueOrDefault(node.Key);
            string cores = Terminal.Count(node.Value, "core");
            return $"  {node.Key}: {cores}, {Terminal.Count(work.Points, "point")}, {Terminal.Count(work.Slices, "slice")}";
        });
        return present.Count > MostNodes ? [.. lines, $"  and {present.Count - MostNodes} more: see dps status"] : [.. lines];
    }
}
