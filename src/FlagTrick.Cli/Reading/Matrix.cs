using System.Diagnostics;
using System.IO.MemoryMappedFiles;
using System.Runtime.InteropServices;

namespace FlagTrick.Cli.Reading;

/// <summary>Row-major numbers outside the managed heap: either owned and growable, or a read-only mapping.</summary>
internal sealed unsafe class Matrix : IDisposable
{
    private MemoryMappedViewAccessor? view;
    private byte* data;
    private long capacity;

    /// <summary>Creates an owned matrix with no rows.</summary>
    public Matrix(int columns, bool isSingle)
    {
        Columns = columns;
        Stride = columns;
        IsSingle = isSingle;
    }

    public int Rows { get; private set; }

    public int Columns { get; private set; }

    /// <summary>Elements from the start of one row to the start of the next.</summary>
    public long Stride { get; private set; }

    public bool IsSingle { get; }

    public bool IsMapped => view is not null;

    /// <summary>Bytes of numbers in one row.</summary>
    public int RowBytes => Columns * ElementSize;

    private int ElementSize => IsSingle ? sizeof(float) : sizeof(double);

    public double this[int row, int column]
    {
        get => IsSingle ? Row<float>(row)[column] : Row<double>(row)[column];
        set
        {
            if (IsSingle)
            {
                Row<float>(row)[column] = (float)value;
            }
            else
            {
                Row<double>(row)[column] = value;
            }
        }
    }

    /// <summary>Maps rows that start <paramref name="offset"/> bytes into a file, which may then be closed.</summary>
    public static Matrix Map(FileStream file, long offset, (int Rows, int Columns, long Stride) shape, bool isSingle)
    {
        using var mapping = MemoryMappedFile.CreateFromFile(
            file, mapName: null, capacity: 0, MemoryMappedFileAccess.Read, HandleInheritability.None, leaveOpen: true);
        var matrix = new Matrix(shape.Columns, isSingle)
        {
            Rows = shape.Rows,
            Stride = shape.Stride,
            view = mapping.CreateViewAccessor(0, 0, MemoryMappedFileAccess.Read),
        };
        matrix.view.SafeMemoryMappedViewHandle.AcquirePointer(ref matrix.data);
        matrix.data += matrix.view.PointerOffset + offset;
        return matrix;
    }

    public MatrixView View()
    {
        ObjectDisposedException.ThrowIf(data is null, this);
        return IsSingle
            ? MatrixView.FromAddress<float>((nint)data, Rows, Columns, Stride)
            : MatrixView.FromAddress<double>((nint)data, Rows, Columns, Stride);
    }

    /// <summary>One row, as its element type or as bytes.</summary>
    public Span<T> Row<T>(int row)
        where T : unmanaged
    {
        ObjectDisposedException.ThrowIf(data is null, this);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)row, (uint)Rows, nameof(row));
        return new Span<T>(data + (row * Stride * ElementSize), RowBytes / sizeof(T));
    }

    /// <summary>Sets the number of rows. New rows are not initialised, and earlier spans become invalid.</summary>
    public void Resize(int rows)
    {
        Debug.Assert(!IsMapped, "A mapping has a fixed size.");
        long needed = (long)rows * RowBytes;
        if (needed > capacity || data is null)
        {
            // Spare pages cost nothing until they are written, and large blocks are remapped rather than copied.
            long grown = Math.Max(needed, capacity + (capacity / 4) + 4096);
            data = (byte*)NativeMemory.Realloc(data, checked((nuint)grown));
            capacity = grown;
        }

        Rows = rows;
    }

    /// <summary>Packs the given columns, which must ascend, in place.</summary>
    public void KeepColumns(ReadOnlySpan<int> columns)
    {
        Debug.Assert(!IsMapped && !IsSingle, "Only text files lose columns after they are read.");
        double* destination = (double*)data;
        for (int row = 0; row < Rows; row++)
        {
            Span<double> source = Row<double>(row);
            foreach (int column in columns)
            {
                *destination++ = source[column];
            }
        }

        Columns = columns.Length;
        Stride = columns.Length;
    }

    /// <summary>Replaces a mapping by an owned copy, so that changes never reach the user's file.</summary>
    public void CopyFromMapping()
    {
        long bytes = (long)Rows * RowBytes;
        byte* copy = (byte*)NativeMemory.Alloc(checked((nuint)bytes));
        for (int row = 0; row < Rows; row++)
        {
            Row<byte>(row).CopyTo(new Span<byte>(copy + ((long)row * RowBytes), RowBytes));
        }

        Dispose();
        data = copy;
        capacity = bytes;
        Stride = Columns;
    }

    public void Dispose()
    {
        if (view is null)
        {
            NativeMemory.Free(data);
        }
        else
        {
            view.SafeMemoryMappedViewHandle.ReleasePointer();
            view.Dispose();
            view = null;
        }

        data = null;
    }
}
