using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RkFw;

/// <summary>x as a convex combination of atoms. Dropped atoms' buffers are reused, so only growth allocates.</summary>
internal sealed class ActiveSet
{
    private readonly List<Atom> _atoms = [];
    private readonly int _dimension;
    private double[] _weights = [];
    private int[] _hashes = [],
        _kept = [];

    /// <param name="start">x.</param>
    /// <param name="adopts">Whether nothing else holds its atoms, so that they need no copy.</param>
    public ActiveSet(Mixture start, bool adopts = false)
    {
        _dimension = start.Dimension;
        if (adopts)
            _atoms.AddRange(start.Atoms);
        for (int i = 0; i < start.Atoms.Length; i++)
        {
            Append(start.Atoms[i]);
            Weights[i] = start.Weights[i];
        }
    }

    public int Count { get; private set; }

    public ReadOnlySpan<Atom> Atoms => CollectionsMarshal.AsSpan(_atoms)[..Count];

    public Span<double> Weights => _weights.AsSpan(0, Count);

    /// <summary>The index of the atom, which joins with weight 0 if it is new.</summary>
    public int Include(Atom atom)
    {
        int hash = atom.ContentHash();
        for (int i = 0; i < Count; i++)
        {
            if (_hashes[i] == hash && _atoms[i].SameAs(atom))
                return i;
        }

        Append(atom);
        return Count - 1;
    }

    /// <summary>Adds a copy of an atom that is known to be new, with weight 0.</summary>
    [MethodImpl(Simd.Hot)]
    public void Append(Atom atom)
    {
        if (Count == _atoms.Count)
            _atoms.Add(new(_dimension));
        _atoms[Count++].CopyFrom(atom);
        Vectors.Reserve(ref _kept, Count);
        Vectors.Reserve(ref _weights, Count)[^1] = 0;
        Vectors.Reserve(ref _hashes, Count)[^1] = atom.ContentHash();
    }

    /// <summary>Drops the atoms of weight 0 that are not spared, and returns the former indices of the rest.</summary>
    [MethodImpl(Simd.Hot)]
    public ReadOnlySpan<int> Prune(ReadOnlySpan<bool> spared = default)
    {
        var kept = _kept.AsSpan(0, Count);
        Count = 0;
        for (int i = 0; i < kept.Length; i++)
        {
            if (_weights[i] > 0 || (i < spared.Length && spared[i]))
            {
                (_atoms[Count], _atoms[i]) = (_atoms[i], _atoms[Count]);
                (_weights[Count], _hashes[Count], kept[Count]) = (_weights[i], _hashes[i], i);
                Count++;
            }
            else
            {
                _atoms[i].Clear();
            }
        }

        return kept[..Count];
    }

    /// <summary>slopeⱼ = gradient · atomⱼ.</summary>
    [MethodImpl(Simd.Hot)]
    public void Slopes(ReadOnlySpan<double> gradient, Span<double> slopes)
    {
        var atoms = Atoms;
        for (int j = 0; j < atoms.Length; j++)
            slopes[j] = atoms[j].Dot(gradient);
    }

    /// <summary>Puts another atom in the place of one.</summary>
    public void Replace(int index, Atom atom)
    {
        _atoms[index].CopyFrom(atom);
        _hashes[index] = atom.ContentHash();
    }

    /// <summary>A copy of the atoms that have weight.</summary>
    [MethodImpl(Simd.Hot)]
    public Mixture ToMixture()
    {
        var atoms = new Atom[Count];
        double[] weights = new double[Count];
        int used = 0;
        for (int i = 0; i < Count; i++)
        {
            if (_weights[i] > 0)
                (atoms[used], weights[used++]) = (_atoms[i].Copy(), _weights[i]);
        }

        return new(atoms[..used], weights[..used]);
    }
}
