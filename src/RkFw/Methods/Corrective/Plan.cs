namespace RkFw;

/// <summary>The corrections of the default method. docs/methods.md describes each.</summary>
internal enum Correction
{
    Hull,
    Projected,
    Joint,
    Gram,
    Sparse,
    Interior,
    Factors,
    Faces,
    Vertices,
    Pairwise,
}

/// <summary>Which solver a problem gets, and when it is handed to another. These are pure functions, and no other file chooses.</summary>
internal static class Plan
{
    /// <summary>A correction is slow if the gap has not halved in so many steps. The others that suit a problem seldom need more.</summary>
    public const int SlowSteps = 10;

    /// <summary>The solve stalls if neither the value nor the gap sets a record in so many steps, which leaves a hand-over two.</summary>
    public const int Patience = 12;

    /// <summary>Beyond this many atoms or columns, a dense Hessian and its factor take too much memory and time.</summary>
    public const int MostFactored = 1500;

    /// <summary>From so many classes, the Hessian of their intercepts costs more than the products of a joint Newton step. The two are level at about 60.</summary>
    private const int ManyClasses = 80;

    /// <summary>Gromov-Wasserstein problems that end at a vertex seldom take more short steps than this on the way.</summary>
    private const int ShortStepsToAVertex = 20;

    /// <summary>A larger finite box is often well-conditioned, and then gradient steps are done before a Gram matrix would be made.</summary>
    private const int SmallBox = 100;

    /// <summary>With a dense Hessian of more variables than this, a few dozen linear programmes cost less than the faces' factors.</summary>
    private const int SmallDense = 150;

    /// <summary>The answer to such a problem often has fewer atoms than one for so many variables, so it gets that many steps on them.</summary>
    private const int VariablesAnAtom = 10;

    /// <summary>For a matrix with more entries than this, a hull needs too many atoms to beat the factors.</summary>
    private const int SmallMatrix = 2500;

    /// <summary>A dense factor of k atoms falls behind once k³ is this many times the work of a sparse step, which gains 2 to 8 times on many levels.</summary>
    private const double SparseSlowness = 20;

    /// <summary>So many Newton steps on a hull show a sharp kink, and cost about as much as an interior-point solve.</summary>
    private const int NewtonStepsOnAKink = 20;

    /// <summary>With so many rows a column, most columns keep some on the curved part of a kink. Newton steps are then up to 3 times as fast as an interior-point solve.</summary>
    private const double RowsForCurvature = 10;

    /// <summary>On many rows the hull pays as much to form its own Hessian, so no more multiplications than this count against a sparse one.</summary>
    private const double MostForming = 1e5;

    /// <summary>
    /// On so many rows, whose entries take at most so many products each, the whole sparse Hessian costs less than the hull's does as
    /// atoms join. A path of a million gains up to 1.4 times.
    /// </summary>
    private const double TallRows = 100_000,
        ThinRowWork = 100;

    /// <summary>What a column that is not in use costs a sparse step, in multiplications.</summary>
    private const double ColumnWork = 50;

    /// <summary>Beyond this many entries of the matrix, a run's set-up is a small part of a solve, and a failed step is not. Below, skipping it gains 1.7 to 3.6 times.</summary>
    private const int MostForOneStep = 20_000;

    /// <summary>A Gram matrix costs a pass for each so many columns, and spares a solve about one and a half.</summary>
    private const double ColumnsASolve = 15;

    /// <summary>A stored entry of a sparse row costs that Gram matrix as much as this many dense columns.</summary>
    private const double ColumnsASparseEntry = 50;

    /// <summary>A solve on the data keeps scores, slopes and curvatures for each row, which a Gram matrix spares.</summary>
    private const double ArraysASolve = 3;

    /// <summary>Gram matrices may always take this many doubles, which is 32 MB.</summary>
    private const double LeastRoom = 1 << 22;

    /// <summary>The fastest method that can follow these options.</summary>
    public static Method MethodFor(StepOptions options)
    {
        bool setsSchedule = options.Constant is not null || options.FirstIndex is not null || options.TimeStep != 1;
        if (options.Rule?.IsSchedule ?? setsSchedule)
            return new Averaged();
        return options.Rule is null || options.Rule == StepRule.LineSearch ? new Corrective() : new Blended();
    }

    public static Correction First(in Traits problem) =>
        problem.Structure switch
        {
            _ when problem.MayCurveDown => Correction.Vertices,
            Structure.Transport => Correction.Vertices,
            Structure.Spectral => Correction.Factors,
            Structure.Axes or Structure.Box or Structure.Coordinates when problem.JointClasses >= ManyClasses => Correction.Joint,
            Structure.Box when SuitsGram(problem) && (!problem.IsBounded || problem.Dimension <= SmallBox) => Correction.Gram,
            Structure.Box or Structure.Coordinates => Correction.Projected,
            Structure.Constraints when AreFacesDue(problem, steps: 0) => Correction.Faces,
            _ => OnAtoms(problem),
        };

