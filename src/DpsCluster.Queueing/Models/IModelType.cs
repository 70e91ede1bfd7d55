namespace DpsCluster.Queueing;

/// <summary>A concrete type of model, which a formula may declare. <see cref="QueueModel"/> itself is not one.</summary>
internal interface IModelType
{
    /// <summary>The plural that the note "this is for …" gives for it.</summary>
    static abstract string Description { get; }
}
