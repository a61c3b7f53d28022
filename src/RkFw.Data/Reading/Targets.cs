namespace RkFw.Data;

/// <summary>A class as the file first spelled it. <paramref name="Number"/> is NaN for a word.</summary>
internal sealed record Label(string Text, double Number)
{
    /// <summary>Equal for labels of one class, so that 1, +1 and 1.0 agree, and True and TRUE.</summary>
    public string Key => double.IsNaN(Number) ? Cells.Level(Cells.WithPlainSpaces(Text)) : Cells.Level(Number);
}

/// <summary>The target of each row, as a number and as a class, since the loss may not be known yet.</summary>
internal sealed class Targets
{
    /// <summary>The class of a row with no target, or with one beyond the most classes that a model can have.</summary>
    public const short NoClass = -1;

    private readonly Dictionary<double, short> _numberClasses = [];
    private readonly Dictionary<string, short> _wordClasses = [];

    /// <summary>NaN for a word, and for a row with no target.</summary>
    public List<double> Numbers { get; } = [];

    /// <summary>Each row's index in <see cref="Labels"/>.</summary>
    public List<short> Classes { get; } = [];

    public List<Label> Labels { get; } = [];

    /// <summary>How many rows each label has in all processes, after <see cref="Agree"/>.</summary>
    public double[] Counts { get; private set; } = [];

    /// <summary>The first target that is not a number, with its place.</summary>
    public string? FirstWord { get; set; }

    /// <summary>The first target below 0, with its place.</summary>
    public string? FirstNegative { get; private set; }

    /// <summary>The place of the first target that is 0.</summary>
    public string? FirstZero { get; private set; }

    /// <summary>Whether the user or the file has said that the targets are classes, even if they are numbers.</summary>
    public bool AreClasses { get; set; }

    /// <summary>Names a line of the source that is being read, with the source too where there are several.</summary>
    public Func<long, string> PlaceOf { get; set; } = Mention.Line;

    /// <summary>The unit that the numbers carry.</summary>
    public string? Unit { get; set; }

    public int Count => Numbers.Count;

    public bool HasTooManyLabels => Labels.Count > MultinomialLoss.MostClasses;

    public void AddNone()
    {
        Numbers.Add(double.NaN);
        Classes.Add(NoClass);
    }

    public void Add(ReadOnlySpan<char> text, double number, long line)
    {
        if (double.IsNaN(number))
            FirstWord ??= $"{Words.Quote(text)} on {PlaceOf(line)}";
        if (number < 0)
            FirstNegative ??= $"{Words.Quote(text)} on {PlaceOf(line)}";
        if (number == 0)
            FirstZero ??= PlaceOf(line);
        Numbers.Add(number);
        Classes.Add(HasTooManyLabels ? NoClass : ClassOf(text, number));
    }

    /// <summary>Adds a whole column, whose rows count from 1.</summary>
    public void AddAll(ReadOnlySpan<double> numbers)
    {
        Numbers.EnsureCapacity(Count + numbers.Length);
        Classes.EnsureCapacity(Count + numbers.Length);
        for (int i = 0; i < numbers.Length; i++)
            Add(NeedsTextOf(numbers[i]) ? Cells.Level(numbers[i]) : [], numbers[i], i + 1);
    }

    /// <summary>Whether adding a number would use its text, which a typed source would first have to make.</summary>
    public bool NeedsTextOf(double number) =>
        double.IsNaN(number) || (number < 0 && FirstNegative is null) || !(HasTooManyLabels || _numberClasses.ContainsKey(number));

    public void RemoveLast()
    {
        if (Classes[^1] != NoClass && Classes.IndexOf(Classes[^1]) == Count - 1)
        {
            Labels.RemoveAt(Labels.Count - 1);
            _numberClasses.Remove(Numbers[^1]);
            foreach (string word in _wordClasses.Keys.Where(word => _wordClasses[word] == Classes[^1]).ToList())
                _wordClasses.Remove(word);
        }
        Numbers.RemoveAt(Count - 1);
        Classes.RemoveAt(Classes.Count - 1);
    }

    /// <summary>Gives every process the same labels, and counts their rows.</summary>
    public void Agree(RowSums processes)
    {
        string? First(string? own) => processes.GatherText(own is null ? [] : [own]).SelectMany(rank => rank).FirstOrDefault();
        (FirstWord, FirstNegative, FirstZero) = (First(FirstWord), First(FirstNegative), First(FirstZero));
        AreClasses = processes.Max(AreClasses ? 1 : 0) > 0;
        var texts = processes.GatherText([.. Labels.Select(label => label.Text)]).SelectMany(rank => rank);
        Label[] own = [.. Labels],
            all =

            [
                .. texts
                    .Zip(processes.Gather([.. own.Select(label => label.Number)]), (text, number) => new Label(text, number))
                    .DistinctBy(label => label.Key),
            ];
        Labels.Clear();
        Labels.AddRange(all.Take(MultinomialLoss.MostClasses + 1));

        var placeOf = Labels.Index().ToDictionary(entry => entry.Item.Key, entry => (short)entry.Index);
        short[] renumbered = Array.ConvertAll(own, label => placeOf.GetValueOrDefault(label.Key, NoClass));
        Counts = new double[Labels.Count];
        for (int i = 0; i < Count; i++)
        {
            Classes[i] = Classes[i] == NoClass ? NoClass : renumbered[Classes[i]];
            if (Classes[i] != NoClass)
                Counts[Classes[i]]++;
        }

        processes.Sum(Counts);
    }

    /// <summary>After <see cref="Agree"/>, takes away the classes that have fewer than so many rows. Their rows then have no class.</summary>
    public (string[] Labels, long Rows) RemoveClassesUnder(int leastRows)
    {
        int[] kept = [.. Enumerable.Range(0, Labels.Count).Where(k => Counts[k] >= leastRows || HasTooManyLabels)];
        string[] removed = [.. Labels.Where((_, k) => Array.BinarySearch(kept, k) < 0).Select(label => label.Text)];
        double rows = Counts.Sum();
        for (int i = 0; i < Count; i++)
            Classes[i] = (short)Math.Max(NoClass, Array.BinarySearch(kept, (int)Classes[i]));

        Label[] labels = Array.ConvertAll(kept, k => Labels[k]);
        Labels.Clear();
        Labels.AddRange(labels);
        (Counts, AreClasses) = (Array.ConvertAll(kept, k => Counts[k]), true);
        return (removed, (long)(rows - Counts.Sum()));
    }

    private short ClassOf(ReadOnlySpan<char> text, double number)
    {
        bool isWord = double.IsNaN(number);
        if (
            isWord
                ? _wordClasses.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(text, out short known)
                : _numberClasses.TryGetValue(number, out known)
        )
        {
            return known;
        }

        var label = new Label(text.ToString(), number);
        if (!isWord || !_wordClasses.TryGetValue(label.Key, out known))
        {
            known = (short)Labels.Count;
            Labels.Add(label);
        }

        if (isWord)
            _wordClasses[label.Text] = _wordClasses[label.Key] = known;
        else
            _numberClasses[number] = known;
        return known;
    }
}
