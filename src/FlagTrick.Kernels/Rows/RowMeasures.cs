using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// Writes each row's squared length, and the part of it that a flag captures. It can also sum z z' and each z^4 over
/// the rows, where z is a row's coordinates.
/// </summary>
/// <param name="vectors">
/// The flag. If further vectors follow, a row's squared length is the sum of its squared products with those.
/// </param>
/// <param name="shares">One row: the share of each squared coordinate that is captured.</param>
/// <param name="measures">Two rows with a column for each row, and padding: the lengths, and the parts.</param>
/// <param name="sumsMoments">Whether to sum the moments.</param>
internal readonly unsafe struct RowMeasures(TwinMatrix vectors, Matrix shares, Matrix measures, bool sumsMoments)
    : IRowKernel
{
    public int SumLength => sumsMoments ? checked((Dimension + 1) * Dimension) : 0;

    public double Intensity => (2.0 * vectors.Doubles.Rows) + 8;

    public int MinimumRows => vectors.Doubles.Rows >= 32 ? 64 : 16;

    private int Dimension => shares.Columns;

    public Matrix Products(Matrix sums) => sums.Reshape(0, Dimension, Dimension);

    public Span<double> Fourths(Matrix sums) => sums[0][(Dimension * Dimension)..];

    public long ScratchLength(int rows, int features) => (vectors.Doubles.Rows + 1L) * rows;

    [MethodImpl(Hot.Kernel)]
    public void Add<TLanes>(in RowBlock block, Matrix sums, Matrix scratch)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        int count = block.Rows.Rows, padded = Simd.Pad(count);
        var products = new Matrix(scratch.Data + padded, vectors.Doubles.Rows, count, padded);
        block.Project<TLanes>(vectors, products, block.Next);
        double* norms = RowNorms.Of<TLanes>(block, scratch.Data);
        for (int first = 0; first < count; first += TLanes.Count)
        {
            TLanes mask = TLanes.First(count - first), captured = default;
            TLanes length = products.Rows > Dimension ? default : TLanes.Load(norms + first, mask);
            for (int vector = 0; vector < products.Rows; vector++)
            {
                TLanes value = TLanes.Load(products.Pointer(vector) + first, mask);
                if (vector < Dimension)
                {
                    captured = TLanes.MultiplyAdd(value * TLanes.Create(shares.Data[vector]), value, captured);
                }
                else
                {
                    length = TLanes.MultiplyAdd(value, value, length);
                }
            }

            length.Store(measures.Pointer(0) + block.First + first, mask);
            captured.Store(measures.Pointer(1) + block.First + first, mask);
        }

        if (sumsMoments)
        {
            AddMoments<TLanes>(products.Slice(0, Dimension), sums);
        }
    }

    [MethodImpl(Hot.Kernel)]
    private void AddMoments<TLanes>(Matrix coordinates, Matrix sums)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        new DotProducts<double>(coordinates, coordinates, Products(sums), accumulate: true).Run<TLanes>();
        Span<double> fourths = Fourths(sums);
        for (int vector = 0; vector < Dimension; vector++)
        {
            TLanes sum = default;
            for (int first = 0; first < coordinates.Columns; first += TLanes.Count)
            {
                TLanes value = TLanes.Load(
                    coordinates.Pointer(vector) + first, TLanes.First(coordinates.Columns - first));
                sum = TLanes.MultiplyAdd(value * value, value * value, sum);
            }

            fourths[vector] += sum.Sum();
        }
    }
}
