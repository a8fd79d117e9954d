using FlagTrick.Cli.Reading.Sparse;

namespace FlagTrick.Cli.Reading;

/// <summary>The features and labels of a file. It has at least one row and one feature, and no infinity.</summary>
internal sealed class Table(ITableRows matrix, SourceLines lines) : IDisposable
{
    public int RowCount => matrix.Rows;

    public required string[] FeatureNames { get; init; }

    /// <summary>Each feature's column, if the format can hold more than numbers.</summary>
    public InputColumn?[]? Inputs { get; init; }

    /// <summary>What --na gave.</summary>
    public IReadOnlyList<string> MissingMarkers { get; init; } = [];

    /// <summary>If false, the names are "column1", "column2" and so on, by position in the file.</summary>
    public required bool HasHeader { get; init; }

    /// <summary>Whether a model needs the names to read a new file, even if this one has no header.</summary>
    public bool NamesMatter { get; init; }

    /// <summary>What <see cref="SourceLine"/> counts: "line" for text, and "row" for an array.</summary>
    public required string LineNoun { get; init; }

    public string? LabelName { get; init; }

    /// <summary>One label for each row. Equal labels are the same string object.</summary>
    public string[]? Labels { get; init; }

    /// <summary>The file's decimal mark, if it is known.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>Whether the elements are <see cref="float"/> rather than <see cref="double"/>.</summary>
    public bool IsSingle => matrix is Matrix { IsSingle: true };

    /// <summary>Whether the numbers are read from the file itself.</summary>
    public bool IsMapped => matrix is Matrix { IsMapped: true };

    /// <summary>How many of the last features are those of --target-columns.</summary>
    public int Targets { get; init; }

    /// <summary>The rows, if they stayed sparse.</summary>
    public SparseMatrix? Sparse => matrix as SparseMatrix;

    /// <summary>The features in either form, without a copy.</summary>
    public Samples Samples => Sparse is { } sparse ? new(sparse.View()) : new(View());

    public double this[int row, int column] => matrix[row, column];

    /// <summary>Dense features, without a copy. The view lasts until disposal.</summary>
    public MatrixView View() => ((Matrix)matrix).View();

    /// <inheritdoc cref="ITableRows.Get"/>
    public ReadOnlySpan<double> Row(int row, Span<double> room) => matrix.Get(row, room);

    /// <summary>The line on which a row starts in a text file, or its number in an array; both count from 1.</summary>
    public long SourceLine(int row)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(row);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(row, RowCount);
        return lines[row];
    }

    /// <summary>Evenly spread rows, few enough to judge a column by quickly.</summary>
    public int[] SampleRows()
    {
        const int MostRows = 1000, MostCells = 1 << 20;
        int count = Math.Min(RowCount, Math.Clamp(MostCells / FeatureNames.Length, 20, MostRows));
        return [.. Enumerable.Range(0, count).Select(index => (int)((long)index * RowCount / count))];
    }

    /// <summary>A label as a finite number in the file's own notation, or null.</summary>
    public double? ParseLabel(string label)
    {
        // Unless the features showed the mark, 1,234 could be either of two numbers.
        bool isClear = DecimalMark is not null || !label.Contains(',');
        return NumberSyntax.TryParse(label, DecimalMark ?? '.', out double value) && double.IsFinite(value)
            && isClear
            ? value
            : null;
    }

    /// <summary>A row's place in its file, for a message.</summary>
    public string Place(int row) => $"{LineNoun} {SourceLine(row)}";

    /// <summary>How a model reads a record, unless its features' names say it all.</summary>
    public RecordEncoder? ToEncoder()
    {
        bool isNamed = HasHeader || NamesMatter;
        InputColumn[] columns = isNamed && Inputs is [not null, ..]
            ? [.. Inputs.OfType<InputColumn>().Distinct()]
            : Array.ConvertAll(FeatureNames, name => new InputColumn(isNamed ? name : ""));
        bool isPlain = columns.All(each => each.Kind == ColumnKind.Number && !each.Name.AsSpan().ContainsAny('=', '['));
        return isPlain && MissingMarkers.Count == 0 ? null : RecordEncoder.Of(columns, MissingMarkers);
    }

    /// <summary>A copy of some rows and features.</summary>
    public Table Select(int[] rows, Range features)
    {
        double[] room = new double[FeatureNames.Length];
        (var copy, var places) = (new Matrix(FeatureNames[features].Length, IsSingle), new SourceLines());
        copy.Resize(rows.Length);
        for (int row = 0; row < rows.Length; row++)
        {
            copy.Set(row, Row(rows[row], room)[features]);
            places.Add(lines[rows[row]]);
        }

        return new Table(copy, places)
        {
            FeatureNames = FeatureNames[features],
            Inputs = Inputs?[features],
            MissingMarkers = MissingMarkers,
            HasHeader = HasHeader,
            NamesMatter = NamesMatter,
            LineNoun = LineNoun,
            LabelName = LabelName,
            Labels = Labels is null ? null : Array.ConvertAll(rows, row => Labels[row]),
            DecimalMark = DecimalMark,
        };
    }

    public void Dispose() => matrix.Dispose();
}
