using System.Globalization;
using System.Numerics;

namespace RkFw.Generator;

/// <summary>
/// Composes a step's lines, so that each point is a weighted sum of the old points and the step's atoms. If the weights of x and of the
/// remembered points are not negative from some k on, then by induction they all stay in the region.
/// </summary>
internal sealed class RecurrenceCertifier(Recurrence recurrence, Report report, OperationBudget budget)
{
    private readonly Coefficients _coefficients = new(recurrence.StepConstant, budget);

    /// <summary>For each point, its weight on each old point and on each call of the oracle.</summary>
    private readonly Dictionary<Vector, Dictionary<object, Weight>> _weights = [];
    private readonly List<Weight> _stageWeights = [];

    public Claims Certify()
    {
        foreach (var point in recurrence.KeptPoints)
            _weights[point] = new() { [point] = _coefficients.One };
        foreach (var instruction in recurrence.Step)
        {
            try
            {
                Follow(instruction);
            }
            catch (FormulaException fault)
            {
                var line = instruction.Line;
                throw new RefusalException(
                    fault.Rule,
                    report.Inside(line.Token, fault.Span),
                    $"In {Report.Quote(line.Text)}, {fault.Message}."
                );
            }
        }

        int? from = FeasibleFrom();
        bool stagesInside =
            from is { } k
            && _stageWeights.SelectMany(_coefficients.Conditions).All(condition => condition.FirstNegative(k, budget) is null);
        int gradients = 1 + recurrence.Step.Count(instruction => instruction is TakeGradient { IsAtX: false });
        var tolerance = recurrence.Approximated ? Rational.PowerOfTen(-16) : 0;
        return new(recurrence.Heading.Description, gradients, recurrence.StepConstant, from, stagesInside, WeightsOfAtoms(), tolerance);
    }

    private void Follow(Instruction instruction)
    {
        if (instruction is AskOracle)
            _weights[instruction.Target] = new() { [instruction] = _coefficients.One };
        if (instruction is TakeGradient gradient)
            _stageWeights.AddRange(_weights[gradient.Point].Values);
        if (instruction is not Combine combine)
            return;

        Weight[] shares = [.. combine.Terms.Select(_coefficients.Of)];
        if (combine.Target.Kind == VectorKind.Gradient)
            return;
        CheckSum(combine, shares.Aggregate((sum, share) => sum + share));

        Dictionary<object, Weight> composed = [];
        for (int i = 0; i < shares.Length; i++)
        {
            foreach (var part in _weights[combine.Terms[i].Vector])
                composed[part.Key] = shares[i] * part.Value + (composed.TryGetValue(part.Key, out var known) ? known : _coefficients.Zero);
        }

        _weights[combine.Target] = composed;
    }

    private void CheckSum(Combine combine, Weight sum)
    {
        var excess = sum - _coefficients.One;
        if (excess.IsZero)
            return;

        int k = Enumerable.Range(1, Limits.Degree + 1).First(k => excess.Exact?.At(k).Sign != 0);
        string found = sum.Exact is { } exact ? $"sum to {exact.At(k)} at k = {k}, not 1" : "are not proved to sum to 1";
        throw new FormulaException(Rule.WeightSum, combine.Span, $"the points' weights {found}. Write a move as a + w * (b - a)");
    }

    /// <summary>Null if some weight is not proved from any start, which is an error unless the file allows it.</summary>
    private int? FeasibleFrom()
    {
        List<Polynomial> failingEarly = [];
        foreach (var point in recurrence.KeptPoints)
        {
            foreach (var weight in _weights[point])
            {
                foreach (var condition in _coefficients.Conditions(weight.Value))
                {
                    if (condition.FirstNegative(1, budget) is null)
                        continue;
                    if (condition.FirstNegative(Feasibility.LatestStart, budget) is not { } late)
                    {
                        failingEarly.Add(condition);
                        continue;
                    }

                    if (!recurrence.Heading.AllowInfeasible)
                        Explain(point, weight.Key, weight.Value, late);
                    return null;
                }
            }
        }

        return Feasibility.FirstStart(failingEarly);
    }

    private void Explain(Vector point, object source, Weight weight, BigInteger late)
    {
        var last = recurrence.Step.Last(instruction => instruction.Target == point);
        string k = late.ToString(CultureInfo.InvariantCulture),
            what = source is AskOracle call
                ? Report.Quote(call.Line.Text.Substring(call.Span.Start, call.Span.Length))
                : $"the old {Report.Quote(((Vector)source).Name!)}",
            fault = weight.Exact is { } exact
                ? $"is {exact.At(late).ToDecimal(6)} at k = {k}"
                : $"is not proved to be at least 0 at k = {k}, as a power or root is known only to lie in [0, 1] if its base does";
        report.Add(
            Rule.Infeasible,
            report.Inside(last.Line.Token, last.Span),
            $"It is not proved that {Report.Quote(point.Name!)} stays in the region: after {Report.Quote(last.Line.Text)}, the weight of {what} {fault}. "
                + "Mend the line, or add \"allowInfeasible\": true to study this method anyway."
        );
    }

    /// <summary>z at k = 1: each atom's weight in the new x, times their number. It is found in doubles, and kept to twelve places.</summary>
    private Rational[] WeightsOfAtoms()
    {
        AskOracle[] calls = [.. recurrence.Step.OfType<AskOracle>()];
        double c = recurrence.StepConstant.ToDouble();
        Rational WeightOf(AskOracle call)
        {
            var weights = recurrence.Vectors.ToDictionary(vector => vector, _ => 0.0);
            foreach (var instruction in recurrence.Step)
            {
                weights[instruction.Target] =
                    instruction is Combine combine ? combine.Terms.Sum(term => term.WeightAt(c, 1) * weights[term.Vector])
                    : ReferenceEquals(instruction, call) ? 1
                    : 0;
            }
            double scaled = Math.Round(1e12 * calls.Length * weights[recurrence.Vectors[0]]);
            return Math.Abs(scaled) <= double.MaxValue
                ? new Rational(new(scaled), BigInteger.Pow(10, 12))
                : throw new RefusalException(Rule.Coefficient, call.Line.Token, "The weights overflow at k = 1. Use smaller coefficients.");
        }

        return [.. calls.Select(WeightOf)];
    }
}
