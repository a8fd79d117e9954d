using FlagTrick.Native;

namespace FlagTrick.Kernels;

/// <summary>The one entry point for dense symmetric eigenproblems, definite or not.</summary>
internal static unsafe class SymmetricEigen
{
    /// <summary>From this order, bisection and inverse iteration beat the QL algorithm even for every vector.</summary>
    private const int ManyForBisection = 96;

    /// <summary>From this order, a library finds many vectors sooner than our own code at this vector width.</summary>
    private static int LeastNativeOrder => Simd.Bits == 512 ? 1536 : 160;

    /// <summary>Finds the largest eigenvalues, in falling order, and their vectors as rows.</summary>
    /// <param name="matrix">Finite and symmetric, with both triangles filled. It is not changed.</param>
    /// <param name="values">Receives as many values as it has room for, and no fewer than the vectors.</param>
    /// <param name="vectors">Receives as many vectors as it has rows; it may have none.</param>
    /// <param name="arena">Scratch, and the choice of back end.</param>
    public static void Leading(Matrix matrix, Span<double> values, Matrix vectors, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        int order = matrix.Rows;
        double largest = Vectors.MaxAbs(matrix);
        if (!double.IsFinite(largest))
        {
            throw new ArithmeticException("A matrix overflowed before its eigendecomposition. Rescale the input.");
        }

        double scale = Rounding.UnitScale(largest);
        bool few = largest > 0 && order >= 12 && (values.Length <= (order / 2) + 1 || order >= ManyForBisection);
        if (arena.LapackFor(order >= LeastNativeOrder && vectors.Rows > order / 2) is not { } lapack
            || !TryNative(matrix, scale, values, vectors, lapack, arena))
        {
            Managed(matrix, scale, few, values, vectors, arena);
        }

        Vectors.Scale(values, 1 / scale);
    }

    private static void Managed(Matrix matrix, double scale, bool few, Span<double> values, Matrix vectors, Arena arena)
    {
        int order = matrix.Rows;
        int padded = Simd.Pad(order);
        Matrix reflectors = arena.TakePadded(padded, padded);
        reflectors.Slice(order, padded - order).Clear();
        for (int row = 0; row < order; row++)
        {
            int needed = Math.Min(order, Simd.Pad(row + 1));
            reflectors[row][(padded - Simd.MaxLanes)..].Clear();
            Vectors.Scale(matrix[row][..needed], scale, reflectors[row]);
        }

        Matrix bands = arena.Take(2, order);
        Simd.Run(new Tridiagonalization(reflectors, order, bands, arena.TakeZeroed(3, padded)));
        Matrix found = arena.TakeZeroed((vectors.Rows + 3) & ~3, padded);
        Matrix wanted = found.Slice(0, vectors.Rows, 0, order);
        if (!few || !TryFew(bands, values, wanted, arena))
        {
            All(bands, values, wanted, arena);
        }

        Reflectors.Apply(reflectors, order, found, arena);
        wanted.CopyTo(vectors);
    }

    private static bool TryFew(Matrix bands, Span<double> values, Matrix vectors, Arena arena)
    {
        double bound = Math.Max(1, 1.01 * (Vectors.MaxAbs(bands[0]) + (2 * Vectors.MaxAbs(bands[1]))));
        Matrix bisected = arena.TakePadded(1, values.Length);
        Simd.Run(new SturmBisection(bands, bound, bisected, arena.Take(1, bands.Columns)));
        bisected[0].CopyTo(values);
        return InverseIteration.TrySolve(bands, bound, values, vectors, arena);
    }

    private static void All(Matrix bands, Span<double> values, Matrix vectors, Arena arena)
    {
        int order = bands.Columns;
        Matrix rotated = arena.Take(order, vectors.Rows > 0 ? (order + 3) & ~3 : 0);
        if (vectors.Rows > 0)
        {
            rotated.SetIdentity();
        }

        TridiagonalQl.Solve(bands, rotated);
        Span<double> remaining = bands[0];
        for (int index = 0; index < values.Length; index++)
        {
            int best = 0;
            for (int other = 1; other < order; other++)
            {
                best = remaining[other] > remaining[best] ? other : best;
            }

            values[index] = remaining[best];
            remaining[best] = double.NegativeInfinity;
            if (index < vectors.Rows)
            {
                rotated[best][..order].CopyTo(vectors[index]);
            }
        }
    }

    // dsyevr could skip unwanted vectors, but it fails when its range cuts a cluster, and not every MKL has it.
    private static bool TryNative(
        Matrix matrix, double scale, Span<double> values, Matrix vectors, Lapack lapack, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        int order = matrix.Rows;
        if (!lapack.TrySymmetricEigenSizes(order, out int doubles, out int integers))
        {
            return false;
        }

        Matrix copy = arena.Copy(matrix);
        Vectors.Scale(copy, scale);
        Matrix rising = arena.Take(1, order);
        var work = new Lapack.Work(arena.Take(1, doubles).Data, doubles, arena.TakeIntegers(integers).Data, integers);
        if (!lapack.SymmetricEigen(order, new Lapack.Operand(copy.Data, order), rising.Data, work, arena.Threads))
        {
            return false;
        }

        for (int index = 0; index < values.Length; index++)
        {
            values[index] = rising[0, order - 1 - index];
            if (index < vectors.Rows)
            {
                copy[order - 1 - index].CopyTo(vectors[index]);
            }
        }

        return true;
    }
}
