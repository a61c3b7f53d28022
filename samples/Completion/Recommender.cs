using RkFw;

namespace Completion;

internal static class Recommender
{
    /// <summary>Fits a matrix of low rank to how the training ratings differ from their mean.</summary>
    public static Solution Fit(Ratings ratings)
    {
        double[] values = [.. ratings.Training.Select(rating => rating.Value - ratings.Mean)];
        var errors = new MatrixCompletion(
            values,
            [.. ratings.Training.Select(rating => rating.User)],
            [.. ratings.Training.Select(rating => rating.Item)],
            ratings.Users,
            ratings.Items
        );

        // A rule of thumb. For real use, choose the radius on held-out ratings, with FrankWolfe.Path.
        double radius = 3 * Math.Sqrt(values.Sum(value => value * value));
        return FrankWolfe.Minimize(
            errors,
            new NuclearBall(ratings.Users, ratings.Items, radius),
            new() { MaxIterations = 200, Tolerance = 1e-3 }
        );
    }
}
