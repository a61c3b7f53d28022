namespace RkFw;

/// <summary>Chooses the iterate that makes an objective's gradients cheapest.</summary>
internal static class Iterates
{
    /// <param name="objective">The objective.</param>
    /// <param name="steppedAxes">The region's axes, if the method takes many small steps towards one-hot atoms.</param>
    /// <param name="countTrial">Told of each whole gradient that a line search takes.</param>
    public static Iterate For(IObjective objective, Axes? steppedAxes, Action countTrial) =>
        objective switch
        {
            MatrixCompletion matrix => new CompletionIterate(matrix),
            IQuadraticForm form => new QuadraticIterate(objective, form),
            LinearModel { Loss.IsQuadratic: true } model when steppedAxes is not null => new QuadraticIterate(
                model,
                new GramCache(model, steppedAxes)
            ),
            LinearModel model => new LinearIterate(model),
            _ => new GeneralIterate(objective, countTrial),
        };
}
