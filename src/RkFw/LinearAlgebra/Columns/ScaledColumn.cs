namespace RkFw;

/// <summary>A column times a factor, as it stands in a list.</summary>
/// <param name="Index">Its place in the vectors of weights and of results, and in a Gram matrix.</param>
/// <param name="Factor">What multiplies it.</param>
/// <param name="Line">Its entries, if it is dense.</param>
/// <param name="Column">Its column in the matrix, if it is sparse.</param>
/// <param name="Centre">What a dense Gram matrix takes from each entry first.</param>
internal readonly record struct ScaledColumn(int Index, double Factor, Line Line, int Column = 0, double Centre = 0);
