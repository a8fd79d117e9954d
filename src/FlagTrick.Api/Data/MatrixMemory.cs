namespace FlagTrick;

/// <summary>
/// Rows in memory, as a <see cref="MatrixView"/> has them, but in a form that a field, a lambda or an async method can
/// keep. It converts to a view and to <see cref="Samples"/>, and copies nothing.
/// </summary>
/// <example>
/// <code>
/// float[] values = [4, 1, 0, -3, 1, 0, 2, -1, 1, -5, -1, 0];
/// var memory = new MatrixMemory(values, rows: 4, columns: 3);
/// FlagModel model = await Task.Run(() => NestedPca.Fit(memory, [1, 2]));
/// </code>
/// </example>
public readonly struct MatrixMemory
{
    private readonly ReadOnlyMemory<double> doubles;
    private readonly ReadOnlyMemory<float> singles;
    private readonly int stride;

    /// <inheritdoc cref="MatrixView(ReadOnlySpan{double}, int, int, int)"/>
    public MatrixMemory(ReadOnlyMemory<double> values, int rows, int columns, int stride = 0)
    {
        (doubles, Rows, Columns, this.stride) = (values, rows, columns, stride);
        _ = View;
    }

    /// <inheritdoc cref="MatrixView(ReadOnlySpan{double}, int, int, int)"/>
    public MatrixMemory(ReadOnlyMemory<float> values, int rows, int columns, int stride = 0)
    {
        (singles, Rows, Columns, this.stride) = (values, rows, columns, stride);
        _ = View;
    }

    /// <summary>The number of rows.</summary>
    public int Rows { get; }

    /// <summary>The length of a row.</summary>
    public int Columns { get; }

    /// <summary>The rows.</summary>
    public MatrixView View =>
        singles.IsEmpty ? new(doubles.Span, Rows, Columns, stride) : new(singles.Span, Rows, Columns, stride);

    /// <summary>Views the rows.</summary>
    public static implicit operator MatrixView(MatrixMemory rows) => rows.View;
}
