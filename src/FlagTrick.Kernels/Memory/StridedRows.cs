using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FlagTrick.Kernels;

/// <summary>A caller's matrix of floats or doubles, which may move and may exceed 2^31 elements.</summary>
internal readonly ref struct StridedRows
{
    private readonly ref byte origin;

    private StridedRows(ref byte origin, int rows, int columns, long stride, bool isSingle)
    {
        this.origin = ref origin;
        Rows = rows;
        Columns = columns;
        Stride = stride;
        IsSingle = isSingle;
    }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>Elements from one row's start to the next.</summary>
    public long Stride { get; }

    public bool IsSingle { get; }

    public double this[int row, int column] => IsSingle ? Row<float>(row)[column] : Row<double>(row)[column];

    public static StridedRows Of<T>(ref readonly T first, int rows, int columns, long stride)
        where T : unmanaged =>
        new(ref Unsafe.As<T, byte>(ref Unsafe.AsRef(in first)), rows, columns, stride, typeof(T) == typeof(float));

    public static StridedRows Of<T>(T[,] values)
        where T : unmanaged =>
        new(
            ref MemoryMarshal.GetArrayDataReference(values),
            values.GetLength(0),
            values.GetLength(1),
            values.GetLength(1),
            typeof(T) == typeof(float));

    public static unsafe StridedRows Of(nint address, int rows, int columns, long stride, bool isSingle) =>
        new(ref *(byte*)address, rows, columns, stride, isSingle);

    public static unsafe StridedRows Of(Matrix matrix) =>
        Of(in *matrix.Data, matrix.Rows, matrix.Columns, matrix.Stride);

    public ref byte GetPinnableReference() => ref origin;

    public StridedRows Slice(int firstRow, int rows) =>
        new(
            ref Unsafe.Add(ref origin, (nint)(firstRow * Stride * (IsSingle ? sizeof(float) : sizeof(double)))),
            rows,
            Columns,
            Stride,
            IsSingle);

    /// <summary>The first row, and every one that follows at this step.</summary>
    public StridedRows Every(int step) => new(ref origin, ((Rows - 1) / step) + 1, Columns, Stride * step, IsSingle);

    /// <summary>One row, where T is the element type.</summary>
    public ReadOnlySpan<T> Row<T>(int row)
        where T : unmanaged =>
        MemoryMarshal.CreateReadOnlySpan(
            ref Unsafe.Add(ref Unsafe.As<byte, T>(ref origin), (nint)(row * Stride)), Columns);

    /// <summary>
    /// Asks for the start of a row to be brought into the cache. The processor follows with the rest.
    /// </summary>
    [MethodImpl(Hot.Inline)]
    public unsafe void Fetch(int row)
    {
        const int Line = 64, MostBytes = 4096;
        byte* start = (byte*)Unsafe.AsPointer(ref Slice(row, 1).origin);
        long bytes = Math.Min(MostBytes, (long)Columns * (IsSingle ? sizeof(float) : sizeof(double)));
        for (int offset = 0; offset < bytes; offset += Line)
        {
            Lookahead.Fetch(start + offset);
        }
    }

    public void CopyRow(int row, Span<double> destination)
    {
        if (!IsSingle)
        {
            Row<double>(row).CopyTo(destination);
            return;
        }

        Vectors.Convert(Row<float>(row), destination);
    }

    /// <summary>Copies some rows, in their own precision, into room that would hold them as doubles.</summary>
    public unsafe StridedRows Gather(scoped ReadOnlySpan<int> chosen, Matrix room)
    {
        int bytes = IsSingle ? sizeof(float) : sizeof(double);
        room = room.Slice(0, chosen.Length);
        for (int row = 0; row < chosen.Length; row++)
        {
            Cutoff.Check(Columns);
            Unsafe.CopyBlockUnaligned(
                ref ((byte*)room.Data)[(long)row * Columns * bytes],
                ref Slice(chosen[row], 1).origin,
                checked((uint)Columns * (uint)bytes));
        }

        return Of((nint)room.Data, chosen.Length, Columns, Columns, IsSingle);
    }

    public void CopyTo(Matrix destination)
    {
        for (int row = 0; row < Rows; row++)
        {
            Cutoff.Check(Columns);
            CopyRow(row, destination[row]);
        }
    }
}
