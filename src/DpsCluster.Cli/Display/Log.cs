using System.Text.RegularExpressions;
using DpsCluster.Actors;
using Microsoft.Extensions.Logging;

namespace DpsCluster.Cli;

/// <summary>The log of <c>--log-level</c>: one line an entry on standard error, with its time, and with no password.</summary>
internal sealed partial class Log : ILoggerProvider
{
    public const string Levels = "off, error, warning, info or debug";

    private readonly Lock _writing = new();
    private LogLevel _least;

    public Log(LogLevel least) => (_least, Factory) = (least, least == LogLevel.None ? null : new LoggerFactory([this]));

    /// <summary>What libraries log to; null if there is no log.</summary>
    public ILoggerFactory? Factory { get; }

    /// <summary>Null if the text names no level.</summary>
    public static LogLevel? Parse(string text) => text.ToLowerInvariant() switch
    {
        "off" or "none" => LogLevel.None,
        "error" => LogLevel.Error,
        "warning" or "warn" => LogLevel.Warning,
        "info" or "information" => LogLevel.Information,
        "debug" => LogLevel.Debug,
        _ => null,
    };

    public bool Takes(LogLevel level) => level >= _least && level != LogLevel.None;

    public void Write(LogLevel level, string text, string source = "dps")
    {
        string name = level switch
        {
            <= LogLevel.Debug => "debug",
            LogLevel.Information => "info",
            LogLevel.Warning => "warning",
            _ => "error",
        };
        lock (_writing)
        {
            if (Takes(level))
            {
                // Akka puts some exceptions into a message's text, frames and all.
                var lines = Terminal.WithoutPasswords(text).Split('\n', StringSplitOptions.RemoveEmptyEntries)
                    .Where(part => Terminal.ShowsStackTraces || !part.StartsWith("   at ", StringComparison.Ordinal));
                string line = string.Join(" | ", lines.Select(part => part.Trim()));
                Terminal.Say($"{DateTime.UtcNow:yyyy-MM-dd'T'HH:mm:ss.fff'Z'} {name} {source}: {line}");
            }
        }
    }

    public ILogger CreateLogger(string categoryName) =>
        new Library(this, categoryName.StartsWith("Akka", StringComparison.Ordinal) ? "akka" : "http");

    /// <summary>Ends the log, so that nothing follows a command's last line.</summary>
    public void Dispose()
    {
        lock (_writing)
        {
            _least = LogLevel.None;
        }
    }

    /// <summary>Its own level, time and thread.</summary>
    [GeneratedRegex(@"^\[[A-Z]+\]\[[^\]]*\]\[Thread \d+\]")]
    private static partial Regex AkkaPrefix();

    private sealed class Library(Log log, string source) : ILogger
    {
        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => log.Takes(logLevel);

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
        {
            string? cause = Terminal.ShowsStackTraces ? exception?.ToString() : exception?.GetBaseException().Message;
            string text = AkkaPrefix().Replace(formatter(state, exception), "");

            // Akka takes every worker's probe for a node that has failed.
            var level = Probe.IsNamedIn(text) ? LogLevel.Debug : logLevel;
            log.Write(level, cause is null || text.Contains(cause, StringComparison.Ordinal) ? text : $"{text}: {cause}", source);
        }
    }
}
