namespace FlagTrick;

/// <summary>Takes any sequence of rows to a fit, since C# allows no conversion from an interface.</summary>
public static class RowSequences
{
    /// <summary>Reads the sequence once, and copies its rows, which must be equally long.</summary>
    public static MatrixMemory ToRows(this IEnumerable<ReadOnlyMemory<float>> rows)
    {
        ReadOnlyMemory<float>[] all = [.. Require.NotNull(rows)];
        return new(MatrixView.Join(all, static row => row, out int columns), all.Length, columns);
    }

    /// <inheritdoc cref="ToRows(IEnumerable{ReadOnlyMemory{float}})"/>
    public static MatrixMemory ToRows(this IEnumerable<float[]> rows) =>
        Require.NotNull(rows).Select(row => new ReadOnlyMemory<float>(row)).ToRows();

    /// <inheritdoc cref="ToRows(IEnumerable{ReadOnlyMemory{float}})"/>
    public static MatrixMemory ToRows(this IEnumerable<double[]> rows)
    {
        double[][] all = [.. Require.NotNull(rows)];
        return new(MatrixView.Join<double[], double>(all, static row => row, out int columns), all.Length, columns);
    }
}
