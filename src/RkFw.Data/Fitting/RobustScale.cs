using System.Globalization;
using System.Runtime.CompilerServices;

namespace RkFw.Data;

/// <summary>
/// The standard deviation of a regression's noise, as the median absolute deviation of a pilot fit's residuals estimates it. The pilot is
/// Sun and Zhang's scaled lasso with Huber's loss: δ and λ follow the deviation, and the deviation the fit, until they settle.
/// </summary>
internal sealed class RobustScale(Dataset data, double[] targets, ModelOptions options, SolveOptions limits, CancellationToken cancellation)
{
    /// <summary>A Gaussian's standard deviation is this many times its median absolute deviation.</summary>
    private const double Consistency = 1.4826;

    /// <summary>A round that leaves more of the deviation than this is the last.</summary>
    private const double Settled = 0.8;

    /// <summary>Without noise the deviation falls for ever, and the loss nears a kink. It stops at this share of the targets' own.</summary>
    private const double LeastShare = 1e-5;

    private readonly RowSet _rows = new(data.Weights ?? Vectors.Filled(targets.Length, 1), options.Sums);

    /// <summary>It has three digits, so that the last bits of the pilot do not show.</summary>
    public double Estimate()
    {
        double[] centred = [.. targets.Select((y, i) => y - (data.Offsets?[i] ?? 0))];
        double first = Deviation(centred),
            deviation = first > 0 ? Refine(first) : AmongTies(centred);
        return double.Parse(deviation.ToString("G3", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
    }

    private double Refine(double first)
    {
        // The usual penalty keeps out columns of noise. It fades where the rows are so many that those would do no harm.
        double rows = Math.Max(_rows.Total, _rows.Count),
            columns = data.Matrix.Columns,
            lambdaPerDeviation = _rows.Total * Math.Sqrt(2 * Math.Log(1 + columns) / rows * Math.Min(1, 2 * columns / rows)),
            deviation = first;
        var solve = new SolveOptions { MaxIterations = 100, MaxThreads = limits.MaxThreads };
        double last = double.PositiveInfinity;
        while (deviation < Settled * last && deviation > LeastShare * first)
        {
            var pilot = new Huber(
                data.Matrix,
                targets,
                LossFamily.HuberThreshold * deviation,
                options with
                {
                    Standardize = true,
                    Ridge = 0,
                }
            );
            var solution = FrankWolfe.Minimize(pilot, new L1Penalty(lambdaPerDeviation * deviation), solve, cancellation);
            solve = solve with { Start = solution.X };

            // A pilot that did not converge has larger residuals than it might, so its status needs no other answer than this minimum.
            double[] fitted = solution.Coefficients[0].Predict(data.Matrix);
            last = deviation;
            deviation = Math.Min(last, Deviation([.. targets.Select((y, i) => y - fitted[i] - (data.Offsets?[i] ?? 0))]));
        }
        return Math.Max(deviation, LeastShare * first);
    }

    private double Deviation(double[] residuals)
    {
        double median = Quantile(residuals, _rows.Weights, 0.5);
        return Consistency * Quantile(Array.ConvertAll(residuals, residual => Math.Abs(residual - median)), _rows.Weights, 0.5);
    }

    /// <summary>Where most targets are equal, the nearer of the others give the scale. If even those are wild, the common value does.</summary>
    private double AmongTies(double[] values)
    {
        double median = Quantile(values, _rows.Weights, 0.5);
        double[] distances = Array.ConvertAll(values, value => Math.Abs(value - median)),
            weights = [.. distances.Select((distance, i) => distance > 0 ? _rows.Weights[i] : 0)];
        if (_rows.Sums.Sum(Vectors.Sum(weights)) == 0)
            return 1;
        return Math.Min(Quantile(distances, weights, 0.25), median == 0 ? double.MaxValue : Math.Abs(median) / 2);
    }

    /// <summary>The upper weighted quantile over all processes, found bit by bit, so that only sums of weights pass between them.</summary>
    [MethodImpl(Simd.Hot)]
    private double Quantile(double[] values, double[] weights, double share)
    {
        static long Ordered(long bits) => bits < 0 ? bits ^ long.MaxValue : bits;
        long[] keys = Array.ConvertAll(values, value => Ordered(BitConverter.DoubleToInt64Bits(value)));
        double allowed = share * _rows.Sums.Sum(Vectors.Sum(weights));
        long quantile = long.MinValue;
        for (int bit = 63; bit >= 0; bit--)
        {
            long higher = unchecked(quantile + (1L << bit));
            double below = 0;
            for (int i = 0; i < keys.Length; i++)
                below += weights[i] * (keys[i] < higher ? 1 : 0);
            if (_rows.Sums.Sum(below) <= allowed)
                quantile = higher;
        }
        return BitConverter.Int64BitsToDouble(Ordered(quantile));
    }
}
