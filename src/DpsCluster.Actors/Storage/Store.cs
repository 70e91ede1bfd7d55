using Akka.Hosting;
using DpsCluster.Campaigns;
using Google.Protobuf;

namespace DpsCluster.Actors;

/// <summary>
/// Where journals live. Actors write them through Akka.Persistence. They are read here, directly, because Akka's
/// replay has no back-pressure and because looking at results should not need an actor system.
/// </summary>
internal abstract class Store : IDisposable
{
    /// <summary>What to call the store in messages. It holds no password.</summary>
    public abstract string Label { get; }

    /// <param name="location">A SQLite file, or a PostgreSQL URL or connection string.</param>
    public static Store Open(string location)
    {
        if (!PostgresUrl.Resembles(location))
        {
            return new SqliteStore(location);
        }

        return File.Exists(location)
            ? throw new InputException(
                "--store names both a database and a file here. Put ./ before it for the file, or rename the file")
            : new PostgresStore(PostgresUrl.Parse(location));
    }

    /// <summary>Points an actor system's journal at this store.</summary>
    public abstract void Configure(AkkaConfigurationBuilder akka);

    /// <summary>Makes the store ready for writing and locks a campaign. Null if another process holds it.</summary>
    public abstract ICampaignLock? TryLock(CampaignId campaign);

    public abstract bool IsLocked(CampaignId campaign);

    public abstract List<CampaignId> Campaigns();

    /// <summary>The number of a journal's last event; 0 if it has none.</summary>
    public abstract long LastSequence(string journal);

    /// <summary>A journal's events from one number to another, checked, and with none missing.</summary>
    public IEnumerable<(long Sequence, IMessage Event)> Read(string journal, long first, long last)
    {
        long expected = first;
        foreach (var (sequence, manifest, frame) in first <= last ? Rows(journal, first, last) : [])
        {
            if (sequence != expected)
            {
                break;
            }

            yield return (expected++, Unwrap(journal, sequence, manifest, frame));
        }

        if (expected <= last)
        {
            throw Damaged($"event {expected} of {journal} is missing");
        }
    }

    public T Load<T>(string journal, long sequence) => (T)Read(journal, sequence, sequence).First().Event;

    public RunException Damaged(string evidence) => new(
        $"the store {Label} is damaged: {evidence}. Restore it from a backup, or run the campaign again with another --store");

    /// <summary>Puts a failure of the database in the user's terms.</summary>
    public RunException Explain(Exception fault)
    {
        for (var cause = fault; cause is not null; cause = cause.InnerException)
        {
            if ((cause as RunException ?? Recognise(cause)) is { } explained)
            {
                return explained;
            }
        }

        return new RunException($"the store {Label} failed: {fault.GetBaseException().Message}");
    }

    /// <summary>Lets go of the store between readings, so that it can be finished, moved, replaced or failed over.</summary>
    public virtual void Disconnect()
    {
    }

    public abstract void Dispose();

    protected abstract IEnumerable<(long Sequence, string Manifest, byte[] Frame)> Rows(string journal, long first, long last);

    protected abstract RunException? Recognise(Exception fault);

    private IMessage Unwrap(string journal, long sequence, string manifest, byte[] frame)
    {
        try
        {
            return EventFrame.Unwrap(manifest, frame);
        }
        catch (InvalidDataException damage)
        {
            throw Damaged($"event {sequence} of {journal} {damage.Message}");
        }
        catch (Exception later) when (later is NotSupportedException or System.Runtime.Serialization.SerializationException)
        {
            throw new RunException(
                $"the store {Label} was written by a later version of dps ({later.Message}). Upgrade dps to open it");
        }
    }
}
