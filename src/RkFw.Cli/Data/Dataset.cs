namespace RkFw.Cli;

/// <summary>A column of a matrix, and where it came from.</summary>
/// <param name="Name">Its header, or a name made from its place.</param>
/// <param name="Index">Its place from 0: among a table's columns, or among a LIBSVM file's features.</param>
internal readonly record struct Feature(string Name, int Index);

/// <summary>How a file was laid out, which is what a model needs to read another like it.</summary>
internal abstract record Origin;

/// <param name="Columns">How many there were, row names aside.</param>
/// <param name="HasHeader">Whether they had names.</param>
/// <param name="Target">The target's column.</param>
internal sealed record TableOrigin(int Columns, bool HasHeader, Feature? Target) : Origin;

/// <param name="IndexBase">The index of the first feature.</param>
/// <param name="Features">How many features the highest index implies. Those that never occur get no column.</param>
internal sealed record LibSvmOrigin(int IndexBase, int Features) : Origin;

/// <summary>A data file, read.</summary>
/// <param name="Name">The file, for messages.</param>
/// <param name="Matrix">One row a kept row of the file, one column a feature.</param>
/// <param name="Features">The matrix's columns.</param>
/// <param name="Targets">One a row.</param>
/// <param name="Origin">The file's layout.</param>
/// <param name="Dropped">The places, among all the file's rows, of those left out for a missing value.</param>
internal sealed record Dataset(
    string Name,
    Matrix Matrix,
    IReadOnlyList<Feature> Features,
    Targets Targets,
    Origin Origin,
    IReadOnlyList<int> Dropped
);
