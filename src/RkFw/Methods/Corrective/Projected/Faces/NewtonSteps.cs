using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>Newton steps along a model's face, each brought back onto it.</summary>
internal sealed class NewtonSteps(QuadraticModel model, Curvature curvature, Func<bool> allowsMore)
{
    private const int NewtonStepsARound = 12,
        Backtracks = 12;

    /// <summary>An overshoot wastes a whole round while too much damping only slows one, so the factor rises faster than it falls.</summary>
    private const double DampingRise = 4,
        DampingFall = 1.3,
        MostDamping = 1e6;

    private readonly FaceSolver _faceSolver = new(curvature, model.Face, model.LeastCurvature, allowsMore);
    private readonly double[] _masked = new double[curvature.Dimension],
        _direction = new double[curvature.Dimension],
        _firstDirection = new double[curvature.Dimension],
        _savedZ = new double[curvature.Dimension],
        _savedGradient = new double[curvature.Dimension];

    /// <summary>
    /// How many times more than usual the steps are damped. As in Levenberg and Marquardt's method it rises when one oversteps so many
    /// bounds that it ends higher than it began, which is common where variables outnumber what they move, and falls when one does not.
    /// </summary>
    public double DampingFactor { get; set; } = 1;

    /// <summary>
    /// Takes Newton steps on the face, and on what each leaves of it, wherever they lead. If they end no lower than they began, it
    /// shortens the first instead. Returns whether it moved.
    /// </summary>
    public bool FinishOnFace(double precision, double reach, int products)
    {
        if (model.Face.Count <= model.Face.Equations.Count)
            return false;

        model.Z.CopyTo(_savedZ, 0);
        model.Gradient.CopyTo(_savedGradient, 0);
        double change = 0,
            noise = 4e-16 * Vectors.DotOfMagnitudes(model.Gradient, model.Z),
            enough = 0;
        for (int step = 0; step < NewtonStepsARound && (step == 0 || allowsMore()); step++)
        {
            model.Products += _faceSolver.Solve(
                model.Gradient,
                model.Diagonal,
                reach / (DampingFactor * DampingFactor),
                precision,
                ref enough,
                Math.Max(products - model.Products, 5),
                _direction
            );
            if (step == 0)
                _direction.CopyTo(_firstDirection, 0);
            if (!Retract(_direction, 1))
                break;

            var (slope, rise) = model.Probe();
            bool hasHalved = slope + rise / 2 < -change / 2;
            change += slope + rise / 2;
            if (step == 0)
            {
                DampingFactor =
                    change > noise ? Math.Min(DampingRise * DampingFactor, MostDamping) : Math.Max(1, DampingFactor / DampingFall);
            }
            model.Advance(1);

            // Bringing a long step back onto a curved face disturbs its stiff directions, which another step mends. The face's curvature is
            // still taken from the gradient before that disturbance.
            bool keptFace = model.DescribeFace(_savedGradient) == 0,
                needsMending = model.Face.CurvedParts.Count > 0 && change > noise && (step == 0 || hasHalved);
            if ((keptFace && !needsMending) || model.Face.Count <= model.Face.Equations.Count || (model.Products >= products && change < 0))
                break;
        }

        if (change <= noise && !model.Z.AsSpan().SequenceEqual(_savedZ))
            return true;

        _savedZ.CopyTo(model.Z, 0);
        _savedGradient.CopyTo(model.Gradient, 0);
        model.DescribeFace(model.Gradient);
        return Shorten();
    }

    /// <summary>Unlike an <see cref="ArmijoSearch"/>, this follows a retraction that can fail, on a model whose change is known exactly.</summary>
    private bool Shorten()
    {
        double t = 1;
        for (int attempt = 0; attempt < Backtracks; attempt++)
        {
            double shorter = 0.25;
            if (Retract(_firstDirection, t))
            {
                if (model.Trial.AsSpan().SequenceEqual(model.Z))
                    return false;
                var (slope, rise) = model.Probe();
                if (slope + rise / 2 < 0)
                {
                    model.Advance(1);
                    return true;
                }

                // A step along a flat direction can be far longer than the region is wide.
                shorter *= Math.Min(1, Math.Sqrt(Vectors.Dot(model.Move, model.Move) / Vectors.Dot(_firstDirection, _firstDirection)) / t);
            }

            t *= shorter;
        }

        return false;
    }

    [MethodImpl(Simd.Hot)]
    private bool Retract(double[] direction, double t)
    {
        Array.Clear(_masked);
        model.Z.CopyTo(model.Trial, 0);
        foreach (int j in model.Face.Free)
        {
            _masked[j] = model.InverseMetric[j];
            model.Trial[j] += t * direction[j];
        }

        return model.Projection.Retract(model.Z, model.Trial, _masked);
    }
}
