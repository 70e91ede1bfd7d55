using Akka.Hosting;
using Microsoft.Extensions.Logging;
using AkkaLevel = Akka.Event.LogLevel;

namespace DpsCluster.Actors;

/// <summary>Sends Akka's log to the process's own, at that log's level.</summary>
internal static class AkkaLog
{
    /// <param name="log">Null leaves the settings as they are.</param>
    public static AkkaConfigurationBuilder WithLog(this AkkaConfigurationBuilder akka, ILoggerFactory? log) => log is null
        ? akka
        : akka.AddHocon($"akka.stdout-logger-class = \"{typeof(Silent).FullName}, DpsCluster.Actors\"", HoconAddMode.Prepend)
            .ConfigureLoggers(loggers =>
            {
                loggers.LogLevel = LevelOf(log.CreateLogger(ActorHost.SystemName));
                loggers.ClearLoggers().AddLoggerFactory(log);
            });

    private static AkkaLevel LevelOf(ILogger logger) =>
        logger.IsEnabled(LogLevel.Debug) ? AkkaLevel.DebugLevel
        : logger.IsEnabled(LogLevel.Information) ? AkkaLevel.InfoLevel
        : logger.IsEnabled(LogLevel.Warning) ? AkkaLevel.WarningLevel
        : AkkaLevel.ErrorLevel;

    /// <summary>A system that is ending would write to the console, past the log's format and its masking of passwords.</summary>
    internal sealed class Silent : Akka.Event.MinimalLogger
    {
        protected override void Log(object message)
        {
        }
    }
}
