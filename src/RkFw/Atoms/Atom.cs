using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace RkFw;

/// <summary>
/// A point that an oracle returns. Write a sparse one with <see cref="Add"/>, and a dense one through <see cref="AsDense"/>.
/// </summary>
public sealed class Atom
{
    private int[] _indices = [];
    private double[] _values = [],
        _spare = [];
    private int _count;
    private Workspace? _workspace;

    /// <summary>Creates the zero vector.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="dimension"/> is not positive.</exception>
    public Atom(int dimension) => Dimension = Require.AtLeast(dimension, 1);

    internal Atom(int dimension, Workspace workspace) => (Dimension, _workspace) = (dimension, workspace);

    /// <summary>The length of the vector.</summary>
    public int Dimension { get; }

    /// <summary>For an inexact oracle, by how much gradient · s may exceed the least value. The solver adds it to the gap.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The value is negative or not finite.</exception>
    public double Slack
    {
        get;
        set => field = Require.NonNegative(value, nameof(Slack));
    }

    /// <summary>Under a penalty, its value at this atom.</summary>
    internal double Cost { get; set; }

    /// <summary>Whether only the <see cref="Workspace.Extent"/> kept the oracle from going further.</summary>
    internal bool IsAtExtent { get; set; }

    internal bool IsDense { get; private set; }

    internal bool IsZero => _count == 0 && RankOne is null;

    /// <summary>The coordinate of a one-hot atom, or −1.</summary>
    internal int Axis => _count == 1 ? IndexAt(0) : -1;

    /// <summary>The indices of a sparse atom's <see cref="Values"/>.</summary>
    internal ReadOnlySpan<int> Indices => IsDense ? [] : _indices.AsSpan(0, _count);

    internal ReadOnlySpan<double> Values => _values.AsSpan(0, _count);

    /// <summary>The factors that stand in for the values, in matrix completion and where a method works on factors.</summary>
    internal RankOne? RankOne { get; set; }

    internal Workspace Workspace => _workspace ??= new();

    /// <summary>Adds to one entry.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="index"/> is outside the vector.</exception>
    public void Add(int index, double value)
    {
        if ((uint)index >= Dimension)
            throw new ArgumentOutOfRangeException(nameof(index), $"The oracle wrote entry {index} of an atom of dimension {Dimension}.");

        if (IsDense)
        {
            _values[index] += value;
        }
        else if (value != 0)
        {
            Vectors.Reserve(ref _indices, ++_count)[^1] = index;
            Vectors.Reserve(ref _values, _count)[^1] = value;
        }
    }

    /// <summary>All the entries, to read or to write in place.</summary>
    public Span<double> AsDense()
    {
        if (!IsDense)
        {
            if (IsZero)
            {
                Vectors.Reserve(ref _values, Dimension).Clear();
            }
            else
            {
                // The two buffers take turns, so that an atom that is used again allocates nothing.
                Vectors.Reserve(ref _spare, Dimension).Clear();
                AddTo(_spare.AsSpan(0, Dimension), 1);
                (_values, _spare) = (_spare, _values);
            }
            (IsDense, _count, RankOne) = (true, Dimension, null);
        }

        return _values.AsSpan(0, Dimension);
    }

    /// <summary>A copy of all the entries.</summary>
    public double[] ToArray()
    {
        var dense = new double[Dimension];
        AddTo(dense, 1);
        return dense;
    }

    /// <summary>The sparse atom with these entries.</summary>
    internal static Atom Of(ReadOnlySpan<double> entries)
    {
        var atom = new Atom(entries.Length);
        for (int j = 0; j < entries.Length; j++)
            atom.Add(j, entries[j]);
        return atom;
    }

    internal Atom Copy()
    {
        var copy = new Atom(Dimension);
        copy.CopyFrom(this);
        return copy;
    }

    /// <summary>The coordinate of one of the <see cref="Values"/>.</summary>
    internal int IndexAt(int entry) => IsDense ? entry : _indices[entry];

    internal void Clear() => (_count, IsDense, RankOne, Slack, Cost, IsAtExtent) = (0, false, null, 0, 0, false);

    internal void CopyFrom(Atom other)
    {
        // Even the origin gets room for one entry, as an active set may reuse it for a one-hot atom.
        other.Indices.CopyTo(Vectors.Reserve(ref _indices, Math.Max(1, other.Indices.Length)));
        other.Values.CopyTo(Vectors.Reserve(ref _values, Math.Max(1, other._count)));
        (_count, IsDense, RankOne) = (other._count, other.IsDense, other.RankOne);
    }

    internal bool SameAs(Atom other) =>
        RankOne == other.RankOne && Indices.SequenceEqual(other.Indices) && Values.SequenceEqual(other.Values);

    internal int ContentHash()
    {
        var hash = default(HashCode);
        hash.Add(RankOne);
        hash.AddBytes(MemoryMarshal.AsBytes(Indices));
        hash.AddBytes(MemoryMarshal.AsBytes(Values));
        return hash.ToHashCode();
    }

    internal double Dot(ReadOnlySpan<double> vector)
    {
        if (IsDense)
            return Vectors.Dot(Values, vector);

        double sum = RankOne?.Dot(vector) ?? 0;
        for (int e = 0; e < _count; e++)
            sum += _values[e] * vector[_indices[e]];
        return sum;
    }

    internal void AddTo(Span<double> vector, double weight)
    {
        if (IsDense)
        {
            Vectors.AddScaled(vector, weight, Values);
            return;
        }

        RankOne?.AddTo(vector, weight);
        for (int e = 0; e < _count; e++)
            vector[_indices[e]] += weight * _values[e];
    }

    /// <summary>Writes the row-major matrix scale × left rightᵀ.</summary>
    internal void SetOuterProduct(double scale, ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        if (_values.Length < Dimension)
            _values = GC.AllocateUninitializedArray<double>(Dimension);
        for (int i = 0; i < left.Length; i++)
            TensorPrimitives.Multiply(right, scale * left[i], _values.AsSpan(i * right.Length, right.Length));
        (IsDense, _count) = (true, Dimension);
    }
}
