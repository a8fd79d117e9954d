namespace FlagTrick.Cli.Reading.Features;

/// <summary>
/// Reads the current record's fields as numbers, with NaN for a missing value. A faulty cell is noted in its field,
/// and reading goes on, so that one run can report every faulty column.
/// </summary>
internal sealed class RowParser
{
    private const int LongestWord = 1000;

    private readonly Records records;
    private readonly FeaturePlan plan;
    private readonly ReadContext context;
    private readonly Field[] numbers;
    private readonly Field[] others;
    private readonly int[] positions;
    private readonly DecimalMark decimalMark;
    private readonly CellNotices notices;

    /// <summary>The position of the first text column, where a total row would be labelled; or -1.</summary>
    private readonly int caption;

    /// <summary>The length of the names that the categories so far will have.</summary>
    private double letters;

    public RowParser(Records records, FeaturePlan plan, ReadContext context)
    {
        (this.records, this.plan, this.context) = (records, plan, context);
        numbers = Array.FindAll(plan.Fields, field => field.Kind == FieldKind.Number);
        others = Array.FindAll(plan.Fields, field => field.Kind != FieldKind.Number);
        positions = Array.ConvertAll(numbers, field => field.Column.Position);
        foreach (Field field in numbers.Concat(others))
        {
            field.Slot = Width;
            Width += field.Length;
        }

        IEnumerable<string> sampled = records.Layout.FirstRows.SelectMany(row => positions
            .Where(position => !row.IsTyped.ElementAtOrDefault(position))
            .Select(position => row[position]));
        decimalMark = new DecimalMark(sampled, records.Layout.Delimiter, context);
        notices = new CellNotices(records, context);
        caption = Array.FindIndex(records.Layout.Columns, records.Layout.IsText);
        Label = plan.Label is null ? null : new Field(plan.Label, FieldKind.Text);
    }

    /// <summary>How many numbers a row is read into.</summary>
    public int Width { get; }

    public Field? Label { get; }

    public long Rows { get; private set; }

    /// <summary>The rows with no gap in a column that is certain to be a feature.</summary>
    public long CompleteRows { get; private set; }

    /// <summary>Whether the file is already certain to be refused.</summary>
    public bool HasFault { get; private set; }

    /// <inheritdoc cref="CellNotices.TotalLine"/>
    public long TotalLine => notices.TotalLine;

    public char? DecimalSymbol => decimalMark.Symbol;

    /// <summary>Returns whether the row is complete.</summary>
    public bool Read(Span<double> row)
    {
        bool isComplete = true;
        if (!records.ReadNumbers(positions, row, decimalMark.Symbol) || context.Markers.HasNumbers)
        {
            for (int index = 0; index < numbers.Length; index++)
            {
                if (double.IsNaN(row[index]) || context.Markers.Match(row[index]))
                {
                    row[index] = ReadIrregular(numbers[index], isMarker: !double.IsNaN(row[index]));
                    isComplete &= !double.IsNaN(row[index]) || !numbers[index].MustBeNumeric;
                }
            }
        }

        foreach (Field field in others)
        {
            isComplete &= ReadOther(field, row.Slice(field.Slot, field.Length));
        }

        if (caption >= 0)
        {
            notices.CheckForTotal(records.Text(caption));
        }

        Rows++;
        CompleteRows += isComplete ? 1 : 0;
        HasFault |= !isComplete && context.Options.Missing == MissingPolicy.Error;
        return isComplete;
    }

    /// <summary>The row's label, which is valid until the next record.</summary>
    public ReadOnlySpan<char> ReadLabel()
    {
        ReadOnlySpan<char> cell = records.Text(Label!.Column.Position);
        bool isInfinite = records.Layout.HoldsOnlyNumbers && cell is "Infinity" or "-Infinity";
        if (IsMissing(Label, cell) || isInfinite)
        {
            string written = cell.IsEmpty ? records.WhyEmpty(Label.Column.Position) ?? "empty" : Wording.Quote(cell);
            Refuse(
                Label, new Fault($"the label is {written}, but {context.Options.LabelOption} needs one in every row"));
        }

        return cell;
    }

    private double ReadIrregular(Field field, bool isMarker)
    {
        ReadOnlySpan<char> cell = records.Text(field.Column.Position);
        double value = double.NaN;
        CellKind kind = isMarker || context.Markers.Match(cell) ? CellKind.Missing : CellKind.Number;

        // A number that reads by the settled mark is not parsed twice.
        bool isRead = kind == CellKind.Number && (NumberSyntax.TryParseShort(cell, decimalMark.Symbol, out value)
            || (decimalMark.Symbol is { } mark && NumberSyntax.TryParse(cell, mark, out value)
                && double.IsFinite(value)));
        kind = isRead || kind == CellKind.Missing ? kind : Cell.KindOf(cell);
        if (kind == CellKind.Number && !isRead && decimalMark.Parse(cell, out value) is { } fault)
        {
            return Refuse(field, fault);
        }

        if (kind == CellKind.Number && !context.Markers.Match(value))
        {
            notices.CheckCurrency(field, cell);
            return value;
        }

        if (kind is CellKind.Missing or CellKind.Number)
        {
            field.AddGap(cell, records.Line, records.WhyEmpty(field.Column.Position));
            return double.NaN;
        }

        double? truth = plan.IsExact ? CellWords.Truth(cell) : null;
        field.HasTruths |= truth is not null;
        return truth ?? AddWord(field, cell);
    }

