using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>Fills in entries of one product Aᵀr as they are asked for, each from its own column and only once.</summary>
internal sealed class ExactEntries(Features features)
{
    /// <summary>A list of columns takes several words for each, so a long one is worked off in parts of this length.</summary>
    private const int LongestList = 4096;

    private readonly ColumnList _list = features.Matrix.NewColumnList() ?? throw new ArgumentException("The columns are not contiguous.");
    private readonly bool[] _isMissing = new bool[features.Outputs * features.Count];

    public bool Has(int entry) => !_isMissing[entry];

    /// <summary>Begins a product with another r.</summary>
    public void Forget() => Array.Fill(_isMissing, true);

    /// <summary>Writes those of these entries that are missing. They are read fastest in rising order.</summary>
    [MethodImpl(Sweep.Hot)]
    public void Write(ReadOnlySpan<int> entries, ReadOnlySpan<double> r, Span<double> product)
    {
        int rows = features.Matrix.Rows;
        for (int k = 0; k < features.Outputs; k++)
        {
            var output = r.Slice(k * rows, rows);
            foreach (int entry in entries)
            {
                int j = entry - k * features.Count;
                if ((uint)j >= (uint)features.Count || Has(entry))
                    continue;

                _isMissing[entry] = false;
                if (features.CopyOf(j) is { } copy)
                {
                    product[entry] = features.Scale(j) * Vectors.Dot(copy, output);
                    continue;
                }

                int column = features.ColumnOf(j);
                product[entry] = 0;
                _list.Append(new(entry, features.Scale(j), features.Matrix.Column(column) ?? default, column));
                if (_list.Count == LongestList)
                    Flush(output, product);
            }

            Flush(output, product);
        }
    }

    /// <summary>Writes all that are missing.</summary>
    public void WriteRest(ReadOnlySpan<double> r, Span<double> product)
    {
        if (_isMissing.Contains(true))
            Write([.. Enumerable.Range(0, _isMissing.Length)], r, product);
    }

    /// <summary>Writes all, in one pass.</summary>
    public void WriteAll(ReadOnlySpan<double> r, Span<double> product)
    {
        features.MultiplyTransposed(r, product);
        Array.Clear(_isMissing);
    }

    private void Flush(ReadOnlySpan<double> r, Span<double> product)
    {
        _list.AddDots(r, product);
        _list.Clear();
    }
}
