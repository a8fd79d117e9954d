using System.Diagnostics;
using System.IO.MemoryMappedFiles;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace FlagTrick.Cli.Reading;

/// <summary>Row-major numbers outside the managed heap: either owned and growable, or a read-only mapping.</summary>
internal sealed unsafe class Matrix : ITableRows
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

    public int ElementSize => IsSingle ? sizeof(float) : sizeof(double);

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

    /// <summary>Makes room at once for rows that are sure to come, in large pages, which are quicker to fill.</summary>
    public void Reserve(int rows)
    {
        int used = Rows;
        Resize(rows);
        FlagTrick.Native.HugePages.Request((nint)data, capacity);
        Rows = used;
    }

    public bool IsFinite(int row) => IsSingle
        ? TensorPrimitives.IsFiniteAll<float>(Row<float>(row))
        : TensorPrimitives.IsFiniteAll<double>(Row<double>(row));

    /// <summary>A row in place if it holds doubles, and otherwise widened into <paramref name="room"/>.</summary>
    public ReadOnlySpan<double> Get(int row, Span<double> room)
    {
        if (!IsSingle)
        {
            return Row<double>(row);
        }

        TensorPrimitives.ConvertTruncating<float, double>(Row<float>(row), room);
        return room[..Columns];
    }

    public void Set(int row, ReadOnlySpan<double> values)
    {
        if (IsSingle)
        {
            TensorPrimitives.ConvertTruncating(values, Row<float>(row));
        }
        else
        {
            values.CopyTo(Row<double>(row));
        }
    }

    /// <summary>Replaces each row, in place, by one of another length.</summary>
    public void Rewrite(int columns, Action<ReadOnlySpan<double>, Span<double>> rewrite)
    {
        int old = Columns;
        (double[] room, double[] result) = (new double[old], new double[columns]);
        Reshape(Math.Max(old, columns));
        Resize(Rows);

        // Rows that grow are moved from the last, so that none is overwritten before it is read.
        for (int step = 0; step < Rows; step++)
        {
            int row = columns > old ? Rows - 1 - step : step;
            Reshape(old);
            rewrite(Get(row, room), result);
            Reshape(columns);
            Set(row, result);
        }

        void Reshape(int length) => (Columns, Stride) = (length, length);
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
