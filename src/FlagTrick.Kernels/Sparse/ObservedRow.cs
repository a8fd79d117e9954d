using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>The least-squares fit of a row's stored cells, whose other cells are unobserved.</summary>
internal static unsafe class ObservedRow
{
    private const int BlockEntries = 64;

    /// <summary>For vectors of this number.</summary>
    public static long ScratchLength(int dimension) => (long)BlockEntries * Simd.Pad(dimension + 1);

    /// <summary>Writes the row's <see cref="NormalEquations"/>, for vectors that are laid out by feature.</summary>
    [MethodImpl(Hot.Kernel)]
    public static void Equations<TLanes>(
        ReadOnlySpan<int> columns, ReadOnlySpan<double> values, Matrix table, Matrix normal, double* scratch)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        int dimension = normal.Columns;
        normal.Clear();
        for (int first = 0; first < columns.Length; first += BlockEntries)
        {
            int count = Math.Min(BlockEntries, columns.Length - first);
            var block = new Matrix(scratch, count, dimension + 1, Simd.Pad(dimension + 1));
            for (int entry = 0; entry < count; entry++)
            {
                double* source = table.Pointer(columns[first + entry]), target = block.Pointer(entry);
                for (int lane = 0; lane < dimension; lane += TLanes.Count)
                {
                    TLanes.Load(source + lane).Store(target + lane);
                }

                target[dimension] = values[first + entry];
            }

            new RowCombinations<double>(block, transposeLeft: true, block.Slice(0, count, 0, dimension), normal, 1)
                .Run<TLanes>();
        }
    }

    /// <summary>Doubles of scratch for <see cref="Fit"/>.</summary>
    public static int FitLength(int dimension) =>
        checked((int)ScratchLength(dimension) + ((dimension + 1) * dimension));

    /// <summary>Writes the ridge regression of a row's stored cells on a table that may move.</summary>
    public static void Fit(
        ReadOnlySpan<int> columns,
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> table,
        double ridge,
        Span<double> coordinates,
        Span<double> scratch)
    {
        int dimension = coordinates.Length, stride = Simd.Pad(dimension);
        fixed (double* vectors = table, room = scratch)
        {
            var normal = new Matrix(room + ScratchLength(dimension), dimension + 1, dimension, dimension);
            Simd.Run(
                new OneRow(columns, values, new Matrix(vectors, table.Length / stride, stride, stride), normal, room));
            NormalEquations.Factor(normal, ridge);
            NormalEquations.Substitute(normal, dimension, coordinates);
        }
    }

    private readonly ref struct OneRow(
        ReadOnlySpan<int> columns, ReadOnlySpan<double> values, Matrix table, Matrix normal, double* scratch)
            : ISimdKernel
    {
        private readonly ReadOnlySpan<int> columns = columns;
        private readonly ReadOnlySpan<double> values = values;

        public void Run<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes, double> =>
                Equations<TLanes>(columns, values, table, normal, scratch);
    }
}
