namespace FlagTrick.CApi;

/// <summary>flagtrick_sparse.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct NativeSparse
{
    public void* Values;
    public NativeArray<int> ColumnIndices;
    public int* RowStarts;
    public long Rows;
    public long Columns;
    public int Type;

    public readonly SparseView View()
    {
        Require.InRange(Type, 0, 1, "type");
        Span<int> indices = ColumnIndices.Span("column_indices");
        Span<int> starts = Arguments.Span(RowStarts, Arguments.Count(Rows, "rows") + 1L, "row_starts");
        int columns = Arguments.Count(Columns, "columns");
        return Type == 1
            ? new(Arguments.Span((float*)Values, indices.Length, "values"), indices, starts, columns)
            : new(Arguments.Span((double*)Values, indices.Length, "values"), indices, starts, columns);
    }
}
