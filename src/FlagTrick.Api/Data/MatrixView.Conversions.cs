using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FlagTrick;

// The other forms in which .NET programs hold rows.
public readonly ref partial struct MatrixView
{
    /// <summary>Copies the rows into one new matrix.</summary>
    public static implicit operator MatrixView(double[][] rows) => CopyOf(rows);

    /// <summary>Copies the rows into one new matrix.</summary>
    public static implicit operator MatrixView(float[][] rows) => CopyOf(rows);

    /// <summary>Copies the rows into one new matrix.</summary>
    public static implicit operator MatrixView(List<double[]> rows) => CopyOf(rows);

    /// <summary>Copies the rows into one new matrix.</summary>
    public static implicit operator MatrixView(List<float[]> rows) => CopyOf(rows);

    /// <summary>Views a tensor of two dimensions. It is copied unless each row is contiguous.</summary>
    public static implicit operator MatrixView(Tensor<double> rows) =>
        OfTensor<double>(rows ?? throw new ArgumentNullException(nameof(rows)));

    /// <summary>Views a tensor of two dimensions. It is copied unless each row is contiguous.</summary>
    public static implicit operator MatrixView(Tensor<float> rows) =>
        OfTensor<float>(rows ?? throw new ArgumentNullException(nameof(rows)));

    /// <summary>Views a tensor of two dimensions. It is copied unless each row is contiguous.</summary>
    public static implicit operator MatrixView(TensorSpan<double> rows) => OfTensor<double>(rows);

    /// <summary>Views a tensor of two dimensions. It is copied unless each row is contiguous.</summary>
    public static implicit operator MatrixView(TensorSpan<float> rows) => OfTensor<float>(rows);

    /// <summary>Views a tensor of two dimensions. It is copied unless each row is contiguous.</summary>
    public static implicit operator MatrixView(ReadOnlyTensorSpan<double> rows) => OfTensor(rows);

    /// <summary>Views a tensor of two dimensions. It is copied unless each row is contiguous.</summary>
    public static implicit operator MatrixView(ReadOnlyTensorSpan<float> rows) => OfTensor(rows);

    private static MatrixView OfTensor<T>(ReadOnlyTensorSpan<T> tensor)
        where T : unmanaged
    {
        Require.Length(tensor.Rank, 2, "The tensor's shape", "its rows and its columns");
        Require.InRange(
            Math.Max(tensor.Lengths[0], tensor.Lengths[1]), 0, int.MaxValue, "Each of the tensor's lengths");
        (int rows, int columns) = ((int)tensor.Lengths[0], (int)tensor.Lengths[1]);
        if (tensor.Strides[1] == 1 && tensor.Strides[0] >= columns && !tensor.IsEmpty)
        {
            long stride = Check(long.MaxValue, rows, columns, tensor.Strides[0]);
            return new(StridedRows.Of(in tensor.GetPinnableReference(), rows, columns, stride));
        }

        Require.InRange((long)rows * columns, 0, Array.MaxLength, "The number of values in a tensor that is copied");
        var values = new T[rows * columns];
        tensor.FlattenTo(values);
        return new(StridedRows.Of(in MemoryMarshal.GetArrayDataReference(values), rows, columns, columns));
    }

    /// <summary>A copy of the rows, as floats.</summary>
    public static implicit operator MatrixView(Half[,] rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        float[] cells = GC.AllocateUninitializedArray<float>(rows.Length);
        ref Half first = ref Unsafe.As<byte, Half>(ref MemoryMarshal.GetArrayDataReference(rows));
        TensorPrimitives.ConvertToSingle(MemoryMarshal.CreateReadOnlySpan(ref first, rows.Length), cells);
        return new(cells, rows.GetLength(0), rows.GetLength(1));
    }

    /// <summary>A copy of the rows, as floats. They must be equally long.</summary>
    public static implicit operator MatrixView(Half[][] rows) => Array.ConvertAll(
        Require.NotNull(rows), row => row is null ? null! : Array.ConvertAll(row, cell => (float)cell));

    /// <summary>A copy of the rows, which must be equally long.</summary>
    public static implicit operator MatrixView(ReadOnlyMemory<float>[] rows) => Gather(rows, static row => row);

    /// <summary>A copy of the rows, which must be equally long.</summary>
    public static implicit operator MatrixView(List<ReadOnlyMemory<float>> rows) => Gather(rows, static row => row);
}