    /// <summary>Returns whether the cell has all its values.</summary>
    private bool ReadOther(Field field, Span<double> values)
    {
        if (field.Kind == FieldKind.Vector)
        {
            return ReadVector(field, values);
        }

        ReadOnlySpan<char> cell = records.Text(field.Column.Position);
        if (field.Kind == FieldKind.Category)
        {
            values[0] = ReadCategory(field, CellWords.Unify(cell));
            return !double.IsNaN(values[0]);
        }

        // A dictionary may repeat a very long text in every row, and its start shows that it is no number.
        cell = cell[..Math.Min(cell.Length, LongestWord)];
        switch (context.Markers.Match(cell) ? CellKind.Missing : Cell.KindOf(cell))
        {
            case CellKind.Missing:
                field.AddGap(cell, records.Line);
                break;
            case CellKind.Word or CellKind.Vector:
                field.AddWord(cell, records.Line);
                break;
        }

        return true;
    }

    private bool ReadVector(Field field, Span<double> values)
    {
        int length = records.ReadVector(field.Column.Position, values);
        bool isComplete = length == values.Length;
        if (isComplete && !context.Markers.HasNumbers && Cell.AreFinite(values))
        {
            return true;
        }

        for (int index = 0; index < Math.Min(length, values.Length); index++)
        {
            values[index] = double.IsInfinity(values[index]) ? Refuse(field, new Fault("the vector holds infinity"))
                : context.Markers.HasNumbers && context.Markers.Match(values[index]) ? double.NaN
                : values[index];
            isComplete &= !double.IsNaN(values[index]);
        }

        if (length == values.Length && !isComplete)
        {
            field.AddGap("NaN", records.Line);
        }
        else if (length != values.Length)
        {
            values.Fill(double.NaN);
            ReadOnlySpan<char> cell = records.Text(field.Column.Position);
            if (cell is "[]" || context.Markers.Match(cell) || Cell.KindOf(cell) == CellKind.Missing)
            {
                field.AddGap(cell, records.Line);
            }
            else
            {
                Refuse(field, new Fault($"{Wording.Quote(cell)} is not a vector of {values.Length} numbers"));
            }
        }

        return isComplete;
    }

    // NA is a category where the file declares it, or the model knows it.
    private bool IsMissing(Field field, ReadOnlySpan<char> name) => context.Markers.Match(name)
        || (CellWords.IsMissingLabel(name) && !records.Declares(field.Column.Position, name)
            && field.Categories?.GetAlternateLookup<ReadOnlySpan<char>>().ContainsKey(name) != true);

    private double ReadCategory(Field field, ReadOnlySpan<char> cell)
    {
        if (IsMissing(field, cell))
        {
            field.AddGap(cell, records.Line);
            return double.NaN;
        }

        Dictionary<string, int> categories = field.Categories!;
        if (categories.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(cell, out int index))
        {
            return index;
        }

        if (plan.Features is not null)
        {
            notices.ReportUnseen(field, cell);
            return -1;
        }

        // Each category will be a column, so the limits are applied before their names fill the memory.
        double bytes = (Rows + 1.0) * categories.Count * sizeof(float);
        letters += field.Column.Name.Length + cell.Length;
        if (categories.Count == Limits.Columns || bytes + (letters * sizeof(char)) > context.MaxBytes
            || letters > Limits.NameLetters)
        {
            throw context.Error(
                $"{field.Column} has too many categories, each of which is a feature. Its first "
                + $"{Wording.Number(categories.Count)} reach the limit on columns or their names, or the memory limit of "
                + $"{Wording.Bytes(context.MaxBytes)}. Leave it out of --categorical.");
        }

        categories.Add(cell.ToString(), categories.Count);
        return categories.Count - 1;
    }

    private double AddWord(Field field, ReadOnlySpan<char> cell)
    {
        field.AddWord(cell, records.Line);
        if (field.MustBeNumeric)
        {
            field.Fault ??= field.FirstWord;
            HasFault = true;
        }

        return double.NaN;
    }

    private double Refuse(Field field, Fault fault)
    {
        field.Fault ??= fault with { Line = records.Line };
        HasFault = true;
        return double.NaN;
    }
}
