// Trains a structured SVM to read words, on fold 0, and tries it on the other folds. Give it the path of the OCR words, or it makes some up.
using Handwriting;
using RkFw;

Word[] words = args.Length > 0 ? Word.Read(args[0]) : Word.MakeUp(3000, new(1));
var problem = new ChainModel([.. words.Where(word => word.Fold == 0)]);

Solution svm = StructuredSvm.Train(problem, lambda: 0.01, new SolveOptions { Tolerance = 1e-3 });

double wrong = words.Where(word => word.Fold != 0).Average(word => ChainModel.ShareWrong(word, ChainModel.Decode(word, svm.X)));
Console.WriteLine(
    $"{svm.Status} on {problem.Examples} words after {svm.GradientCalls:N0} calls of the oracle: value {svm.Value:F4}, gap {svm.Gap:G2}."
);
Console.WriteLine($"In the other folds, {wrong:P1} of a word's letters are wrong.");
