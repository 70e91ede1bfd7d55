namespace DpsCluster.Campaigns;

/// <summary>The parameters of a law at one point.</summary>
/// <param name="parameters">An <see cref="Expression"/> or a <see cref="Template{T}"/> for each key.</param>
internal readonly ref struct LawArguments(string[] keys, object[] parameters, ReadOnlySpan<double> coordinates)
{
    private readonly ReadOnlySpan<double> _coordinates = coordinates;

    public double this[int index] => ((Expression)parameters[index]).Evaluate(_coordinates);

    public int Count(int index, int most) => Whole.Between(keys[index], this[index], 1, most);

    public double[] List(int index) => Build<double[]>(index);

    public int[] Counts(int index, int most)
    {
        string name = $"one of {keys[index]}";
        return Array.ConvertAll(List(index), value => Whole.Between(name, value, 1, most));
    }

    public double[][] Rows(int index) => Build<double[][]>(index);

    /// <summary>These parameters and a mean of 1, for a form that has these keys.</summary>
    public LawArguments WithMeanOf1(string[] all)
    {
        int place = Array.IndexOf(all, "mean");
        return new(all, [.. parameters[..place], new Constant(1), .. parameters[place..]], _coordinates);
    }

    private T Build<T>(int index)
        where T : class => ((Template<T>)parameters[index]).Build(_coordinates);
}
