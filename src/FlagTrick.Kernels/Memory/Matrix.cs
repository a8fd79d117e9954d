using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>A row-major view of numbers that do not move: arena memory, or rows pinned for one pass.</summary>
/// <remarks>
/// Plain <c>Matrix</c> is the one of doubles. Indices are checked in Debug builds, which the tests use, and under
/// <c>-p:CheckIndices=true</c>.
/// </remarks>
internal readonly unsafe struct Matrix<T>(T* data, int rows, int columns, nint stride)
    where T : unmanaged
{
    public readonly T* Data = data;
    public readonly nint Stride = stride;
    public readonly int Rows = rows;
    public readonly int Columns = columns;

    public bool IsEmpty => Rows == 0 || Columns == 0;

    /// <summary>Every element, for a matrix with no gaps between its rows.</summary>
    public Span<T> Span
    {
        [MethodImpl(Hot.Inline)]
        get
        {
            Debug.Assert(Stride == Columns || Rows <= 1, "The rows are not contiguous.");
            return new(Data, checked(Rows * Columns));
        }
    }

    public ref T this[int row, int column]
    {
        [MethodImpl(Hot.Inline)]
        get
        {
            CheckBlock(row, 1, column, 1);
            return ref Data[(row * Stride) + column];
        }
    }

    public Span<T> this[int row]
    {
        [MethodImpl(Hot.Inline)]
        get
        {
            CheckBlock(row, 1, 0, Columns);
            return new(Data + (row * Stride), Columns);
        }
    }

    [MethodImpl(Hot.Inline)]
    public T* Pointer(int row)
    {
        CheckBlock(row, 0, 0, 0);
        return Data + (row * Stride);
    }

    [MethodImpl(Hot.Inline)]
    public Matrix<T> Slice(int firstRow, int rows)
    {
        CheckBlock(firstRow, rows, 0, Columns);
        return new(Data + (firstRow * Stride), rows, Columns, Stride);
    }

    [MethodImpl(Hot.Inline)]
    public Matrix<T> Slice(int firstRow, int rows, int firstColumn, int columns)
    {
        CheckBlock(firstRow, rows, firstColumn, columns);
        return new(Data + (firstRow * Stride) + firstColumn, rows, columns, Stride);
    }

    /// <summary>A contiguous matrix laid over this one's memory, from an offset in elements.</summary>
    [MethodImpl(Hot.Inline)]
    public Matrix<T> Reshape(long offset, int rows, int columns)
    {
        CheckExtent(offset, (long)rows * columns);
        return new(Data + offset, rows, columns, columns);
    }

    /// <summary>A matrix of another type laid over this one's memory, from an offset in this one's elements.</summary>
    [MethodImpl(Hot.Inline)]
    public Matrix<TOther> Overlay<TOther>(long offset, int rows, int columns, nint stride)
        where TOther : unmanaged
    {
        CheckExtent(offset, ((rows * stride * sizeof(TOther)) + sizeof(T) - 1) / sizeof(T));
        return new((TOther*)(Data + offset), rows, columns, stride);
    }

    public void Clear()
    {
        if (Stride == Columns && (long)Rows * Columns <= Cutoff.Interval)
        {
            Span.Clear();
            return;
        }

        for (int row = 0; row < Rows; row++)
        {
            CheckCutoff();
            this[row].Clear();
        }
    }

    public void CopyTo(Matrix<T> destination)
    {
        for (int row = 0; row < Rows; row++)
        {
            CheckCutoff();
            this[row].CopyTo(destination[row]);
        }
    }

    [MethodImpl(Hot.Kernel)]
    public void TransposeTo(Matrix<T> destination)
    {
        // A band of rows fills whole cache lines of the destination.
        const int Band = 16;
        for (int first = 0; first < Rows; first += Band)
        {
            int end = Math.Min(Rows, first + Band);
            Cutoff.CheckIfLarge((long)Band * Columns);
            for (int column = 0; column < Columns; column++)
            {
                for (int row = first; row < end; row++)
                {
                    destination[column, row] = this[row, column];
                }
            }
        }
    }

    /// <summary>Copies the lower triangle over the upper.</summary>
    [MethodImpl(Hot.Kernel)]
    public void MirrorLower()
    {
        // Tiles keep the strided side within the cache.
        const int Tile = 32;
        for (int first = 0; first < Rows; first += Tile)
        {
            for (int row = first + 1; row < Rows; row++)
            {
                int end = Math.Min(row, first + Tile);
                for (int column = first; column < end; column++)
                {
                    this[column, row] = this[row, column];
                }
            }
        }
    }

    /// <summary>Reports the work on one row, if the matrix is large enough to hold up a deadline.</summary>
    [MethodImpl(Hot.Inline)]
    public void CheckCutoff()
    {
        if ((long)Rows * Columns > Cutoff.Interval)
        {
            Cutoff.Check(Columns);
        }
    }

    [Conditional("CHECK_INDICES")]
    [MethodImpl(Hot.Inline)]
    private void CheckBlock(int firstRow, int rows, int firstColumn, int columns)
    {
        if ((firstRow | rows | firstColumn | columns) < 0 || rows > Rows - firstRow || columns > Columns - firstColumn)
        {
            Fail(firstRow, rows, firstColumn, columns);
        }
    }

    [Conditional("CHECK_INDICES")]
    private void CheckExtent(long offset, long length)
    {
        if (offset < 0 || length < 0 || (length > 0 && offset + length > (long)Rows * Stride))
        {
            throw new UnreachableException($"{length} values from {offset} overrun a {Rows} x {Columns} matrix.");
        }
    }

    private void Fail(int firstRow, int rows, int firstColumn, int columns) =>
        throw new UnreachableException(
            $"A block of {rows} x {columns} at [{firstRow}, {firstColumn}] overruns a {Rows} x {Columns} matrix.");
}

/// <summary>What only a matrix of doubles needs.</summary>
internal static class DoubleMatrix
{
    public static void SetIdentity(this Matrix matrix)
    {
        matrix.Clear();
        for (int row = 0; row < matrix.Rows; row++)
        {
            matrix[row, row] = 1;
        }
    }
}
