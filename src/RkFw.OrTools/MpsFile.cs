using Google.OrTools.ModelBuilder;

namespace RkFw;

/// <summary>Reads free or fixed MPS with the reader of OR-Tools.</summary>
internal static class MpsFile
{
    public static Constraints Read(string[] lines, string path)
    {
        using var model = new ModelBuilderHelper();
        if (!model.ImportFromMpsString(string.Join('\n', lines)))
        {
            int bad = FirstBadLine(lines);
            throw new InvalidDataException(
                $"{path}, line {bad + 1}: '{lines[bad].Trim()}' is not valid MPS. The name of an LP file must end in .lp."
            );
        }

        if (!lines.Any(line => line.StartsWith("ENDATA", StringComparison.Ordinal)))
            throw new InvalidDataException($"{path} has no ENDATA line, so it may have been cut short.");
        if (lines.Any(line => line.StartsWith("INDICATORS", StringComparison.Ordinal)))
            throw new InvalidDataException($"{path} has indicator constraints, which are not linear.");

        return new(
            Enumerable
                .Range(0, model.ConstraintsCount())
                .Select(i => new Row(
                    model.ConstraintName(i),
                    model.ConstraintLowerBound(i),
                    model.ConstraintUpperBound(i),
                    model.ConstraintVarIndices(i),
                    model.ConstraintCoefficients(i)
                )),
            Enumerable
                .Range(0, model.VariablesCount())
                .Select(j => new Column(model.VarName(j), model.VarLowerBound(j), model.VarUpperBound(j), model.VarIsIntegral(j)))
        );
    }

    /// <summary>The reader says only that it failed, so this finds the longest beginning that it accepts.</summary>
    private static int FirstBadLine(string[] lines)
    {
        int good = 0,
            bad = lines.Length;
        while (bad - good > 1)
        {
            using var model = new ModelBuilderHelper();
            int middle = (good + bad) / 2;
            if (model.ImportFromMpsString(string.Join('\n', lines[..middle])))
                good = middle;
            else
                bad = middle;
        }

        return good;
    }
}
