namespace FlagTrick;

/// <summary>
/// Partial least squares beyond the number of targets. The first directions are the singular vectors of the views'
/// covariance, the next are those of what the first leave unexplained, and so on. So each level holds the one before.
/// </summary>
internal static class Deflation
{
    /// <summary>The most directions that a default fit considers.</summary>
    public const int MostChosen = 40;

    /// <summary>A squared singular value is 0 below these shares of its block's first, and of the very first.</summary>
    private const double BlockResolution = 1e-13, Resolution = 1e-26;

    /// <summary>A smaller flag is preferred unless its held-out error is this share greater.</summary>
    private const double Parsimony = 0.002;

    /// <summary>Fills the flag, and returns how many of its vectors the views support.</summary>
    /// <param name="rows">The first view, centred, and times the roots of its weights.</param>
    /// <param name="target">The second, likewise.</param>
    /// <param name="training">The leading rows to learn from.</param>
    /// <param name="flag">Receives the directions.</param>
    /// <param name="errors">If not empty, each level's squared error in the other rows is added to it.</param>
    /// <param name="arena">Scratch.</param>
    public static int Run(Matrix rows, Matrix target, int training, Matrix flag, Span<double> errors, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        var residuals = new Residuals(rows, target, training, flag.Rows, arena);
        Matrix cross = arena.Take(target.Columns, rows.Columns), along = arena.Take(cross.Rows, flag.Rows);
        (int found, double first) = (0, 0);
        flag.Clear();
        while (found < flag.Rows)
        {
            Product.Set(residuals.Rest.Slice(0, cross.Rows, 0, training), rows.Slice(0, training), cross);
            GramSchmidt.Remove(cross, flag.Slice(0, found), along.Reshape(0, cross.Rows, found));
            int count = Leading(cross, flag.Slice(found, flag.Rows - found), ref first, arena);
            if (count == 0)
            {
                break;
            }

            GramSchmidt.Run(flag.Slice(0, found + count), found, arena);
            for (; count > 0; count--, found++)
            {
                residuals.Add(flag.Slice(found, 1));
                if (!errors.IsEmpty)
                {
                    errors[found] += residuals.HeldOutError();
                }
            }
        }

        for (int level = found; level < errors.Length; level++)
        {
            errors[level] += residuals.HeldOutError();
        }

        GramSchmidt.Run(flag, found, arena);
        return found;
    }

    /// <summary>The dimension, and whether to standardise, with the least error on held-out rows.</summary>
    /// <param name="folds">The views.</param>
    /// <param name="least">The least dimension to consider.</param>
    /// <param name="most">The greatest.</param>
    /// <param name="scale">The only scaling to consider, unless it is automatic.</param>
    /// <param name="arena">Scratch.</param>
    public static (int Dimension, bool Standardizes) Choose(
        in ViewFolds folds, int least, int most, Scaling scale, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Matrix errors = arena.TakeZeroed(2, most), flag = arena.Take(most, folds.Scales.Columns);
        Span<double> units = arena.Copy(folds.Scales)[0];
        Vectors.Scale(units, Rounding.UnitScale(Vectors.MaxAbs(units)));
        errors[0].Fill(scale is Scaling.Standard or Scaling.Whiten ? double.PositiveInfinity : 0);
        errors[1].Fill(scale == Scaling.None ? double.PositiveInfinity : 0);
        for (int fold = 0; fold < ViewFolds.Count; fold++)
        {
            using Arena.Scope inner = arena.Open();
            int training = folds.Split(fold, arena, out Matrix rows, out Matrix target);
            for (int standardized = 1; standardized >= 0; standardized--)
            {
                if (double.IsFinite(errors[standardized, 0]))
                {
                    Run(rows, target, training, flag, errors[standardized], arena);
                }

                Vectors.ScaleColumns(rows, units, rows);
            }
        }

        double enough = (1 + Parsimony) * Math.Min(
            TensorPrimitives.Min<double>(errors[0][(least - 1)..]),
            TensorPrimitives.Min<double>(errors[1][(least - 1)..]));
        int level = least - 1;
        while (level < most - 1 && Math.Min(errors[0, level], errors[1, level]) > enough)
        {
            level++;
        }

        return (level + 1, !(errors[0, level] <= enough));
    }

    // Writes the leading right singular vectors that are not 0, unscaled, and returns their number.
    private static int Leading(Matrix cross, Matrix vectors, ref double first, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        bool isTall = cross.Rows > cross.Columns;
        int count = Math.Min(vectors.Rows, cross.Rows);
        Matrix gram = isTall ? ClassScatters.Outer(cross, arena) : arena.Take(cross.Rows, cross.Rows);
        if (!isTall)
        {
            Product.Dots(cross, cross, gram);
        }

        Span<double> squares = arena.Take(count);
        Matrix axes = arena.Take(count, gram.Rows);
        SymmetricEigen.Leading(gram, squares, axes, arena);
        first = Math.Max(first, squares[0]);
        while (count > 0 && !(squares[count - 1] > Math.Max(BlockResolution * squares[0], Resolution * first)))
        {
            count--;
        }

        if (isTall)
        {
            axes.Slice(0, count).CopyTo(vectors);
        }
        else
        {
            Product.Set(axes.Slice(0, count), cross, vectors.Slice(0, count));
        }

        return count;
    }
}
