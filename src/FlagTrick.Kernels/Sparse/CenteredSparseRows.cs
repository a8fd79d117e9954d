using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>Sparse rows that stand for themselves less an offset, which is never subtracted from them.</summary>
/// <param name="Rows">The stored entries.</param>
/// <param name="Offset">One row.</param>
/// <param name="Norms">One padded row: each centred row's squared length.</param>
/// <param name="Weights">One padded row, or empty for ones.</param>
internal readonly unsafe record struct CenteredSparseRows(SparseRows Rows, Matrix Offset, Matrix Norms, Matrix Weights)
{
    /// <summary>Below this share of |offset|^2, a squared length has lost four digits to cancellation.</summary>
    private const double Cancellation = 1e-4;

    // As a property it would be copied whole at each use, which inner loops cannot afford.
    public readonly SparseRows Rows = Rows;

    public bool IsEmpty => Offset.IsEmpty;

    [MethodImpl(Hot.Inline)]
    public double Weight(int row) => Weights.IsEmpty ? 1 : Weights.Data[row];

    /// <summary>Measures the rows' lengths, after the entries or the offset have changed.</summary>
    [MethodImpl(Hot.Kernel)]
    public SurveyTotals Survey(Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Span<double> room = arena.Take(Rows.Features);
        double* offset = Offset.Data, values = Rows.Values.Data;
        int* columns = Rows.Columns.Data;
        double whole = Vectors.Dot(Offset, Offset);
        var totals = new SurveyTotals(Rows.Rows, 0, 0, 0);
        for (int row = 0; row < Rows.Rows; row++)
        {
            (double squares, double products) = (0, 0);
            for (nint entry = Rows.Starts[row], end = Rows.Starts[row + 1]; entry < end; entry++)
            {
                double value = values[entry];
                squares += value * value;
                products += value * offset[columns[entry]];
            }

            double norm = squares - (2 * products) + whole;
            if (norm < Cancellation * whole)
            {
                Vectors.Scale(Offset[0], -1, room);
                Rows.AddTo(row, room);
                norm = Vectors.Dot(room, room);
            }

            Norms.Data[row] = norm;
            totals.Weight += Weight(row);
            totals.Squares += norm;
            totals.WeightedSquares += Weight(row) * norm;
        }

        return totals;
    }

    /// <summary>
    /// Writes the weighted sum of the centred rows, or of their directions as <see cref="MedianPull"/> does.
    /// </summary>
    /// <returns>The total of the rows' factors.</returns>
    [MethodImpl(Hot.Kernel)]
    public double Sum(Span<double> sum, bool ofDirections)
    {
        double total = 0;
        sum.Clear();
        for (int row = 0; row < Rows.Rows; row++)
        {
            double distance = ofDirections ? Math.Sqrt(Norms.Data[row]) : 1;
            double factor = distance < Rounding.TinyLength ? 0 : Weight(row) / distance;
            total += factor;
            for (int entry = Rows.Starts[row], end = Rows.Starts[row + 1]; entry < end; entry++)
            {
                sum[Rows.Columns[entry]] += factor * Rows.Values.Data[entry];
            }
        }

        Vectors.AddScaled(sum, -total, Offset[0]);
        return total;
    }

    /// <summary>Fills the sums of a <see cref="MedianPull"/>.</summary>
    public void Pull(Matrix sums)
    {
        sums.Clear();
        sums[0, MedianPull.InverseDistanceSlot] = Sum(new MedianPull(Rows.Features).Pull(sums)[0], ofDirections: true);
        for (int row = 0; row < Rows.Rows; row++)
        {
            double distance = Math.Sqrt(Norms[0, row]);
            sums[0, MedianPull.OnGuessSlot] += distance < Rounding.TinyLength ? Weight(row) : 0;
            sums[0, MedianPull.CostSlot] += Weight(row) * distance;
        }
    }

    /// <summary>Writes each centred column's weighted sum of squares.</summary>
    public void SumSquares(Span<double> squares, double totalWeight, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Span<double> absent = arena.Take(squares.Length);
        absent.Fill(totalWeight);
        squares.Clear();
        for (int row = 0; row < Rows.Rows; row++)
        {
            for (int entry = Rows.Starts[row]; entry < Rows.Starts[row + 1]; entry++)
            {
                int column = Rows.Columns[entry];
                double value = Rows.Values[0, entry] - Offset[0, column];
                squares[column] += Weight(row) * value * value;
                absent[column] -= Weight(row);
            }
        }

        for (int column = 0; column < squares.Length; column++)
        {
            squares[column] += Math.Max(absent[column], 0) * Offset[0, column] * Offset[0, column];
        }
    }
}
