namespace DpsCluster.Queueing;

/// <summary>The law of a job's size B: the time it would take alone on the server. Immutable.</summary>
public abstract class SizeLaw
{
    /// <summary>Computed sizes or probabilities this close, relatively, are equal but for rounding: 0.3 / 3 is 0.1.</summary>
    private protected const double Rounding = 1e-12;

    private protected SizeLaw()
    {
    }

    /// <summary>E[B], finite and above 0.</summary>
    public abstract double Mean { get; }

    /// <summary>The α of a power tail, P(B &gt; x) ~ x^-α; infinite for a law that has every moment.</summary>
    internal virtual double TailIndex => double.PositiveInfinity;

    /// <summary>
    /// The α of P(0 &lt; B ≤ x) ~ x^α near 0, so that E[B^-s] is finite for s below α; infinite if that falls faster.
    /// </summary>
    internal double IndexAtZero => Density(1e-30 * Mean) is > 1e-290 and var density
        ? Math.Round(1 + Math.Log2(Density(2e-30 * Mean) / density), 6)
        : double.PositiveInfinity;

    /// <summary>The greatest size that it takes, or infinity.</summary>
    internal double Largest => Breakpoints is [.., var last] && Tail(last) == 0 ? last : double.PositiveInfinity;

    /// <summary>Whether B takes only some separate values.</summary>
    internal virtual bool IsDiscrete => Breakpoints is [.., var last] && Mass(last) > 0;

    /// <summary>Whether some single size has a probability above 0. The law may have a density as well.</summary>
    internal virtual bool HasAtoms => IsDiscrete;

    /// <summary>Whether B is exponential, however it was written (an Erlang law of one phase, say).</summary>
    internal virtual bool IsExponential => false;

    /// <summary>The law as a phase-type law, or null if it is not one.</summary>
    internal virtual PhaseType? Phases => null;

    /// <summary>The sizes, ascending, at which <see cref="Tail"/> jumps or has a corner.</summary>
    internal virtual ReadOnlySpan<double> Breakpoints => [];

    /// <summary>E[B^order]; infinite where the moment does not exist.</summary>
    /// <param name="order">1 or more.</param>
    public abstract double Moment(int order);

    /// <summary>P(B &gt; size), accurate relative to its own value far into the tail.</summary>
    /// <param name="size">0 or more.</param>
    public abstract double Tail(double size);

    /// <summary>The least x with P(B ≤ x) ≥ probability.</summary>
    /// <param name="probability">Strictly between 0 and 1.</param>
    public virtual double Quantile(double probability) => TailQuantile(1 - probability);

    /// <summary><see cref="Tail"/>, where a size that misses an atom or the largest size only by rounding reaches it.</summary>
    internal virtual double RoundedTail(double size) => IsAlwaysWithin(size) ? 0 : Tail(size);

    /// <summary><see cref="Quantile"/>, where a probability that passes a step only by rounding stays on it.</summary>
    internal virtual double RoundedQuantile(double probability) => Quantile(probability);

    /// <summary>Whether B never exceeds a size, but for rounding. That is not so of a tail that merely underflows.</summary>
    internal virtual bool IsAlwaysWithin(double size) =>
        Breakpoints is [.., var last] && last <= size * (1 + Rounding) && Tail(last) == 0;

    /// <summary>The least x with P(B &gt; x) ≤ tail, for a tail as small as 1e-300.</summary>
    internal abstract double TailQuantile(double tail);

    /// <summary>The density of B's continuous part.</summary>
    internal abstract double Density(double size);

    /// <summary>P(B = size).</summary>
    internal virtual double Mass(double size) => 0;

    /// <summary>E[(B − size)⁺], the integral of the tail beyond a size, accurate relative to its own value.</summary>
    internal abstract double Excess(double size);

    /// <summary>E[min(B, size)^order], which is finite for every law.</summary>
    internal abstract double LimitedMoment(int order, double size);

    /// <summary>Fills a block with independent sizes, allocating nothing.</summary>
    internal abstract void Draw(Variates source, Span<double> sizes);

    /// <summary>Adds the law's name and parameters, in constant time even for a long trace.</summary>
    internal abstract void AddTo(Fingerprint fingerprint);
}
