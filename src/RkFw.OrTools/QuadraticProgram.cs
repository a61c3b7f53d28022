namespace RkFw;

/// <summary>A linear or convex quadratic programme, as an MPS or a CPLEX LP file states it.</summary>
public sealed class QuadraticProgram
{
    private QuadraticProgram(StatedModel model, CancellationToken cancellation)
    {
        Maximizes = model.Maximizes;
        Objective = model.ToObjective();
        Region = Polytope.Of(model, cancellation);
        HasIntegers = model.Constraints.HasIntegers;
    }

    /// <summary>What to minimise, with the file's constant. If the file <see cref="Maximizes"/>, it is the negative of the file's objective.</summary>
    public Quadratic Objective { get; }

    /// <summary>The constraints, with the variables' names and any warnings about the file.</summary>
    public Polytope Region { get; }

    /// <summary>Whether the file asks for the greatest value.</summary>
    public bool Maximizes { get; }

    /// <summary>Whether some variables must be whole. The region is then the hull of those points, and an answer may be a mixture of them.</summary>
    public bool HasIntegers { get; }

    /// <summary>Reads an MPS file, or a CPLEX LP file if the name ends in .lp, plain or gzipped.</summary>
    /// <exception cref="InvalidDataException">The file cannot be read; the message names the line.</exception>
    /// <exception cref="ArgumentException">The constraints have no point.</exception>
    public static QuadraticProgram Load(string path, CancellationToken cancellationToken = default) =>
        new(ModelText.Read(path, cancellationToken), cancellationToken);
}
