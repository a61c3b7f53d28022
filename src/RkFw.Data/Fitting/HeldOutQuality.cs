namespace RkFw.Data;

/// <summary>Judges the predictions that the folds' models make of their held-out rows, in the units that analysts know.</summary>
internal sealed class HeldOutQuality
{
    private readonly LinearModel _model;
    private readonly int[] _blockOf;
    private readonly int[] _blocks;

    /// <summary>Each row's scores under the fold that held it out, one output after another.</summary>
    private readonly double[] _scores;

    /// <summary>Each row's share of all held-out rows.</summary>
    private readonly double[] _weights;

    private HeldOutQuality(LinearModel model, int[] blockOf, FoldModel[] folds)
    {
        _model = model;
        _blockOf = blockOf;
        _blocks = Array.ConvertAll(folds, fold => fold.Block);
        _scores = new double[model.Scores];
        _weights = new double[blockOf.Length];
        double[] products = new double[blockOf.Length];
        foreach (var fold in folds)
        {
            int[] rows = [.. Enumerable.Range(0, blockOf.Length).Where(i => blockOf[i] == fold.Block)];
            Array.ForEach(rows, i => _weights[i] = model.Rows.Weights[i]);
            foreach (var (output, coefficients) in fold.Coefficients().Index())
            {
                var scores = _scores.AsSpan(output * blockOf.Length);
                model.Features.Matrix.Multiply(coefficients.Weights, products);
                foreach (int i in rows)
                    scores[i] = products[i] + coefficients.Intercept + (model.Offsets?[i] ?? 0) - model.Loss.Shift;
            }
        }

        double total = model.Rows.Sums.Sum(Vectors.Sum(_weights));
        _weights = Array.ConvertAll(_weights, weight => weight / total);
    }

    public static Measure[] Of(TableProblem problem, CrossValidation validation, ValidatedFit chosen)
    {
        var (blockOf, nullModels) = validation.Split!.Value;
        HeldOutQuality fitted = new(problem.Objective, blockOf, chosen.FoldModels),
            baseline = new(problem.Objective, blockOf, nullModels);
        Measure By(string name, Func<HeldOutQuality, double> figure) => new(name, figure(fitted), figure(baseline));
        Measure[] measures = (problem.Objective.Loss.Link, problem.Settings) switch
        {
            (Link.Logit, { HasClasses: true }) => [By("accuracy", rows => rows.Accuracy()), By("AUC", rows => rows.AreaUnderCurve())],
            (Link.Softmax, _) => [By("accuracy", rows => rows.Accuracy()), By("deviance", rows => 2 * rows.MeanLoss())],
            (not Link.Identity, _) => [By("deviance", rows => 2 * rows.MeanLoss())],
            (_, { Quantile: { } quantile }) => [By("pinball", rows => rows.Pinball(quantile))],
            _ => [By("RMSE", rows => Math.Sqrt(rows.SquaredError())), By("R2", rows => 1 - rows.SquaredError() / baseline.SquaredError())],
        };
        return Array.FindAll(measures, measure => double.IsFinite(measure.Value + measure.Baseline!.Value));
    }

    private double Mean(Func<int, double> ofRow)
    {
        double sum = 0;
        for (int i = 0; i < _weights.Length; i++)
            sum += _weights[i] > 0 ? _weights[i] * ofRow(i) : 0;
        return _model.Rows.Sums.Sum(sum);
    }

    private double SquaredError() => Mean(i => Math.Pow(_scores[i] - _model.Loss.Targets[i], 2));

    private double Pinball(double quantile) => Mean(i => LossFamily.Pinball(_model.Loss.Targets[i] - _scores[i], quantile));

    private double MeanLoss() => _model.Rows.Sums.Sum(_model.Loss.HeldOut(_scores, _weights));

    private double Accuracy() => Mean(i => Likeliest(i) == _model.Loss.Targets[i] ? 1 : 0);

    /// <summary>The class as the loss numbers it: −1 or 1 for two, and from 0 for several outputs.</summary>
    private int Likeliest(int row)
    {
        if (_model.Loss.Outputs == 1)
            return _scores[row] > 0 ? 1 : -1;

        int best = 0;
        for (int k = 1; k < _model.Loss.Outputs; k++)
            best = _scores[k * _weights.Length + row] > _scores[best * _weights.Length + row] ? k : best;
        return best;
    }

    /// <summary>
    /// The share of pairs of a positive and a negative row that are in the right order, with a tie as a half. Only pairs within a fold
    /// count, as two folds' scores come from two models.
    /// </summary>
    private double AreaUnderCurve()
    {
        double ordered = 0,
            pairs = 0;
        foreach (int block in _blocks)
        {
            int[] rows = [.. Enumerable.Range(0, _blockOf.Length).Where(row => _blockOf[row] == block)];
            double[] scores = _model.Rows.Sums.Gather(Array.ConvertAll(rows, row => _scores[row])),
                signedWeights = _model.Rows.Sums.Gather(Array.ConvertAll(rows, row => _weights[row] * _model.Loss.Targets[row]));
            Array.Sort(scores, signedWeights);

            double positives = 0,
                negatives = 0;
            int i = 0;
            while (i < scores.Length)
            {
                var tied = (Positives: 0.0, Negatives: 0.0);
                for (double score = scores[i]; i < scores.Length && scores[i].Equals(score); i++)
                    tied = (tied.Positives + Math.Max(signedWeights[i], 0), tied.Negatives + Math.Max(-signedWeights[i], 0));
                ordered += tied.Positives * (negatives + tied.Negatives / 2);
                positives += tied.Positives;
                negatives += tied.Negatives;
            }

            pairs += positives * negatives;
        }

        return ordered / pairs;
    }
}
