using System.Globalization;

namespace FlagTrick.Cli.Reading.Arff;

/// <summary>Weka's format, dense or sparse. An attribute is a measurement only if it is declared numeric.</summary>
internal sealed class ArffRecords : TypedRecords
{
    private readonly LineReader lines;
    private readonly List<string> names = [];
    private readonly HashSet<int> nominal = [];
    private readonly HashSet<(int Position, string Name)> doubtful = [];
    private bool hasWeights;

    /// <summary>What a sparse row means by leaving an attribute out: 0, or the first of its categories.</summary>
    private readonly List<TypedCell> omitted = [];

    public ArffRecords(LineReader lines, ReadContext context)
        : base(context)
    {
        this.lines = lines;
        ReadDeclarations();
        List<SampleRow> rows = ReadSample().Rows;
        Layout = rows.Count > 0
            ? new Layout(Column.FromHeader(names, context), HasHeader: true, rows) { Nominal = nominal }
            : throw context.Error("has ARFF declarations but no rows of data.");
    }

    public override Layout Layout { get; }

    protected override bool ArrivesSoon => lines.ArrivesSoon();

    public static bool Recognises(ReadOnlySpan<char> text)
    {
        foreach (ReadOnlySpan<char> line in text.EnumerateLines())
        {
            if (line.TrimStart() is [not '%', ..] first)
            {
                return first.StartsWith("@relation", StringComparison.OrdinalIgnoreCase);
            }
        }

        return false;
    }

    public override bool Declares(int position, ReadOnlySpan<char> category) =>
        doubtful.Contains((position, category.ToString()));

    protected override TypedRow? ReadRow()
    {
        while (lines.TryRead(out ReadOnlySpan<char> line))
        {
            var cursor = new ArffCursor(line, lines.LineNumber, Context);
            if (!cursor.IsAtEnd)
            {
                TypedCell[] cells = cursor.Take('{') ? ReadSparse(ref cursor) : ReadDense(ref cursor);
                SkipWeight(ref cursor);
                return cursor.IsAtEnd
                    ? new TypedRow(lines.LineNumber, cells)
                    : throw Error($"more follows the row's {Wording.Count(names.Count, "value")}.");
            }
        }

        return null;
    }

    private void SkipWeight(ref ArffCursor cursor)
    {
        cursor.Take(',');
        if (!cursor.Take('{'))
        {
            return;
        }

        if (!NumberSyntax.TryParseInvariant(cursor.Value(), out double weight) || !cursor.Take('}'))
        {
            throw Error("the row's weight must be one number in braces.");
        }

        if (weight != 1 && !hasWeights)
        {
            hasWeights = true;
            Context.Notice($"the rows have weights, from line {lines.LineNumber}, which are not used.");
        }
    }

    private void ReadDeclarations()
    {
        while (lines.TryRead(out ReadOnlySpan<char> line))
        {
            var cursor = new ArffCursor(line, lines.LineNumber, Context);
            switch (cursor.IsAtEnd ? "@" : cursor.Value().ToLowerInvariant())
            {
                case "@data" when names.Count > 0:
                    return;
                case "@attribute":
                    ReadAttribute(ref cursor);
                    break;
                case not ['@', ..]:
                    throw Error("an ARFF file needs @attribute lines and then @data, before its rows.");
            }
        }
    }

    private void ReadAttribute(ref ArffCursor cursor)
    {
        Context.CheckColumns(names.Count + 1);
        names.Add(cursor.Value().Trim());
        bool hasCategories = cursor.Take('{');
        string next = cursor.Value();
        for (string? name = next; hasCategories && name is not null; name = cursor.Take(',') ? cursor.Value() : null)
        {
            if (name is not ("" or "?") && CellWords.IsMissingLabel(name))
            {
                doubtful.Add((omitted.Count, name));
            }
        }

        // KEEL adds a range, as in real[0, 1].
        string type = hasCategories ? "string" : next.Split('[')[0].ToLowerInvariant();
        if (type is "string" or "date")
        {
            nominal.Add(omitted.Count);
        }
        else if (type is not ("numeric" or "real" or "integer"))
        {
            throw Error($"an attribute of type {Wording.Quote(next)} cannot be read.");
        }

        omitted.Add(nominal.Contains(omitted.Count) ? TypedCell.Of(hasCategories ? next : "") : new TypedCell(0));
    }

    private TypedCell[] ReadDense(ref ArffCursor cursor)
    {
        var cells = new TypedCell[names.Count];
        for (int position = 0; position < cells.Length; position++)
        {
            cells[position] = cursor.IsAtEnd
                ? throw Error($"the row has {Wording.Count(position, "value")}, but {cells.Length} are declared.")
                : ToCell(cursor.Value());
            cursor.Take(',');
        }

        return cells;
    }

    private TypedCell[] ReadSparse(ref ArffCursor cursor)
    {
        TypedCell[] cells = [.. omitted];
        for (int last = -1; !cursor.Take('}'); cursor.Take(','))
        {
            string index = cursor.Value();
            last = int.TryParse(index, CultureInfo.InvariantCulture, out int next) && next > last && next < cells.Length
                ? next
                : throw Error($"the index {Wording.Quote(index)} must rise, and be from 0 to {cells.Length - 1}.");
            cells[last] = ToCell(cursor.Value());
        }

        return cells;
    }

    private static TypedCell ToCell(string value) =>
        NumberSyntax.TryParseInvariant(value, out double number) ? new TypedCell(number, value) : TypedCell.Of(value);

    private InputException Error(string problem) => Context.Error(lines.LineNumber, problem);
}