    /// <summary>The correction for the next step, which is most often the same.</summary>
    public static Correction Next(in Traits problem, Correction now, in Standing standing)
    {
        bool isStuck = standing.Outcome is Outcome.Slow or Outcome.Failed;
        return now switch
        {
            Correction.Hull when !standing.HasTriedFaces && AreFacesDue(problem, standing.Steps) => Correction.Faces,
            Correction.Hull when standing.InnerSteps >= NewtonStepsOnAKink && SuitsInterior(problem) => Correction.Interior,
            Correction.Hull when standing.IsOnPath && IsTallAndThin(problem) => Correction.Sparse,
            Correction.Hull when IsSparseFaster(problem, standing.Atoms) => SuitsInterior(problem)
            && problem.Rows < RowsForCurvature * problem.Dimension
                ? Correction.Interior
                : Correction.Sparse,

            // Conjugate gradients survive a Hessian that is too ill-conditioned to factor. A path keeps the factor that it has paid for.
            Correction.Hull when problem.Structure == Structure.Axes && !standing.IsOnPath && (isStuck || IsCrowded(problem, standing)) =>
                Correction.Projected,
            Correction.Sparse when isStuck && SuitsInterior(problem) => Correction.Interior,
            Correction.Sparse or Correction.Interior or Correction.Joint when isStuck => Correction.Projected,

            // Gradient steps crawl where f is ill-conditioned, and a dense factor does not.
            Correction.Projected when isStuck && SuitsGram(problem) => Correction.Gram,
            Correction.Factors when isStuck && !problem.IsPatterned && problem.Dimension <= SmallMatrix => OnAtoms(problem),
            Correction.Faces when isStuck => OnAtoms(problem),

            // Short steps zig-zag towards a point inside a face. A function that curves down may yet find its way to a vertex.
            Correction.Vertices
                when standing.Outcome == Outcome.Failed || standing.ShortSteps >= (problem.MayCurveDown ? ShortStepsToAVertex : 1) =>
                InsideAFace(problem),
            _ => now,
        };
    }

    /// <summary>Whether least squares on a box skips a run's set-up, and takes the one exact step of <see cref="Correction.Gram"/>.</summary>
    public static bool TakesOneStep(TableSize size) => size is { Entries: <= MostForOneStep, Columns: <= PrincipalPivoting.MostVariables };

    /// <summary>Whether many targets on a box take that step on one Gram matrix.</summary>
    public static bool SharesGram(TableSize size) => size.Columns <= MostFactored;

    /// <summary>Whether a path of least squares replaces its rows by Gram matrices: the solves must repay them, and they must fit. It gains 4 to 16 times.</summary>
    public static bool TakesMoments(TableSize size, int solves, int matrices)
    {
        double n = size.Columns,
            cost = size.SparseDensity is { } density ? ColumnsASparseEntry * n * density : n,
            room = size.Entries + ArraysASolve * matrices * size.Rows / size.Ranks;
        return n <= size.Rows / 2 && cost <= ColumnsASolve * solves && 2 * matrices * n * n <= Math.Max(room, LeastRoom);
    }

    /// <summary>A plan's projection can take a thousand times as long as its oracle, and a stationary plan mixes few atoms.</summary>
    private static Correction InsideAFace(in Traits problem) =>
        problem is { Structure: Structure.Transport, MayCurveDown: true, IsQuadratic: true } ? Correction.Pairwise : Correction.Projected;

    /// <summary>Without a hull from the iterate, the projected correction works on the atoms' weights.</summary>
    private static Correction OnAtoms(in Traits problem) => problem.HasHull ? Correction.Hull : Correction.Projected;

    private static bool SuitsInterior(in Traits problem) =>
        problem is { IsKinked: true, SparseWork: var (_, factoring) } && factoring() is not null;

    private static bool SuitsGram(in Traits problem) =>
        problem is { Structure: Structure.Box, IsLeastSquares: true, Dimension: <= MostFactored };

    private static bool AreFacesDue(in Traits problem, int steps)
    {
        long n = problem.Dimension;
        bool hasHessian = problem.HessianEntries is not null || (problem.IsLocalModel && n <= MostFactored),
            isLargeAndDense = problem.IsBounded && n > SmallDense && 4 * (problem.HessianEntries ?? n * n) > n * n;
        return problem.Structure == Structure.Constraints && hasHessian && (!isLargeAndDense || steps >= n / VariablesAnAtom);
    }

    private static bool IsSparseFaster(in Traits problem, int atoms)
    {
        if (problem.SparseWork is not var (forming, factoring))
            return false;

        // Only the atoms' columns are factored, and an entry of the Hessian takes part if both its columns do.
        double affordable = Math.Pow(atoms, 3) / SparseSlowness,
            shareOfEntries = Math.Pow((double)atoms / problem.Dimension, 2);
        return Math.Min(forming, MostForming) + ColumnWork * problem.Dimension < affordable && shareOfEntries * factoring() < affordable;
    }

    private static bool IsTallAndThin(in Traits problem) =>
        problem is { Rows: >= TallRows, IsKinked: false, SparseWork: var (forming, factoring) }
        && forming <= ThinRowWork * problem.Rows
        && factoring() <= forming;

    /// <summary>Atoms that are about to double beyond any factor, and to most of the coordinates, are no longer worth keeping apart. This gains 3.9 times.</summary>
    private static bool IsCrowded(in Traits problem, in Standing standing) =>
        standing.IsGrowing && 2 * standing.Atoms > Math.Max(MostFactored, problem.Dimension / 2);
}
