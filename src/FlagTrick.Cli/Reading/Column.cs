namespace FlagTrick.Cli.Reading;

/// <summary>A column of the file.</summary>
/// <param name="Position">Its place in the file, from 0.</param>
/// <param name="Name">Its name, which no other column has.</param>
internal sealed record Column(int Position, string Name)
{
    /// <summary>The number by which options refer to it.</summary>
    public int Number => Position + 1;

    public static Column Unnamed(int position) => new(position, $"column{position + 1}");

    public static Column[] Unnamed(Range positions) =>
        [.. Enumerable.Range(positions.Start.Value, positions.End.Value - positions.Start.Value).Select(Unnamed)];

    /// <summary>Names columns after a header, filling its gaps and numbering its repeats.</summary>
    public static Column[] FromHeader(IReadOnlyList<string> names, ReadContext context)
    {
        var columns = new Column[names.Count];
        var uses = new Dictionary<string, int>();
        var renamed = new List<string>();
        for (int position = 0; position < columns.Length; position++)
        {
            string written = names[position].Length > 0 ? names[position] : Unnamed(position).Name;
            string name = written;
            while (!uses.TryAdd(name, 1))
            {
                name = $"{written}_{++uses[written]}";
            }

            if (name != written)
            {
                renamed.Add(name);
            }

            columns[position] = new Column(position, name);
        }

        if (renamed.Count > 0)
        {
            context.Notice($"the header repeats names; the later columns are called {Wording.List(renamed)}.");
        }

        return columns;
    }

    public override string ToString() =>
        this == Unnamed(Position) ? $"column {Number}" : $"column {Number} ({Wording.Quote(Name)})";
}
