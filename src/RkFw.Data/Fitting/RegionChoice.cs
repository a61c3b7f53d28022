using System.Globalization;

namespace RkFw.Data;

/// <summary>Turns the options' region, limits and penalty factors, which name columns, into regions for the entries of x.</summary>
internal sealed class RegionChoice
{
    private readonly Dataset _data;
    private readonly FitOptions _options;
    private readonly Features _features;

    /// <summary>For each column of the matrix; null if no option sets any.</summary>
    private readonly double[]? _factors;

    public RegionChoice(Dataset data, FitOptions options, Features features)
    {
        (_data, _options, _features) = (data, options, features);
        _factors = options.PenaltyFactor.Count == 0 ? null : ByColumn(options.PenaltyFactor, Setting.PenaltyFactor, otherwise: 1);
        if (options.PenaltyFactor.FirstOrDefault(entry => !(entry.Value > 0 && double.IsFinite(entry.Value))).Key is { } name)
        {
            throw TableException.OfSetting(
                $"{Setting.PenaltyFactor} of {Words.Quote(name)} must be positive. For no penalty, use {Setting.Free}."
            );
        }
        Limits = options.Lower.Count + options.Upper.Count == 0 ? null : CheckedLimits();
    }

    /// <summary>The limits of each column of the matrix, in the table's units; null if there are none.</summary>
    public Bounds? Limits { get; }

    /// <summary>Whether every column of the matrix is treated alike in a 1-norm.</summary>
    public bool IsPlainLasso => _options.Region == RegionKind.L1 && Limits is null && _factors is null;

    public IRegion Ball(double radius) =>
        _options.Region switch
        {
            RegionKind.Simplex => new Simplex(radius),
            RegionKind.L2 => new LpBall(2, radius),
            RegionKind.Group => new GroupNormBall(ByEntry(ColumnInTable), radius, GroupWeights()),
            RegionKind.NonNegative when Limits is null => _factors is null
                ? new NonNegativeL1Ball(radius)
                : new(radius, ByEntry(j => _factors[j])),
            _ => LimitedBall(radius),
        };

    public IRegion Penalty(double lambda) =>
        _options.Region == RegionKind.Group
            ? new GroupPenalty(ByEntry(ColumnInTable), lambda, GroupWeights())
            : new L1Penalty(lambda, LimitedBall(1));

    private L1Ball LimitedBall(double radius)
    {
        var bounds = Limits is not null
            ? new Bounds(ByEntry(j => Limits.Lower[j]), ByEntry(j => Limits.Upper[j])) { AreInDataUnits = true }
            : null;
        if (_options.Region == RegionKind.NonNegative)
            bounds ??= Box.NonNegative(_features.Count * _features.Outputs).Bounds;
        return new(
            new Axes(Require.Size(radius), _factors is null ? null : ByEntry(j => _factors[j]), Signed: true, HasOrigin: true)
            {
                Bounds = bounds,
            }
        );
    }

    private int ColumnInTable(int column) => _data.Features[column].Index;

    private double[] GroupWeights() =>
        [
            .. Enumerable
                .Range(0, _features.Count)
                .Select(_features.ColumnOf)
                .GroupBy(ColumnInTable)
                .OrderBy(group => group.Key)
                .Select(group => Math.Sqrt(group.Count()) * (_factors?[group.First()] ?? 1)),
        ];

    /// <summary>Something of each entry of x, from its column of the matrix.</summary>
    private T[] ByEntry<T>(Func<int, T> ofColumn) =>
        [
            .. Enumerable
                .Range(0, _features.Count * _features.Outputs)
                .Select(entry => ofColumn(_features.ColumnOf(entry % _features.Count))),
        ];

    private Bounds CheckedLimits()
    {
        double floor = _options.Region == RegionKind.NonNegative ? 0 : double.NegativeInfinity;
        double[] lower = ByColumn(_options.Lower, Setting.Lower, floor),
            upper = ByColumn(_options.Upper, Setting.Upper, double.PositiveInfinity);
        for (int feature = 0; feature < _features.Count; feature++)
        {
            int j = _features.ColumnOf(feature);
            lower[j] = Math.Max(lower[j], floor);
            string name = Mention.Column(_data.Features[j].Title);
            if (!(lower[j] <= upper[j]) || double.IsPositiveInfinity(lower[j]) || double.IsNegativeInfinity(upper[j]))
            {
                throw TableException.OfSetting(
                    $"the lower limit of {name}, {Words.Number(lower[j], 15)}, leaves no weight up to its upper limit, {Words.Number(upper[j], 15)}."
                );
            }
            if (_features.Scale(feature) == 0 && (lower[j] > 0 || upper[j] < 0))
                throw TableException.OfSetting($"{name} is constant, so its weight is 0, which its limits do not allow.");
        }

        foreach (int free in _data.Free ?? [])
            lower[free] = double.NegativeInfinity;
        return new(lower, upper);
    }

    /// <summary>A value for each column of the matrix. One for a single level overrides that for its whole column.</summary>
    private double[] ByColumn(IReadOnlyDictionary<string, double> given, string setting, double otherwise)
    {
        double[] values = Vectors.Filled(_data.Features.Count, otherwise);
        foreach (
            var (columns, value) in given
                .Select(entry => (Columns: Find(entry.Key, setting), entry.Value))
                .OrderByDescending(entry => entry.Columns.Length)
        )
        {
            Array.ForEach(columns, j => values[j] = value);
        }
        return values;
    }

    private int[] Find(string name, string setting)
    {
        var features = _data.Features;
        int[] Where(Func<Feature, bool> matches) => [.. Enumerable.Range(0, features.Count).Where(j => matches(features[j]))];
        int[] Named(StringComparison comparison) =>
            Where(feature =>
                name.Equals(feature.Name, comparison)
                || (
                    _options.Region != RegionKind.Group
                    && feature.Level is not null
                    && (name.Equals(feature.Title, comparison) || name.Equals($"{feature.Name}={feature.Level}", comparison))
                )
            );

        int[] found = Named(StringComparison.Ordinal) is [_, ..] exact ? exact : Named(StringComparison.OrdinalIgnoreCase);
        if (found.Length == 0 && int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int number))
            found = Where(feature => feature.Index + _data.Origin.FirstNumber == number);
        if (found.Length == 0)
        {
            throw TableException.OfSetting(
                $"{setting}: no feature is named {Words.Quote(name)}. The names are {Words.List(features.Select(feature => feature.Name).Distinct())}."
            );
        }
        return found.Intersect(_data.Free ?? []).Any()
            ? throw TableException.OfSetting($"{setting} cannot apply to {Mention.Column(name)}, which is in {Setting.Free}.")
            : found;
    }
}
