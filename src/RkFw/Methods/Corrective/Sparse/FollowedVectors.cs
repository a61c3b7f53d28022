using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RkFw;

/// <summary>
/// Null vectors that have each taken a variable off a face. Gaussian elimination with them turns a further null vector of that face into
/// one that leaves those variables alone, which saves a new factor.
/// </summary>
internal sealed class FollowedVectors(int size)
{
    private readonly List<(int Stopper, double Pivot, int Start, int End)> _vectors = [];
    private readonly List<int> _places = [];
    private readonly List<double> _entries = [];
    private readonly double[] _dense = new double[size];
    private readonly bool[] _isListed = new bool[size];

    public void Clear()
    {
        _vectors.Clear();
        _places.Clear();
        _entries.Clear();
    }

    public void Add(ReadOnlySpan<int> places, ReadOnlySpan<double> entries, int stopper, double pivot)
    {
        _vectors.Add((stopper, pivot, _places.Count, _places.Count + places.Length));
        _places.AddRange(places);
        _entries.AddRange(entries);
    }

    /// <summary>Rewrites a sparse vector of so many entries so that it has none at any stopper, and returns how many it then has.</summary>
    [MethodImpl(Simd.Hot)]
    public int Reduce(Span<int> places, Span<double> entries, int count)
    {
        if (_vectors.Count == 0)
            return count;

        for (int e = 0; e < count; e++)
            (_dense[places[e]], _isListed[places[e]]) = (entries[e], true);
        foreach (var (stopper, pivot, start, end) in CollectionsMarshal.AsSpan(_vectors))
        {
            if (_dense[stopper] == 0)
                continue;

            double multiple = _dense[stopper] / pivot;
            for (int e = start; e < end; e++)
            {
                int k = _places[e];
                _dense[k] -= multiple * _entries[e];
                if (!_isListed[k])
                    (places[count++], _isListed[k]) = (k, true);
            }

            _dense[stopper] = 0;
        }

        int kept = 0;
        foreach (int k in places[..count])
        {
            if (_dense[k] != 0)
                (places[kept], entries[kept++]) = (k, _dense[k]);
            (_dense[k], _isListed[k]) = (0, false);
        }

        return kept;
    }
}
