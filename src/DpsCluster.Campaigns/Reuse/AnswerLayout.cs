using System.Collections.Immutable;
using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>
/// How the answers of an earlier campaign are filed for reuse. If it asked the same queries everywhere, a model has one
/// record; if an <c>at</c> moved with an axis, a model has one record for each query.
/// </summary>
internal sealed class AnswerLayout
{
    private readonly ImmutableArray<Method> _methods;
    private readonly Query[]? _fixedQueries;
    private readonly Dictionary<Query, int> _places = [];

    /// <param name="reusable">Its methods whose revision is still the present one.</param>
    public AnswerLayout(Campaign earlier, ImmutableArray<Method> reusable)
    {
        _methods = reusable;
        var probe = new PointResult(earlier);
        probe.MoveTo(0);
        var queries = probe.Queries();
        _fixedQueries = ReferenceEquals(queries, probe.Queries()) ? queries : null;
        var fingerprint = new Fingerprint().Add(string.Join(' ', reusable.Select(method => method.Name)));
        for (int i = 0; i < _fixedQueries?.Length; i++)
        {
            _places[queries[i]] = i;
            queries[i].AddTo(fingerprint);
        }

        Identity = fingerprint.Value;
    }

    /// <summary>Layouts of one identity share their records.</summary>
    public UInt128 Identity { get; }

    public void Add(PointResult point, UInt128 model, Query[] queries, RecordIndex index, CellWriter cells)
    {
        int together = _fixedQueries?.Length ?? 1;
        for (int first = 0; first < queries.Length; first += together)
        {
            cells.Clear();
            foreach (var method in _methods)
            {
                foreach (var answer in point.AnswersOf(point.Campaign.Methods.IndexOf(method)).Slice(first, together))
                {
                    cells.Write(answer);
                }
            }

            index.Add(KeyOf(model, queries[first]), cells.Written);
        }
    }

    /// <summary>Copies into a point of the present campaign the answers filed for its model. False if the model is new.</summary>
    public bool Fill(PointResult point, UInt128 model, Query[] queries, RecordIndex index)
    {
        bool found = false;
        Answer[]? record = null;
        int together = _fixedQueries?.Length ?? 1;
        for (int query = 0; query < queries.Length; query++)
        {
            if (query == 0 || _fixedQueries is null)
            {
                record = Find(KeyOf(model, queries[query]), _methods.Length * together, index);
                found |= record is not null;
            }

            int place = _fixedQueries is null ? 0 : _places.GetValueOrDefault(queries[query], -1);
            for (int i = 0; i < _methods.Length && record is not null && place >= 0; i++)
            {
                if (point.Campaign.Methods.IndexOf(_methods[i]) is >= 0 and var method)
                {
                    point.AnswersOf(method)[query] = record[i * together + place];
                }
            }
        }

        return found;
    }

    private static Answer[]? Find(UInt128 key, int count, RecordIndex index)
    {
        if (!index.TryFind(key, out var bytes))
        {
            return null;
        }

        var cells = new CellReader(bytes);
        var answers = new Answer[count];
        for (int i = 0; i < count; i++)
        {
            answers[i] = cells.ReadAnswer();
        }

        return answers;
    }

    private UInt128 KeyOf(UInt128 model, Query query)
    {
        if (_fixedQueries is not null)
        {
            return model ^ Identity;
        }

        var fingerprint = new Fingerprint().AddKey(model).AddKey(Identity);
        query.AddTo(fingerprint);
        return fingerprint.Value;
    }
}
