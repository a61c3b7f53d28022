namespace RkFw.Data;

/// <summary>The settings that messages advise, each as a <see cref="Mention"/> of how C# spells it.</summary>
internal static class Setting
{
    private const string Read = Mention.Open + "SReadOptions.",
        Fit = Mention.Open + "SFitOptions.",
        End = Mention.Close;

    public const string Target = Mention.Open + "Sthe target parameter" + End,
        Keep = Mention.Open + "SPredictOptions.Keep" + End,
        DecimalPoint = Read + "DecimalMark = '.'" + End,
        DecimalComma = Read + "DecimalMark = ','" + End,
        Header = Read + "HasHeader = true" + End,
        NoHeader = Read + "HasHeader = false" + End,
        SkipLines = Read + "SkipLines" + End,
        Delimiter = Read + "Delimiter" + End,
        DropMissing = Read + "DropMissing" + End,
        Missing = Read + "Missing" + End,
        Sheet = Read + "Sheet" + End,
        IndexBase = Read + "IndexBase" + End,
        Ignore = Fit + "Ignore" + End,
        Categorical = Fit + "Categorical" + End,
        Free = Fit + "Free" + End,
        Weights = Fit + "Weights" + End,
        Offset = Fit + "Offset" + End,
        FoldColumn = Fit + "FoldColumn" + End,
        Group = Fit + "Group" + End,
        Single = Fit + "SinglePrecision" + End,
        Loss = Fit + "Loss" + End,
        LogisticLoss = Fit + "Loss = Logistic" + End,
        MultinomialLoss = Fit + "Loss = Multinomial" + End,
        HuberLoss = Fit + "Loss = Huber" + End,
        TweedieLoss = Fit + "Loss = Tweedie" + End,
        QuantileLoss = Fit + "Loss = Quantile" + End,
        Delta = Fit + "Delta" + End,
        Power = Fit + "Power" + End,
        Quantile = Fit + "Quantile" + End,
        Region = Fit + "Region" + End,
        Lambda = Fit + "Lambda" + End,
        Lower = Fit + "Lower" + End,
        Upper = Fit + "Upper" + End,
        PenaltyFactor = Fit + "PenaltyFactor" + End,
        Standardize = Fit + "Standardize" + End,
        Radius = Fit + "Radius" + End,
        Method = Fit + "Method" + End,
        Tolerance = Fit + "Tolerance" + End,
        Iterations = Fit + "MaxIterations" + End;
}
