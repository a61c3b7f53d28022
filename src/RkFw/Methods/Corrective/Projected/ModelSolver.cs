using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// Minimises a convex quadratic over a region that can project, after Moré and Toraldo: projected gradient steps find a face, and
/// Newton steps finish on it.
/// </summary>
internal sealed class ModelSolver : IDisposable
{
    private const int GradientStepsARound = 25,
        NewtonStepsARound = 12,
        Backtracks = 12;

    /// <summary>How much a Newton step shrinks the gradient on a face that may yet change.</summary>
    private const double Rough = 0.1;

    /// <summary>A face is taken as found when a step changes no more than one in this many of its coordinates. Newton steps mend the rest.</summary>
    private const int Settled = 50;

    /// <summary>An overshoot wastes a whole round while too much damping only slows one, so caution rises faster than it falls.</summary>
    private const double CautionRise = 4,
        CautionFall = 1.3,
        MostCaution = 1e6;

    private readonly Region _region;
    private readonly Projection _projection;
    private readonly Curvature _curvature;
    private readonly FaceSolver _faceSolver;
    private readonly Face _face;
    private readonly Descent _descent = new(memory: 10);
    private readonly Atom _vertex;
    private readonly bool[] _wasFree;
    private readonly double[] _z,
        _gradient,
        _diagonal,
        _mobility,
        _masked,
        _trial,
        _move,
        _product,
        _direction,
        _firstDirection,
        _savedZ,
        _savedGradient;
    private double _length = 1,
        _reach;
    private int _products;

    public ModelSolver(Region region, Curvature curvature)
    {
        int n = curvature.Dimension;
        (_region, _curvature) = (region, curvature);
        _projection = region.NewProjection(n)!;
        _face = new(n);
        _faceSolver = new(curvature, _face);
        _vertex = new(n);
        _wasFree = new bool[n];
        (_z, _gradient, _diagonal, _mobility) = (new double[n], new double[n], new double[n], new double[n]);
        (_masked, _trial, _move, _product) = (new double[n], new double[n], new double[n], new double[n]);
        (_direction, _firstDirection, _savedZ, _savedGradient) = (new double[n], new double[n], new double[n], new double[n]);
    }

    /// <summary>dᵀHd for the whole move d of the last <see cref="Minimize"/>.</summary>
    public double Curving { get; private set; }

    /// <summary>
    /// How many times more than usual Newton steps are damped. As in Levenberg and Marquardt's method it rises when one oversteps so many
    /// bounds that it ends higher than it began, which is common where variables outnumber what they move, and falls when one does not.
    /// </summary>
    public double Caution { get; set; } = 1;

    /// <summary>The Frank-Wolfe gap within the region.</summary>
    public double Gap(ReadOnlySpan<double> z, ReadOnlySpan<double> gradient) => Vectors.Dot(gradient, z) - Oracle(gradient).Dot(gradient);

    public void Vertex(ReadOnlySpan<double> gradient, Span<double> vertex)
    {
        vertex.Clear();
        Oracle(gradient).AddTo(vertex, 1);
    }

    /// <summary>Lowers gradient · d + ½dᵀHd from d = 0, until its gap meets the goal or so many products with H are spent.</summary>
    public void Minimize(ReadOnlySpan<double> start, ReadOnlySpan<double> gradient, double goal, int products, Span<double> result)
    {
        start.CopyTo(_z);
        gradient.CopyTo(_gradient);
        Scale();
        _products = 0;
        double precision = Rough;
        _descent.Restart();
        while (_products < products)
        {
            int before = _products;
            bool moved = FindFace(Math.Min(GradientStepsARound, products / 4));
            double gap = Gap(_z, _gradient);
            if (gap <= goal)
                break;

            _reach = Math.Max(_reach, Reach());
            bool keptFace = _products - before <= 1;

            // On a sphere the gap goes as the square of the gradient along it, and elsewhere as that gradient itself.
            double needed = _face.Bends.Count == 1 ? Math.Sqrt(0.3 * goal / gap) : 0.3 * goal / gap;
            precision = keptFace ? Math.Max(precision * precision, Math.Min(Rough, needed)) : Rough;
            if (FinishOnFace(Math.Max(precision, 1e-8), products))
                _descent.Restart();
            else if (!moved)
                break;
            if (_products > before + 1 && Gap(_z, _gradient) <= goal)
                break;
        }

        Curving = Math.Max(0, Vectors.DotOfDifferences(_gradient, gradient, _z, start));
        _z.CopyTo(result);
    }

