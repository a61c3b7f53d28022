using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>The multinomial loss of some rows, with its slopes and weighted probabilities. Each class's scores lie together.</summary>
internal ref struct SoftmaxKernel(
    ReadOnlySpan<double> scores,
    double[] intercepts,
    double[] targets,
    double[] weights,
    Span<double> slopes,
    Span<double> curvatures,
    nuint start
) : IKernel
{
    /// <summary>A class this far behind the best has a probability that no sum notices, and stays clear of subnormal numbers.</summary>
    public const double Behind = -400;

    /// <summary>The rows that are taken through all classes together: enough to stream, and few enough to stay in the cache.</summary>
    private const int Tile = 256;

    public double Value;
    private readonly nuint _length = (nuint)scores.Length,
        _rows = (nuint)targets.Length;
    private readonly ref double _scores = ref Simd.Start(scores, scores.Length),
        _slopes = ref Simd.Start(slopes, scores.Length),
        _curvatures = ref Simd.Start(curvatures, scores.Length);

    [MethodImpl(Simd.Hot)]
    [SkipLocalsInit]
    public void Run<T>(nuint from, nuint to)
        where T : struct, ILanes<T>
    {
        var buffer = Simd.Aligned(stackalloc double[2 * Tile + 7]);
        ref double best = ref buffer[0],
            totals = ref buffer[Tile];
        for (nuint first = start + from; first < start + to; first += Tile)
        {
            nuint count = Math.Min(Tile, start + to - first);
            FindBest<T>(first, count, ref best);
            Exponentiate<T>(first, count, ref best, ref totals);
            Normalise<T>(first, count, ref best, ref totals);
        }
    }

    /// <summary>log(1 + x) for x from 0 up, by halving 1 + x into the range of the series.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T LogOnePlus<T>(T x)
        where T : struct, ILanes<T>
    {
        T one = T.All(1),
            halvings = default;
        while (T.AnyAtLeast(x, one))
        {
            halvings = T.IfLess(x, one, halvings, halvings + one);
            x = T.IfLess(x, one, x, (x - one) * T.All(0.5));
        }

        return T.MultiplyAdd(halvings, T.All(0.6931471805599453), Elementary.LogOnePlus(T.Max(x, default)));
    }

    /// <summary>The last classes may have none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly double InterceptOf(int k) => (uint)k < (uint)intercepts.Length ? intercepts[k] : 0;

    [MethodImpl(Simd.Hot)]
    private readonly void FindBest<T>(nuint first, nuint count, ref double best)
        where T : struct, ILanes<T>
    {
        for (nuint i = 0; i < count; i += T.Count)
            T.Store(T.All(double.NegativeInfinity), ref best, i);
        int k = 0;
        for (nuint at = first; at < _length; at += _rows, k++)
        {
            ref double scores = ref Unsafe.Add(ref _scores, at);
            T intercept = T.All(InterceptOf(k));
            for (nuint i = 0; i < count; i += T.Count)
                T.Store(T.Max(T.Load(in best, i), T.Load(in scores, i) + intercept), ref best, i);
        }
    }

    /// <summary>Each row's own class is left out of the sum of the others, so that a loss near 0 keeps its digits.</summary>
    [MethodImpl(Simd.Hot)]
    private readonly void Exponentiate<T>(nuint first, nuint count, ref double best, ref double others)
        where T : struct, ILanes<T>
    {
        ref double labels = ref targets[first];
        int k = 0;
        for (nuint i = 0; i < count; i += T.Count)
            T.Store(default, ref others, i);
        for (nuint at = first; at < _length; at += _rows, k++)
        {
            ref double scores = ref Unsafe.Add(ref _scores, at),
                powers = ref Unsafe.Add(ref _curvatures, at);
            T intercept = T.All(InterceptOf(k)),
                label = T.All(k);
            for (nuint i = 0; i < count; i += T.Count)
            {
                T power = Elementary.Exp(T.Max(T.Load(in scores, i) + intercept - T.Load(in best, i), T.All(Behind)));
                T.Store(power, ref powers, i);
                T.Store(T.Load(in others, i) + T.IfLess(T.Abs(label - T.Load(in labels, i)), T.All(0.5), default, power), ref others, i);
            }
        }
    }

    /// <summary>Adds the rows' losses, and turns the powers into probabilities and slopes.</summary>
    [MethodImpl(Simd.Hot)]
    [SkipLocalsInit]
    private void Normalise<T>(nuint first, nuint count, ref double best, ref double others)
        where T : struct, ILanes<T>
    {
        Span<double> ownPowers = stackalloc double[Tile],
            ownScores = stackalloc double[Tile],
            shares = stackalloc double[Tile];
        for (int i = 0; i < (int)count; i++)
        {
            nuint own = OwnPlace(first + (nuint)i);
            ownPowers[i] = Unsafe.Add(ref _curvatures, own);
            ownScores[i] = Unsafe.Add(ref _scores, own) + InterceptOf(double.ConvertToIntegerNative<int>(targets[first + (nuint)i]));
        }

        T values = default;
        for (nuint i = 0; i < count; i += T.Count)
        {
            T weight = T.Load(in weights[first], i),
                own = T.Load(in ownPowers[0], i),
                lag = T.Load(in ownScores[0], i) - T.Load(in best, i);
            values = T.MultiplyAdd(weight, LogOnePlus(T.Load(in others, i) + (own - T.All(1))) - lag, values);
            T.Store(weight / (T.Load(in others, i) + own), ref shares[0], i);
        }

        Value += T.Sum(values);
        for (nuint at = first; at < _length; at += _rows)
        {
            ref double curvatures = ref Unsafe.Add(ref _curvatures, at),
                slopes = ref Unsafe.Add(ref _slopes, at);
            for (nuint i = 0; i < count; i += T.Count)
            {
                T probability = T.Load(in curvatures, i) * T.Load(in shares[0], i);
                T.Store(probability, ref curvatures, i);
                T.Store(probability, ref slopes, i);
            }
        }

        for (int i = 0; i < (int)count; i++)
            Unsafe.Add(ref _slopes, OwnPlace(first + (nuint)i)) = 0 - Unsafe.Add(ref others, i) * shares[i];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly nuint OwnPlace(nuint row) => (nuint)double.ConvertToIntegerNative<int>(targets[row]) * _rows + row;
}
