using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>How far apart subspaces and flags are.</summary>
/// <remarks>Small angles come from sines, as Knyazev and Argentati (2002) advise.</remarks>
internal static class Angles
{
    /// <summary>
    /// The principal angles between two sets of orthonormal rows, rising; as many as the smaller set.
    /// </summary>
    public static void Principal(Matrix first, Matrix second, Span<double> angles, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        (Matrix small, Matrix large) = first.Rows <= second.Rows ? (first, second) : (second, first);
        Matrix inside = arena.Take(small.Rows, large.Rows);
        Matrix outside = arena.Copy(small);
        GramSchmidt.Remove(outside, large, inside);
        Matrix rotation = arena.Take(small.Rows, small.Rows);
        Span<double> cosines = arena.Take(small.Rows);
        Span<double> sines = arena.Take(small.Rows);
        Svd.Jacobi(inside, rotation, cosines);
        Svd.Jacobi(outside, rotation, sines);

        // Cosines are inaccurate for small angles, and sines near right angles; the arctangent of both is not.
        for (int index = 0; index < small.Rows; index++)
        {
            angles[index] = Math.Atan2(sines[small.Rows - 1 - index], cosines[index]);
        }
    }

    /// <summary>The 2-norm of the principal angles.</summary>
    public static double SubspaceDistance(Matrix first, Matrix second, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Span<double> angles = arena.Take(Math.Min(first.Rows, second.Rows));
        Principal(first, second, angles, arena);
        return Vectors.Norm(angles);
    }

    /// <summary>The 2-norm of the levels' distances.</summary>
    public static double FlagDistance(FlagShape shape, Matrix first, Matrix second, Arena arena)
    {
        double sum = 0;
        foreach (int dimension in shape.Dimensions)
        {
            double distance = SubspaceDistance(first.Slice(0, dimension), second.Slice(0, dimension), arena);
            sum += distance * distance;
        }

        return Math.Sqrt(sum);
    }

    /// <summary>The flag distance with sines for angles: equal for near flags, and needing no decomposition.</summary>
    [MethodImpl(Hot.Kernel)]
    public static double Movement(FlagShape shape, Matrix from, Matrix to, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Matrix inside = arena.Take(to.Rows, to.Rows);
        Matrix outside = arena.Copy(to);
        GramSchmidt.Remove(outside, from, inside);
        ReadOnlySpan<int> levels = shape.Levels;
        double sum = 0;
        for (int row = 0; row < to.Rows; row++)
        {
            // A squared component counts once for each level that holds this vector but not the component's direction.
            sum += (shape.Dimensions.Length - levels[row]) * Vectors.Dot(outside[row], outside[row]);
            for (int column = row + 1; column < to.Rows; column++)
            {
                sum += (levels[column] - levels[row]) * inside[row, column] * inside[row, column];
            }
        }

        return Math.Sqrt(sum);
    }

    /// <summary>The largest entry of the rows' Gram matrix less the identity.</summary>
    public static double OrthonormalityError(Matrix basis, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Matrix gram = arena.Take(basis.Rows, basis.Rows);
        Product.Dots(basis, basis, gram);
        for (int row = 0; row < gram.Rows; row++)
        {
            gram[row, row] -= 1;
        }

        return Vectors.MaxAbs(gram);
    }
}
