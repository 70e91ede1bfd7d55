namespace DpsCluster.Queueing.Exact;

/// <summary>A coarse chain whose states are boxes of a fine chain's states, small enough to eliminate at every cycle.</summary>
internal sealed class Lumping
{
    private readonly SparseChain _fine, _coarse;

    /// <summary>The box of each fine state.</summary>
    private readonly int[] _boxes;

    /// <summary>The coarse transition that each fine one adds to; −1 within a box.</summary>
    private readonly int[] _places;
    private readonly Elimination _elimination;

    private Lumping(SparseChain fine, int[] boxes, int count, int[] places)
    {
        (_fine, _boxes, _places) = (fine, boxes, places);
        _coarse = new SparseChain(count, fine.Transitions);
        int[] head = new int[count], next = new int[fine.States], place = new int[count];
        Array.Fill(head, -1);
        Array.Fill(place, -1);
        for (int state = fine.States - 1; state >= 0; state--)
        {
            (next[state], head[boxes[state]]) = (head[boxes[state]], state);
        }

        for (int box = 0; box < count; box++)
        {
            int start = _coarse.Transitions;
            for (int state = head[box]; state >= 0; state = next[state])
            {
                for (int e = fine.Start[state]; e < fine.Start[state + 1]; e++)
                {
                    int target = boxes[fine.Targets[e]];
                    if (target != box && place[target] < start)
                    {
                        place[target] = start;
                        _coarse.Add(target, 1);
                    }
                }
            }

            _coarse.EndState();
            for (int e = start; e < _coarse.Transitions; e++)
            {
                place[_coarse.Targets[e]] = e;
            }

            for (int state = head[box]; state >= 0; state = next[state])
            {
                for (int e = fine.Start[state]; e < fine.Start[state + 1]; e++)
                {
                    _places[e] = boxes[fine.Targets[e]] == box ? -1 : place[boxes[fine.Targets[e]]];
                }
            }
        }

        _elimination = new Elimination(_coarse);
    }

    /// <summary>
    /// Doubles the boxes along one phase at a time. It picks the phase whose count crosses a box soonest, since sweeps over
    /// the fine chain settle that one best; the slow counts of a stiff model stay resolved.
    /// </summary>
    public static Lumping Within(double work, SparseChain chain, StateSpace space, CancellationToken cancel)
    {
        double[] crossings = [.. space.Phases.Select(phase => phase.Flow)];
        int[] boxes = [.. Enumerable.Range(0, chain.States)], counts = new int[crossings.Length];
        int[] places = new int[chain.Transitions];
        double fineWork = new Elimination(chain).Work;
        while (true)
        {
            cancel.ThrowIfCancellationRequested();
            int phase = Array.IndexOf(crossings, crossings.Max());
            var halved = new StateSpace(space.Phases);
            int[] merged = new int[space.Count];
            bool isSpent = true;
            for (int state = 0; state < space.Count; state++)
            {
                space[state].CopyTo(counts);
                isSpent &= counts[phase] == 0;
                counts[phase] /= 2;
                merged[state] = halved.Add(counts);
            }

            crossings[phase] = isSpent ? -1 : crossings[phase] / 4;
            (space, boxes) = (halved, Array.ConvertAll(boxes, box => merged[box]));

            // The work falls no faster than the cube of the number of states, so most sizes need not be tried.
            if (space.Count == 1 || fineWork * Math.Pow((double)space.Count / chain.States, 3) <= work)
            {
                var lumping = new Lumping(chain, boxes, space.Count, places);
                if (space.Count == 1 || (lumping._elimination.Fits && lumping._elimination.Work <= work))
                {
                    return lumping;
                }
            }
        }
    }

    /// <summary>Gives each box the probability that balances the coarse chain, keeping the proportions within it.</summary>
    public void Rebalance(double[] probabilities, CancellationToken cancel)
    {
        double[] masses = new double[_coarse.States], rates = _coarse.Rates;
        for (int state = 0; state < probabilities.Length; state++)
        {
            masses[_boxes[state]] += probabilities[state];
        }

        Array.Clear(rates, 0, _coarse.Transitions);
        Array.Clear(_coarse.Leaks);
        for (int state = 0; state < probabilities.Length; state++)
        {
            double share = probabilities[state] /= masses[_boxes[state]];
            _coarse.Leaks[_boxes[state]] += share * _fine.Leaks[state];
            for (int e = _fine.Start[state], end = _fine.Start[state + 1]; e < end; e++)
            {
                if (_places[e] >= 0)
                {
                    rates[_places[e]] += share * _fine.Rates[e];
                }
            }
        }

        masses = _elimination.Solve(cancel);
        for (int state = 0; state < probabilities.Length; state++)
        {
            probabilities[state] *= masses[_boxes[state]];
        }
    }
}
