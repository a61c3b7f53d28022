namespace RkFw.Cli;

/// <summary>A class as the file first spelled it. <paramref name="Number"/> is NaN for a word.</summary>
internal sealed record Label(string Text, double Number)
{
    /// <summary>Numbers are the same class if they are equal, so that 1, +1 and 1.0 agree.</summary>
    public bool Matches(ReadOnlySpan<char> text, double number) => double.IsNaN(number) ? text.SequenceEqual(Text) : number == Number;
}

/// <summary>The target of each row, as a number and as a class, since the loss may not be known yet.</summary>
internal sealed class Targets
{
    /// <summary>The class of a row with no target, or with one beyond the first few distinct values.</summary>
    public const byte NoClass = byte.MaxValue;

    private const int MostClasses = 12;

    /// <summary>NaN for a word, and for a row with no target.</summary>
    public List<double> Numbers { get; } = [];

    /// <summary>Each row's index in <see cref="Labels"/>.</summary>
    public List<byte> Classes { get; } = [];

    public List<Label> Labels { get; } = [];

    /// <summary>The first target that is not a number, with its place.</summary>
    public string? FirstWord { get; private set; }

    public int Count => Numbers.Count;

    public void AddNone()
    {
        Numbers.Add(double.NaN);
        Classes.Add(NoClass);
    }

    public void Add(ReadOnlySpan<char> text, double number, long line)
    {
        int index = 0;
        while (index < Labels.Count && !Labels[index].Matches(text, number))
            index++;
        if (index == Labels.Count && index < MostClasses)
            Labels.Add(new(text.ToString(), number));
        if (double.IsNaN(number))
            FirstWord ??= $"{Words.Quote(text)} on line {line}";
        Numbers.Add(number);
        Classes.Add(index < MostClasses ? (byte)index : NoClass);
    }
}
