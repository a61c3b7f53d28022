namespace RkFw;

/// <summary>The ways in which a method moves a run's x: under the schedule, or by a line search.</summary>
internal sealed class Moves(Run run, StepSize? lineSearch)
{
    public bool HasLineSearch => lineSearch is not null;

    private Iterate X => run.X;

    /// <summary>Steps towards an atom: by γ under the schedule, else as far as the step rule says.</summary>
    public bool Towards(Atom atom, double gamma) => Towards([atom], [gamma]);

    /// <summary>Steps to x + Σ wⱼ(sⱼ − x) under the schedule, else along that direction as far as the step rule says.</summary>
    public bool Towards(ReadOnlySpan<Atom> atoms, ReadOnlySpan<double> weights)
    {
        if (lineSearch is not null)
            return LineSearchTowards(atoms, weights) || LineSearchTowards([run.Vertex], [1]);
        X.Combine(Convex.Remainder(weights), X, atoms, weights);
        return true;
    }

    /// <summary>Steps towards a point of the region: by γ under the schedule, else as far as the step rule says.</summary>
    public bool Towards(Iterate target, double gamma)
    {
        if (lineSearch is not null)
        {
            double slope = Vectors.Dot(X.Gradient, target.X) - run.GradientDotX;
            return LineSearchSegment(target, slope) > 0 || LineSearchTowards([run.Vertex], [1]);
        }

        X.Blend(X, target, gamma);
        return true;
    }

    /// <summary>Moves to a point between two of the region under the schedule, else towards the second as far as the step rule says.</summary>
    public bool Between(Iterate from, Iterate to, double gamma)
    {
        if (lineSearch is not null)
            return Towards(to, gamma);
        X.Blend(from, to, gamma);
        return true;
    }

    /// <summary>Moves x along the segment to a target, given the slope of f along it, and returns the share of it covered.</summary>
    public double LineSearchSegment(Iterate target, double slope)
    {
        double t = slope < 0 ? lineSearch!(X, target, slope) : 0;
        while (run.MayCurveDown && t > 0 && Rises(target, slope, t))
            t = t > 1e-15 ? t / 4 : 0;
        if (t > 0)
            X.Blend(X, target, t);
        return t;
    }

    private bool Rises(Iterate target, double slope, double t) =>
        X.IsQuadratic ? X.SlopeChange(target, t) > -2 * slope : !(run.ValueTowards(target, t) <= X.Value + run.ValueNoise);

    private bool LineSearchTowards(ReadOnlySpan<Atom> atoms, ReadOnlySpan<double> weights)
    {
        // Convex weights can be stretched until x has none left. Others go no further than scheduled.
        Span<double> stretched = stackalloc double[weights.Length];
        double total = 0,
            slope = 0;
        foreach (double weight in weights)
            total += weight;
        bool stretches = total > 0 && Convex.Holds(weights, 0);
        for (int j = 0; j < weights.Length; j++)
        {
            stretched[j] = stretches ? weights[j] / total : weights[j];
            slope += stretched[j] * (atoms[j].Dot(X.Gradient) - run.GradientDotX);
        }

        // x can settle where a direction is all but level, and would then crawl along it for thousands of steps.
        if (!(slope < 1e-3 * Math.Min(0, run.GradientDotVertex - run.GradientDotX)))
            return false;
        run.Target.Combine(stretches ? 0 : 1 - total, X, atoms, stretched);
        return LineSearchSegment(run.Target, slope) > 0;
    }
}
