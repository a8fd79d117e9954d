using System.Numerics;

namespace FlagTrick.CApi;

/// <summary>flagtrick_matrix. Every other member assumes a value that came from <see cref="Checked"/>.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct NativeMatrix
{
    /// <summary>More than any address space holds, and few enough that an offset in bytes cannot overflow.</summary>
    private const long MaxElements = 1L << 56;

    public void* Data;
    public long Rows;
    public long Columns;
    public long Stride;
    public int Type;
    public int Layout;

    public readonly bool IsColumnMajor => Layout == 1;

    /// <summary>The room that a transposed row takes.</summary>
    public readonly int DoublesPerRow => (int)(IsSingle ? (Columns + 1) / 2 : Columns);

    private readonly bool IsSingle => Type == 1;

    public static NativeMatrix Read(NativeMatrix* matrix, string name) => Arguments.Target(matrix, name).Checked(name);

    /// <summary>The same matrix, with its stride spelled out.</summary>
    public readonly NativeMatrix Checked(string name)
    {
        RequireMember(Rows, 0, int.MaxValue, name, "number of rows");
        RequireMember(Columns, 0, int.MaxValue, name, "number of columns");
        RequireMember(Type, 0, 1, name, "type");
        RequireMember(Layout, 0, 1, name, "layout");
        (long lines, long length) = IsColumnMajor ? (Columns, Rows) : (Rows, Columns);
        long stride = Stride == 0 ? length : Stride;
        RequireMember(stride, length, uint.MaxValue, name, "stride");
        RequireMember(lines * stride, 0, MaxElements, name, "number of elements");
        return Data is null && Rows > 0
            ? throw Require.Error(name, $"{name} has {Rows} rows, but its data is NULL.")
            : this with { Stride = stride };
    }

    /// <param name="room">For a column-major matrix, <see cref="DoublesPerRow"/> for each row.</param>
    public readonly MatrixView View(double* room) => IsSingle ? View((float*)room) : View<double>(room);

    public readonly bool HasRowsOf<T>() => !IsColumnMajor && IsSingle == (typeof(T) == typeof(float));

    /// <summary>A row in place if it can be, and otherwise gathered into the room.</summary>
    public readonly ReadOnlySpan<T> Row<T>(int row, Span<T> room)
        where T : unmanaged, INumberBase<T>
    {
        if (HasRowsOf<T>())
        {
            return new((T*)Data + (row * Stride), (int)Columns);
        }

        (long index, long step) = IsColumnMajor ? (row, Stride) : (row * Stride, 1L);
        for (int column = 0; column < room.Length; column++, index += step)
        {
            room[column] = T.CreateTruncating(IsSingle ? ((float*)Data)[index] : ((double*)Data)[index]);
        }

        return room;
    }

    private static void RequireMember(long value, long least, long most, string name, string member)
    {
        if (value < least || value > most)
        {
            Require.OutOfRange($"The {member} of {name}", value, $"from {least} to {most}");
        }
    }

    private readonly MatrixView View<T>(T* room)
        where T : unmanaged
    {
        if (!IsColumnMajor || Columns == 0)
        {
            return MatrixView.FromAddress<T>((nint)Data, (int)Rows, (int)Columns, IsColumnMajor ? 0 : Stride);
        }

        // A band of rows keeps the strided side within the cache.
        const int Band = 32;
        for (long first = 0; first < Rows; first += Band)
        {
            long end = Math.Min(first + Band, Rows);
            for (long column = 0; column < Columns; column++)
            {
                for (long row = first; row < end; row++)
                {
                    room[(row * Columns) + column] = ((T*)Data)[(column * Stride) + row];
                }
            }
        }

        return MatrixView.FromAddress<T>((nint)room, (int)Rows, (int)Columns);
    }
}
