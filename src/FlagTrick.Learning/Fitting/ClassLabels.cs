namespace FlagTrick;

/// <summary>Numbers labels in sorted order, so that the order of the rows does not matter.</summary>
internal static class ClassLabels
{
    public static int[] Encode<TLabel>(Samples samples, ReadOnlySpan<TLabel> labels, out TLabel[] classes)
        where TLabel : IComparable<TLabel>
    {
        samples.RequireInMemory("A fit with a separate list of labels");
        Require.Length(labels.Length, samples.Count, nameof(labels), "one for each row");

        // A string's own order depends on the culture.
        IComparer<TLabel> order = StringComparer.Ordinal as IComparer<TLabel> ?? Comparer<TLabel>.Default;

        // Each distinct label gets a number in the order of its first row. Only those few then need sorting.
        var seen = new Dictionary<TLabel, int>();
        int[] numbers = Recycler.New<int>(labels.Length);
        for (int row = 0; row < labels.Length; row++)
        {
            TLabel label = labels[row] ?? throw Require.Error(nameof(labels), $"The label of row {row} is null.");
            if (!seen.TryGetValue(label, out numbers[row]))
            {
                seen.Add(label, numbers[row] = seen.Count);
            }
        }

        // Labels are the same class if they compare as equal, even where Equals tells them apart.
        var distinct = new SortedSet<TLabel>(order);
        foreach (TLabel label in seen.Keys)
        {
            distinct.Add(label);
        }

        if (distinct.Count < 2)
        {
            throw Require.Error(
                nameof(labels),
                $"{(labels.IsEmpty ? "There are no rows" : "The rows hold only one class")}, but at least two classes are needed."
            );
        }

        classes = [.. distinct];
        int[] ranks = new int[seen.Count];
        foreach ((TLabel label, int number) in seen)
        {
            ranks[number] = Array.BinarySearch(classes, label, order);
        }

        foreach (ref int number in numbers.AsSpan())
        {
            number = ranks[number];
        }

        return numbers;
    }
}
