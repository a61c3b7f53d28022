using System.Globalization;

namespace Completion;

internal readonly record struct Rating(int User, int Item, double Value);

/// <summary>Ratings with users and items numbered from 0, and every tenth one, after a seeded shuffle, held out.</summary>
internal sealed class Ratings
{
    private Ratings(Rating[] all)
    {
        new Random(1).Shuffle(all);
        (Users, Items) = (all.Max(rating => rating.User) + 1, all.Max(rating => rating.Item) + 1);
        (HeldOut, Training) = (all[..(all.Length / 10)], all[(all.Length / 10)..]);
        Mean = Training.Average(rating => rating.Value);
    }

    public int Users { get; }

    public int Items { get; }

    public Rating[] Training { get; }

    public Rating[] HeldOut { get; }

    public double Mean { get; }

    /// <summary>Lines of user::item::rating, and anything after that.</summary>
    public static Ratings Read(string path)
    {
        Dictionary<string, int> users = [],
            items = [];
        Rating[] all =
        [
            .. File.ReadLines(path)
                .Index()
                .Where(line => line.Item.Trim().Length > 0)
                .Select(line =>
                    line.Item.Split("::") is [var user, var item, var text, ..]
                    && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                    && double.IsFinite(value)
                        ? new Rating(Number(users, user), Number(items, item), value)
                        : throw new InvalidDataException($"{path}, line {line.Index + 1}: expected user::item::rating.")
                ),
        ];
        return all.Length >= 10 ? new(all) : throw new InvalidDataException($"{path} has fewer than ten ratings.");

        static int Number(Dictionary<string, int> known, string name) => known.TryAdd(name, known.Count) ? known.Count - 1 : known[name];
    }

    /// <summary>Three hidden tastes decide what 200 users think of 150 items, and three in ten ratings are known.</summary>
    public static Ratings Generate()
    {
        var random = new Random(1);
        double[][] tastes = [.. Enumerable.Range(0, 350).Select(_ => new[] { Draw(), Draw(), Draw() })];
        return new([
            .. from user in Enumerable.Range(0, 200)
            from item in Enumerable.Range(0, 150)
            where random.NextDouble() < 0.3
            select new Rating(user, item, 5 + tastes[user].Zip(tastes[200 + item], (a, b) => a * b).Sum() + 0.1 * Draw()),
        ]);

        double Draw() => 3 * random.NextDouble() - 1.5;
    }

    public double HeldOutError(Func<Rating, double> predict) =>
        Math.Sqrt(HeldOut.Average(rating => Math.Pow(predict(rating) - rating.Value, 2)));
}
