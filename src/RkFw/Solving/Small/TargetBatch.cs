using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RkFw;

/// <summary>
/// Takes the step of a <see cref="OneStepSolve"/> for several targets at once, one to a lane. A small matrix's own vectors are too short
/// to keep the processor busy.
/// </summary>
internal sealed class TargetBatch
{
    /// <summary>The most lanes that any processor has.</summary>
    public const int Size = 8;

    private readonly Shared _shared;
    private readonly IReadOnlyList<double[]> _targets;
    private readonly double[] _start,
        _room;
    private readonly double[][] _gradients;
    private readonly OneStep?[] _steps = new OneStep?[Size];
    private int _first = -1;

    public TargetBatch(Shared shared, IReadOnlyList<double[]> targets, double[] start)
    {
        (_shared, _targets, _start) = (shared, targets, start);
        _room = new double[Size * (shared.Rows.Length + 2 * start.Length + LanePivoting<Scalar>.Room(start.Length)) + 7];
        _gradients = [.. _steps.Select(_ => new double[start.Length])];
    }

    /// <summary>Null if pivoting failed for this target. The step's gradient lasts until a target of another batch is asked for.</summary>
    public OneStep? StepFor(int target)
    {
        if (target - target % Size != _first)
        {
            _first = target - target % Size;
            var kernel = new Kernel(this);
            Simd.Over(Size, ref kernel);
        }

        return _steps[target % Size];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref double Lane<T>(ref T vector, int lane) => ref Unsafe.Add(ref Unsafe.As<T, double>(ref vector), lane);

    /// <summary>Fills as many of the batch's steps as a vector has lanes.</summary>
    [MethodImpl(Simd.Hot)]
    private void Solve<T>(int offset)
        where T : struct, ILanes<T>
    {
        int size = _start.Length,
            rows = _shared.Rows.Length;
        var room = MemoryMarshal.Cast<double, T>(Simd.Aligned(_room));
        Span<T> x = room[..size],
            gradient = room.Slice(size, size),
            y = room.Slice(2 * size, rows);
        for (int lane = 0; lane < (int)T.Count; lane++)
        {
            // The last target fills any lanes that are left over.
            double[] target = _targets[Math.Min(_first + offset + lane, _targets.Count - 1)];
            for (int i = 0; i < y.Length; i++)
                Lane(ref y[i], lane) = target[i];
        }

        for (int j = 0; j < size; j++)
            x[j] = T.All(_start[j]);
        var pivoting = new LanePivoting<T>(_shared.Gram, _shared.Bounds, _start, room[(2 * size + rows)..]);
        T startValue = Evaluate(x, y, gradient),
            failures = pivoting.Minimize(gradient, x),
            value = Evaluate(x, y, gradient);

        for (int lane = 0; lane < (int)T.Count; lane++)
        {
            double[] ownX = new double[size],
                ownGradient = _gradients[offset + lane];
            for (int j = 0; j < size; j++)
                (ownX[j], ownGradient[j]) = (Lane(ref x[j], lane), Lane(ref gradient[j], lane));
            var step = new OneStep(ownX, Lane(ref value, lane), ownGradient, Lane(ref startValue, lane));
            _steps[offset + lane] = Lane(ref failures, lane) == 0 ? step : null;
        }
    }

    /// <summary>½‖Ax − y‖² and its gradient, from the matrix itself, as the audit needs them.</summary>
    [MethodImpl(Simd.Hot)]
    private T Evaluate<T>(Span<T> x, Span<T> y, Span<T> gradient)
        where T : struct, ILanes<T>
    {
        T squares = default;
        gradient.Clear();
        for (int i = 0; i < y.Length; i++)
        {
            var row = _shared.Rows[i].AsSpan(0, gradient.Length);
            var residual = LanePivoting<T>.AddDot(default, row, x) - y[i];
            squares = T.MultiplyAdd(residual, residual, squares);
            for (int j = 0; j < gradient.Length; j++)
                gradient[j] = T.MultiplyAdd(T.All(row[j]), residual, gradient[j]);
        }

        return T.All(0.5) * squares;
    }

    /// <summary>What all the threads read: the rows of A and of AᵀA, and the box.</summary>
    public sealed record Shared(double[][] Rows, double[][] Gram, Bounds Bounds)
    {
        public static Shared Of(Matrix matrix, SymmetricMatrix gram, Bounds bounds)
        {
            int[] all = [.. Enumerable.Range(0, matrix.Columns)];
            double[][] columns = Array.ConvertAll(all, matrix.CopyColumn),
                rows = [.. Enumerable.Range(0, matrix.Rows).Select(i => Array.ConvertAll(columns, column => column[i]))];
            return new(rows, Array.ConvertAll(all, i => Array.ConvertAll(all, j => gram[i, j])), bounds);
        }
    }

    private readonly struct Kernel(TargetBatch batch) : IKernel
    {
        public void Run<T>(nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            for (nuint offset = from; offset < to; offset += T.Count)
                batch.Solve<T>((int)offset);
        }
    }
}