    public void Dispose() => _faceSolver.Dispose();

    private Atom Oracle(ReadOnlySpan<double> gradient)
    {
        _vertex.Clear();
        _region.Solve(gradient, _vertex);
        return _vertex;
    }

    /// <summary>The mean squared distance of a coordinate to the oracle's last atom, weighed by its curvature.</summary>
    private double Reach()
    {
        _z.CopyTo(_move, 0);
        _vertex.AddTo(_move, -1);
        Vectors.Multiply(_move, _diagonal, _product);
        return Vectors.Dot(_move, _product) / _z.Length;
    }

    /// <summary>A variable with no curvature is given a little less than the least that any has.</summary>
    [MethodImpl(Sweep.Hot)]
    private void Scale()
    {
        _curvature.Diagonal(_diagonal);
        double least = double.MaxValue,
            largest = 0;
        foreach (double entry in _diagonal)
        {
            least = entry > 0 ? Math.Min(least, entry) : least;
            largest = Math.Max(largest, entry);
        }

        double floor = largest > 0 ? Math.Max(0.5 * least, 1e-250 * largest) : 1;
        for (int j = 0; j < _diagonal.Length; j++)
        {
            _diagonal[j] = Math.Max(_diagonal[j], floor);
            _mobility[j] = 1 / _diagonal[j];
        }

        _projection.Balance(_mobility);
        if (!_curvature.IsExact)
            _length = 1;
    }

    /// <summary>Takes projected gradient steps until one leaves nearly the same coordinates free. Returns whether any moved.</summary>
    [MethodImpl(Sweep.Hot)]
    private bool FindFace(int steps)
    {
        Describe(_gradient);
        for (int step = 0; step < steps; step++)
        {
            if (!TakeGradientStep())
                return step > 0;
            if (Describe(_gradient) <= _face.Count / Settled)
                break;
        }

        return true;
    }

    [MethodImpl(Sweep.Hot)]
    private bool TakeGradientStep()
    {
        for (int attempt = 0; ; attempt++)
        {
            for (int j = 0; j < _z.Length; j++)
                _trial[j] = _z[j] - _length * _mobility[j] * _gradient[j];
            if (_projection.Project(_trial, _mobility))
                break;
            if (attempt == Backtracks)
            {
                _length = 1;
                return false;
            }

            _length /= 100;
        }

        double squaredMove = 0;
        for (int j = 0; j < _z.Length; j++)
            squaredMove += (_trial[j] - _z[j]) * (_trial[j] - _z[j]) / _mobility[j];
        if (squaredMove == 0)
        {
            _length = Math.Max(_length, 1);
            return false;
        }

        // A projection descends at least this much, which holds where the product is lost in rounding.
        var (slope, rise) = Probe();
        slope = Math.Min(slope, -squaredMove / _length);
        double t = 1;
        if (!_descent.TryAccept(slope + rise / 2, slope, rise))
        {
            t = -slope / rise;
            if (!_descent.TryAccept(t * slope / 2, t * slope, 0))
                return false;
        }

        Advance(t);
        _length = Math.Min(Math.Min(rise > 0 ? squaredMove / rise : double.MaxValue, 1e4 * _length), 1e100);
        return true;
    }

