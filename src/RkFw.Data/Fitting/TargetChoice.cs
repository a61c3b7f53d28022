namespace RkFw.Data;

/// <summary>Chooses the loss that a target calls for, and checks that the target suits it.</summary>
internal sealed class TargetChoice
{
    /// <summary>Two values that each occur this often are taken for classes, if no loss is given.</summary>
    private const int RowsOfAClass = 5;

    /// <summary>So few whole numbers may well be the codes of classes.</summary>
    private const int FewValues = 10;

    private readonly Dataset _data;
    private readonly Targets _targets;

    public TargetChoice(Dataset data, FitOptions options, List<Note> notes)
    {
        var loss = options.ChosenLoss;
        _data = data;
        _targets = data.Targets;
        Name = data.Origin is TableOrigin table ? $"the target ({Mention.Column(table.Target.Name)})" : "the label";
        Loss = loss ?? Guess();
        Classes = Loss switch
        {
            LossKind.Logistic when !AreProportions(options.Processes) => TwoClasses(options.Intercept),
            LossKind.Multinomial => ManyClasses(),
            _ => null,
        };
        if (Classes is null)
            RequireNumbers();

        if (loss is null && Classes is not null)
        {
            string count = Classes.Length == 2 ? "two" : $"{Classes.Length}";
            notes.Add(
                NoteKind.Target,
                $"the target has {count} values, {Words.List(Classes.Select(label => label.Text))}, so the loss is {Names.Of(Loss)}. Choose another with {Setting.Loss}."
            );
        }
        else if (
            loss is null
            && _targets.Labels.Count is >= 3 and <= FewValues
            && _targets.Labels.All(label => double.IsInteger(label.Number))
        )
        {
            notes.Add(
                NoteKind.Target,
                $"the target is whole numbers with {_targets.Labels.Count} values, and is regressed. If those are classes, use {Setting.MultinomialLoss}."
            );
        }
    }

    public string Name { get; }

    public LossKind Loss { get; }

    /// <summary>Rising, by number and then by text. Of two, the second is the positive class.</summary>
    public Label[]? Classes { get; }

    private string Listed => Words.List(_targets.Labels.Select(label => label.Text));

    /// <summary>The classes that have a single row.</summary>
    public static string[] Singletons(Targets targets) =>
        [.. targets.Labels.Where((_, k) => targets.Counts[k] == 1).Select(label => label.Text)];

    /// <summary>What the loss takes: each row's number, or its class's place.</summary>
    public double[] Values()
    {
        if (Classes is null)
            return [.. _targets.Numbers.Select(number => double.IsNaN(number) ? 0 : number)];
        int[] places = [.. _targets.Labels.Select(label => Array.IndexOf(Classes, label))];
        return [.. _targets.Classes.Select(label => label == Targets.NoClass ? 0.0 : places[label])];
    }

    private LossKind Guess()
    {
        bool areClasses = _targets.AreClasses || _targets.Labels.All(label => double.IsNaN(label.Number));
        if (_targets.Labels.Count == 2 && (areClasses || _targets.Counts.All(count => count >= RowsOfAClass)))
            return LossKind.Logistic;
        return _targets.Labels.Count > 2 && areClasses ? LossKind.Multinomial : LossKind.Squared;
    }

    private bool AreProportions(RowSums processes) =>
        _targets is { Labels.Count: > 2, FirstWord: null, FirstNegative: null, AreClasses: false }
        && processes.Max(_targets.Numbers.Exists(number => number > 1) ? 1 : 0) == 0;

    private void RequireNumbers()
    {
        var family = LossFamily.Of(Loss);
        if (_targets.FirstWord is { } word)
        {
            throw new TableException(
                $"{Name} holds text, such as {word}, but the {Names.Of(Loss)} loss needs numbers. "
                    + $"Mend it, choose the target with {Setting.Target}, or for classes use {Setting.LogisticLoss} or {Setting.MultinomialLoss}."
            );
        }

        if (family.Link == Link.Log && _targets.FirstNegative is { } negative)
        {
            throw new TableException($"{Name} holds a negative {family.Noun}, {negative}. Mend it, or choose another {Setting.Loss}.");
        }
        if (family.RefusesZero && _targets.FirstZero is { } zero)
        {
            throw new TableException(
                $"{Name} is 0 on {zero}, but the {Names.Of(Loss)} loss needs positive {family.Noun}s. Use {Setting.TweedieLoss}."
            );
        }
    }

    private Label[] Sorted() =>
        [
            .. _targets
                .Labels.OrderBy(label => label.Number)
                .ThenBy(label => label.Text, StringComparer.OrdinalIgnoreCase)
                .ThenBy(label => label.Text, StringComparer.Ordinal),
        ];

    private Label[] TwoClasses(bool intercept)
    {
        if (_targets.Labels.Count == 2)
            return Sorted();
        if (_targets.Labels is [var only] && !intercept && !double.IsNaN(only.Number))
            return only.Number > 0 ? [new("-1", -1), only] : [only, new("1", 1)];
        throw new TableException(
            $"the logistic loss needs two classes, or proportions from 0 to 1, but {Name} has {(_targets.Labels.Count == 1 ? "only " : "")}{Listed}. "
                + $"Mend the labels, or choose another {Setting.Target} or {Setting.Loss}."
        );
    }

    private Label[] ManyClasses()
    {
        if (_targets.Labels.Count < 2)
            throw new TableException($"the multinomial loss needs at least two classes, but {Name} has only {Listed}.");
        if (_targets.HasTooManyLabels || (_targets.Labels.Count > FewValues && 2L * _targets.Labels.Count > _data.Rows))
        {
            throw new TableException(
                $"{Name} has too many different values to be classes: {Listed}. Choose the target with {Setting.Target}."
            );
        }
        return Sorted();
    }
}
