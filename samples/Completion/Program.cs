// Predicts missing ratings, from generated data or from a file of user::item::rating lines. The full matrix is never formed.
using Completion;

Ratings ratings;
try
{
    ratings = args is [var path] ? Ratings.Read(path) : Ratings.Generate();
}
catch (Exception fault) when (fault is IOException or InvalidDataException or UnauthorizedAccessException)
{
    Console.Error.WriteLine(fault.Message);
    return 1;
}

var solution = Recommender.Fit(ratings);
var matrix = solution.Factors!;
double error = ratings.HeldOutError(rating => ratings.Mean + matrix[rating.User, rating.Item]),
    baseline = ratings.HeldOutError(_ => ratings.Mean);

Console.WriteLine($"{ratings.Users} users, {ratings.Items} items, {ratings.Training.Length} ratings to learn from.");
Console.WriteLine($"{solution.Status} after {solution.Iterations} steps, with {matrix.Terms.Count} rank-one terms.");
Console.WriteLine($"Held-out RMSE {error:F3}, against {baseline:F3} for predicting the mean.");

// The generated ratings do have low rank, so there the fit must win clearly.
return args.Length > 0 || error < baseline / 2 ? 0 : 1;
