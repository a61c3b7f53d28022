using System.Numerics.Tensors;
using RkFw;
using static Handwriting.Word;

namespace Handwriting;

/// <summary>Scores a spelling by each letter's pixels, its first and last letters, and its pairs of neighbours. Δ is the share of wrong letters.</summary>
public sealed class ChainModel(Word[] words) : IStructuredProblem
{
    // The weights are rows of one entry a letter: a row for each feature, for the first letter, for the last, and for each letter before.
    private const int First = Pixels + 1,
        Last = First + 1,
        Before = Last + 1;

    public int Examples => words.Length;

    public int Dimension => (Before + Alphabet) * Alphabet;

    public static double ShareWrong(Word word, int[] spelling) =>
        (double)spelling.Where((letter, t) => letter != word.Letters[t]).Count() / spelling.Length;

    /// <summary>The spelling of the greatest score, by Viterbi's algorithm, with a bonus for each wrong letter.</summary>
    public static int[] Decode(Word word, ReadOnlySpan<double> weights, double bonus = 0)
    {
        int length = word.Letters.Length;
        Span<double> scores = stackalloc double[length * Alphabet],
            reached = stackalloc double[Alphabet];
        for (int t = 0; t < length; t++)
        {
            var score = scores.Slice(t * Alphabet, Alphabet);
            score.Fill(double.NegativeInfinity);
            for (int before = 0; before < (t == 0 ? 1 : Alphabet); before++)
            {
                TensorPrimitives.Add(Row(weights, t == 0 ? First : Before + before), t == 0 ? 0 : Row(scores, t - 1)[before], reached);
                TensorPrimitives.MaxNumber(score, reached, score);
            }

            foreach (int feature in word.Features[t])
                TensorPrimitives.Add(score, Row(weights, feature), score);
            score[word.Letters[t]] -= bonus;
        }

        int[] spelling = new int[length];
        for (int t = length - 1; t >= 0; t--)
        {
            for (int letter = 0; letter < Alphabet; letter++)
            {
                reached[letter] =
                    Row(scores, t)[letter]
                    + (t == length - 1 ? Row(weights, Last)[letter] : Row(weights, Before + letter)[spelling[t + 1]]);
            }
            spelling[t] = TensorPrimitives.IndexOfMax<double>(reached);
        }

        return spelling;
    }

    public double MostViolated(int example, ReadOnlySpan<double> weights, Atom difference)
    {
        var word = words[example];
        int[] truth = word.Letters,
            rival = Decode(word, weights, bonus: 1.0 / truth.Length);
        for (int t = 0; t < truth.Length; t++)
        {
            Differ(t == 0 ? First : Before + truth[t - 1], t == 0 ? First : Before + rival[t - 1], t);
            foreach (int feature in word.Features[t])
                Differ(feature, feature, t);
        }

        Differ(Last, Last, truth.Length - 1);
        return ShareWrong(word, rival);

        void Differ(int trueRow, int rivalRow, int t)
        {
            if ((trueRow, truth[t]) == (rivalRow, rival[t]))
                return;
            difference.Add(trueRow * Alphabet + truth[t], 1);
            difference.Add(rivalRow * Alphabet + rival[t], -1);
        }
    }

    private static ReadOnlySpan<double> Row(ReadOnlySpan<double> rows, int row) => rows.Slice(row * Alphabet, Alphabet);
}