    /// <summary>
    /// Takes Newton steps on the face, and on what each leaves of it, wherever they lead. If they end no lower than they began, it
    /// shortens the first instead. Returns whether it moved.
    /// </summary>
    private bool FinishOnFace(double precision, int products)
    {
        if (_face.Count <= _face.Cuts.Count)
            return false;

        _z.CopyTo(_savedZ, 0);
        _gradient.CopyTo(_savedGradient, 0);
        double change = 0,
            noise = 4e-16 * Vectors.DotOfMagnitudes(_gradient, _z),
            enough = 0;
        for (int step = 0; step < NewtonStepsARound; step++)
        {
            _products += _faceSolver.Solve(
                _gradient,
                _diagonal,
                _reach / (Caution * Caution),
                precision,
                ref enough,
                Math.Max(products - _products, 5),
                _direction
            );
            if (step == 0)
                _direction.CopyTo(_firstDirection, 0);
            if (!Retract(_direction, 1))
                break;

            var (slope, rise) = Probe();
            bool hasHalved = slope + rise / 2 < -change / 2;
            change += slope + rise / 2;
            if (step == 0)
                Caution = change > noise ? Math.Min(CautionRise * Caution, MostCaution) : Math.Max(1, Caution / CautionFall);
            Advance(1);

            // Bringing a long step back onto a curved face disturbs its stiff directions, which another step mends. The face's bend is
            // still taken from the gradient before that disturbance.
            bool keptFace = Describe(_savedGradient) == 0,
                needsMending = _face.Bends.Count > 0 && change > noise && (step == 0 || hasHalved);
            if ((keptFace && !needsMending) || _face.Count <= _face.Cuts.Count || (_products >= products && change < 0))
                break;
        }

        if (change <= noise && !_z.AsSpan().SequenceEqual(_savedZ))
            return true;

        _savedZ.CopyTo(_z, 0);
        _savedGradient.CopyTo(_gradient, 0);
        Describe(_gradient);
        return Shorten();
    }

    private bool Shorten()
    {
        double t = 1;
        for (int attempt = 0; attempt < Backtracks; attempt++)
        {
            double shorter = 0.25;
            if (Retract(_firstDirection, t))
            {
                if (_trial.AsSpan().SequenceEqual(_z))
                    return false;
                var (slope, rise) = Probe();
                if (slope + rise / 2 < 0)
                {
                    Advance(1);
                    return true;
                }

                // A step along a flat direction can be far longer than the region is wide.
                shorter *= Math.Min(1, Math.Sqrt(Vectors.Dot(_move, _move) / Vectors.Dot(_firstDirection, _firstDirection)) / t);
            }

            t *= shorter;
        }

        return false;
    }

    [MethodImpl(Sweep.Hot)]
    private bool Retract(double[] direction, double t)
    {
        Array.Clear(_masked);
        _z.CopyTo(_trial, 0);
        foreach (int j in _face.Free)
        {
            _masked[j] = _mobility[j];
            _trial[j] += t * direction[j];
        }

        return _projection.Retract(_z, _trial, _masked);
    }

    /// <summary>The model's slope and its rise, over the move to the trial point.</summary>
    [MethodImpl(Sweep.Hot)]
    private (double Slope, double Rise) Probe()
    {
        for (int j = 0; j < _z.Length; j++)
            _move[j] = _trial[j] - _z[j];
        _curvature.Multiply(_move, _product);
        _products++;
        return (Vectors.Dot(_gradient, _move), Vectors.Dot(_move, _product));
    }

    private void Advance(double t)
    {
        if (t == 1)
            _trial.CopyTo(_z, 0);
        else
            Vectors.AddScaled(_z, t, _move);
        Vectors.AddScaled(_gradient, t, _product);
    }

    /// <summary>Finds z's face, and returns how many coordinates have come to it or left it.</summary>
    [MethodImpl(Sweep.Hot)]
    private int Describe(double[] gradient)
    {
        int changes = _face.Count;
        _face.Clear();
        _projection.Describe(_z, gradient, 0, _face);
        foreach (int j in _face.Free)
            changes += _wasFree[j] ? -1 : 1;
        Array.Clear(_wasFree);
        foreach (int j in _face.Free)
            _wasFree[j] = true;
        return changes;
    }
}
