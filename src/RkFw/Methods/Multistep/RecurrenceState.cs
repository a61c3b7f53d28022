using System.ComponentModel;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>The points and gradients of a solve with a recurrence, by their slots. Only generated code needs it.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class RecurrenceState : IMethodState
{
    private readonly Run _run;
    private readonly Action<RecurrenceState, double, double> _step;
    private readonly PointSlot[] _points;
    private readonly double[][] _gradients;

    /// <summary>Whether a slot stands for the gradient at x, which the solve holds.</summary>
    private readonly bool[] _isAtX;
    private readonly Iterate[] _summed;
    private readonly ComposedWeights? _check;
    private readonly bool _isProved;
    private bool _hasMoved;

    internal RecurrenceState(
        Run run,
        Certificate certificate,
        (int Kept, int Points, int Gradients) slots,
        Action<RecurrenceState, double, double> step,
        bool isGenerated
    )
    {
        (_run, _step) = (run, step);
        _points = [.. Enumerable.Range(0, slots.Points).Select(slot => new PointSlot(run, isRemembered: slot > 0 && slot < slots.Kept))];
        _gradients = [.. Enumerable.Range(0, slots.Gradients).Select(_ => new double[run.X.X.Length])];
        _isAtX = new bool[slots.Gradients];
        _summed = new Iterate[slots.Points];
        if (certificate.FeasibleFrom is { } from && !(isGenerated && run.Schedule.IsPlain(certificate.StepConstant, from)))
            _check = new(run, certificate, slots.Kept, slots.Points);
        _isProved = certificate.FeasibleFrom is not null;
    }

    private Iterate End => _run.Moves.HasLineSearch ? _points[0].Own : _run.X;

    /// <summary>Takes the gradient at a point. That at x costs nothing, as the solve has it already.</summary>
    public void Gradient(int target, int at)
    {
        var point = _points[at].AsIterate();
        _isAtX[target] = point == _run.X;
        if (!_isAtX[target])
            _run.GradientAt(point).CopyTo(_gradients[target]);
    }

    /// <summary>Asks the oracle about a gradient.</summary>
    public void Oracle(int target, int of)
    {
        if (_isAtX[of])
            _points[target].HoldVertex();
        else
            _run.Oracle(Finite(_gradients[of]), _points[target].BecomeAtom());
        _check?.NoteAtom(target);
    }

    /// <summary>Writes a weighted sum of gradients, each of which stands once.</summary>
    public void SumGradients(int target, ReadOnlySpan<double> weights, ReadOnlySpan<int> gradients)
    {
        int own = Math.Max(0, gradients.IndexOf(target));
        TensorPrimitives.Multiply<double>(GradientIn(gradients[own]), weights[own], _gradients[target]);
        for (int i = 0; i < gradients.Length; i++)
        {
            if (i != own)
                Vectors.AddScaled(_gradients[target], weights[i], GradientIn(gradients[i]));
        }

        _isAtX[target] = false;
    }

    /// <summary>Writes a sum of points, each of which stands once, with weights that sum to 1.</summary>
    public void SumPoints(int target, ReadOnlySpan<double> weights, ReadOnlySpan<int> points)
    {
        _check?.NoteSum(target, weights, points);
        var slot = _points[target];
        Sum(slot.Own, weights, points);
        slot.HoldOwn();
    }

    /// <summary>The same for two points, which is the usual case.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SumPoints(int target, (double Weight, int Point) first, (double Weight, int Point) second)
    {
        _check?.NoteSum(target, [first.Weight, second.Weight], [first.Point, second.Point]);
        var slot = _points[target];
        Blend(slot.Own, first, second);
        slot.HoldOwn();
    }

    /// <summary>Ends the step by moving x to such a sum, or under a line search towards it.</summary>
    public void Move(ReadOnlySpan<double> weights, ReadOnlySpan<int> points)
    {
        _check?.NoteSum(0, weights, points);
        Sum(End, weights, points);
        EndStep();
    }

    /// <summary>The same for two points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Move((double Weight, int Point) first, (double Weight, int Point) second)
    {
        _check?.NoteSum(0, [first.Weight, second.Weight], [first.Point, second.Point]);
        Blend(End, first, second);
        EndStep();
    }

    bool IMethodState.Step()
    {
        _points[0].HoldX();
        _step(this, _run.Schedule.Constant, _run.Schedule.Index);
        return _hasMoved;
    }

    /// <summary>A weight that is 0 in exact arithmetic must not come out just below it.</summary>
    private static double Cleaned(double weight) => weight is < 0 and > -1e-15 ? 0 : weight;

    private double[] GradientIn(int slot) => _isAtX[slot] ? _run.X.Gradient : _gradients[slot];

    private double[] Finite(double[] gradient) =>
        Vectors.IndexOfNonFinite(gradient) < 0
            ? gradient
            : throw new NotFiniteNumberException($"The recurrence has a non-finite gradient at step {_run.Iteration}.");

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void EndStep()
    {
        _check?.EndStep();
        _run.StayedInside &= _isProved;
        _hasMoved = !_run.Moves.HasLineSearch || _run.Moves.Towards(End, 1);
    }

    private void Sum(Iterate result, ReadOnlySpan<double> weights, ReadOnlySpan<int> points)
    {
        if (points.Length == 2)
            Blend(result, (weights[0], points[0]), (weights[1], points[1]));
        else
            Mix(result, weights, points);
    }

    /// <summary>A move towards an atom stays sparse, as in the hand-written methods.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Blend(Iterate result, (double Weight, int Point) first, (double Weight, int Point) second)
    {
        var (from, to, share) = (_points[first.Point], _points[second.Point], second.Weight);
        if (from.Atom is not null)
            (from, to, share) = (to, from, first.Weight);
        share = share > 1 ? 1 - Cleaned(1 - share) : Cleaned(share);
        if (to.Atom is { } atom)
            result.Combine(1 - share, from.AsIterate(), [atom], [share]);
        else
            result.Blend(from.AsIterate(), to.AsIterate(), share);
    }

    private void Mix(Iterate result, ReadOnlySpan<double> weights, ReadOnlySpan<int> points)
    {
        Span<double> cleaned = stackalloc double[weights.Length];
        for (int i = 0; i < points.Length; i++)
            (_summed[i], cleaned[i]) = (_points[points[i]].AsIterate(), Cleaned(weights[i]));
        result.Mix(_summed.AsSpan(0, points.Length), cleaned);
    }

    /// <summary>A point, which is an atom of the oracle for as long as no iterate is needed.</summary>
    private sealed class PointSlot(Run run, bool isRemembered)
    {
        private Iterate? _own = isRemembered ? run.X.Copy() : null;
        private Atom? _ownAtom;
        private bool _isX;

        public Iterate Own => _own ??= run.X.Sibling();

        /// <summary>Null unless it is an atom just now.</summary>
        public Atom? Atom { get; private set; }

        public void HoldX() => (_isX, Atom) = (true, null);

        public void HoldOwn() => (_isX, Atom) = (false, null);

        /// <summary>The solve overwrites its vertex at the next step.</summary>
        public void HoldVertex()
        {
            if (isRemembered)
                BecomeAtom().CopyFrom(run.Vertex);
            else
                Atom = run.Vertex;
        }

        public Atom BecomeAtom() => Atom = _ownAtom ??= run.NewAtom();

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Iterate AsIterate()
        {
            if (Atom is { } atom)
            {
                Own.Combine(0, run.X, [atom], [1]);
                HoldOwn();
            }

            return _isX ? run.X : Own;
        }
    }
}
