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
        var distinct = new SortedSet<TLabel>(order);
        for (int row = 0; row < labels.Length; row++)
        {
            distinct.Add(labels[row] ?? throw Require.Error(nameof(labels), $"The label of row {row} is null."));
        }

        if (distinct.Count < 2)
        {
            throw Require.Error(
                nameof(labels),
                $"{(labels.IsEmpty ? "There are no rows" : "The rows hold only one class")}, but at least two classes are needed."
            );
        }

        classes = [.. distinct];
        int[] numbers = new int[labels.Length];
        for (int row = 0; row < labels.Length; row++)
        {
            numbers[row] = Array.BinarySearch(classes, labels[row], order);
        }

        return numbers;
    }
}
