namespace DpsCluster.Queueing.Exact;

/// <summary>
/// Counts the work on one value, in steps of one phase in one lane, so that it stops at the same point on every machine.
/// </summary>
internal sealed class Budget(double most, CancellationToken cancel)
{
    public double Spent { get; private set; }

    public void Spend(double work)
    {
        cancel.ThrowIfCancellationRequested();
        if ((Spent += work) > most)
        {
            throw new BudgetException();
        }
    }
}

/// <summary>The work on a value has passed its cap, or can never end.</summary>
internal sealed class BudgetException : Exception;
