using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>Eigenvectors of a tridiagonal matrix of unit scale, from its eigenvalues.</summary>
/// <remarks>Peters and Wilkinson, Handbook for Automatic Computation II (1971), procedure tristurm.</remarks>
internal static unsafe class InverseIteration
{
    private const int MaxSolves = 5;

    /// <summary>More vectors than this are orthogonalised by matrix products, after they have all been found.</summary>
    private const int Many = 48;

    /// <summary>
    /// Eigenvalues at least Apart * bound apart give vectors that are orthogonal to 1e-7 with no reorthogonalisation.
    /// </summary>
    private const double Apart = 1e-8;

    /// <summary>The time to compute one entry of an eigenvector, in flops of a matrix product.</summary>
    private const double Cycles = 1000;

    /// <returns>False when a vector's residual stays large, which the caller answers with the QL algorithm.</returns>
    public static bool TrySolve(Matrix bands, double bound, ReadOnlySpan<double> values, Matrix vectors, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        bool isMany = vectors.Rows > Many;
        int chunks = isMany ? ChunkedSum.Count(Cycles * vectors.Rows * bands.Columns, vectors.Rows / Many, 1) : 1;
        Matrix failures = arena.TakeZeroed(1, 1);
        var work = new Work(
            bands, bound, arena.Copy(values, 1, values.Length), vectors, isMany
                ? Apart * bound
                : double.MaxValue, chunks);
        ChunkedSum.Run(ref work, chunks, failures, arena);
        if (isMany && failures[0, 0] == 0)
        {
            GramSchmidt.Run(vectors, 0, arena);
        }

        return failures[0, 0] == 0;
    }

    // Gaussian elimination with row exchanges. Each row of the factors holds the inverse pivot, the two entries
    // right of it divided by the pivot, the multiplier, and whether the rows were exchanged.
    [MethodImpl(Hot.Kernel)]
    private static void Factor(Matrix bands, double shift, double smallestPivot, Matrix factors)
    {
        int order = bands.Columns;
        double pivot = bands[0, 0] - shift;
        double right = bands[1, 0];
        for (int row = 0; row < order; row++)
        {
            double below = bands[1, row];
            double nextDiagonal = row + 1 < order ? bands[0, row + 1] - shift : 0;
            double nextRight = row + 1 < order ? bands[1, row + 1] : 0;
            double* factor = factors.Pointer(row);
            if (Math.Abs(pivot) < smallestPivot)
            {
                pivot = -smallestPivot;
            }

            bool exchange = Math.Abs(below) > Math.Abs(pivot);
            double inverse = 1 / (exchange ? below : pivot);
            double multiplier = (exchange ? pivot : below) * inverse;
            factor[0] = inverse;
            factor[1] = (exchange ? nextDiagonal : right) * inverse;
            factor[2] = exchange ? nextRight * inverse : 0;
            factor[3] = multiplier;
            factor[4] = exchange ? 1 : 0;
            pivot = exchange ? right - (multiplier * nextDiagonal) : nextDiagonal - (multiplier * right);
            right = exchange ? -multiplier * nextRight : nextRight;
        }
    }

    [MethodImpl(Hot.Kernel)]
    private static void Substitute(Matrix factors, double* vector)
    {
        int last = factors.Rows - 1;
        double carried = vector[0];
        for (int row = 0; row < last; row++)
        {
            double next = vector[row + 1];
            if (factors[row, 4] != 0)
            {
                (carried, next) = (next, carried);
            }

            vector[row] = carried;
            carried = next - (factors[row, 3] * carried);
        }

        vector[last] = carried;
        double after = 0;
        double twoAfter = 0;
        for (int row = last; row >= 0; row--)
        {
            double* factor = factors.Pointer(row);
            double value = (vector[row] * factor[0]) - (factor[2] * twoAfter) - (factor[1] * after);
            twoAfter = after;
            vector[row] = after = value;
        }
    }

    [MethodImpl(Hot.Kernel)]
    private static double Residual(Matrix bands, double value, double* vector)
    {
        double sum = 0;
        double fromAbove = 0;
        for (int row = 0; row < bands.Columns; row++)
        {
            double fromBelow = row + 1 < bands.Columns ? bands[1, row] * vector[row + 1] : 0;
            double entry = fromAbove + ((bands[0, row] - value) * vector[row]) + fromBelow;
            sum += entry * entry;
            fromAbove = bands[1, row] * vector[row];
        }

        return Math.Sqrt(sum);
    }

    // Each vector is kept orthogonal to the earlier ones whose values lie within the reach of its own.
    private readonly struct Work(Matrix bands, double bound, Matrix values, Matrix vectors, double reach, int chunks)
        : IChunkedWork
    {
        public long ScratchLength => (5L * bands.Columns) + vectors.Rows;

        public void Add(int chunk, Matrix sums, Matrix scratch)
        {
            Matrix factors = scratch.Reshape(0, bands.Columns, 5);
            Matrix overlaps = scratch.Reshape(5L * bands.Columns, 1, vectors.Rows);
            var random = new SplitMix(1 + chunk);
            for (int index = Start(chunk), near = index, end = Start(chunk + 1); index < end; index++)
            {
                while (values[0, near] - values[0, index] > reach)
                {
                    near++;
                }

                random.FillUniform(vectors[index]);
                if (!TryFind(index, vectors.Slice(near, index - near), factors, overlaps))
                {
                    sums[0, 0]++;
                    return;
                }
            }
        }

        // No chunk starts inside a cluster.
        private int Start(int chunk)
        {
            int index = (int)((long)vectors.Rows * chunk / chunks);
            while (index > 0 && index < vectors.Rows && values[0, index - 1] - values[0, index] <= reach)
            {
                index++;
            }

            return index;
        }

        private bool TryFind(int index, Matrix earlier, Matrix factors, Matrix overlaps)
        {
            // A shift just outside a cluster amplifies its members alike, so each new one survives the projection.
            double noise = Rounding.Epsilon * bound;
            Factor(bands, values[0, index] + (8 * noise), noise, factors);
            Matrix vector = vectors.Slice(index, 1);
            for (int solves = 1; solves <= MaxSolves; solves++)
            {
                Substitute(factors, vector.Data);
                Vectors.Scale(
                    vector[0], 1 / GramSchmidt.RemoveFully(vector, earlier, overlaps, Vectors.Norm(vector[0])));
                if (solves > 1 && Residual(bands, values[0, index], vector.Data) <= (64 + bands.Columns) * noise)
                {
                    return true;
                }
            }

            return false;
        }
    }
}
