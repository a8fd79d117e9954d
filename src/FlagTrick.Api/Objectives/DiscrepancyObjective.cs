namespace FlagTrick;

/// <summary>
/// The squared mean discrepancy, sum s_i s_j exp(-|y_i - y_j|^2 / 2) with y = sqrt(w) U'x, plus tr(PC).
/// </summary>
/// <remarks>
/// Szwagier and Pennec, eq. 26. The estimate is the biased one of Gretton and others, A Kernel Two-Sample Test (2012).
/// </remarks>
/// <param name="points">The rows x, in units of the kernel's width.</param>
/// <param name="signs">
/// One row s: positive on the source and negative on the target, each side summing to 1 in size.
/// </param>
/// <param name="compactness">C, or empty.</param>
/// <param name="signature">The weights w.</param>
/// <param name="arena">Scratch.</param>
internal readonly struct DiscrepancyObjective(
    Matrix points, Matrix signs, Matrix compactness, Signature signature, Arena arena)
    : IObjective
{
    public double Evaluate(Matrix basis, Matrix gradient)
    {
        using Arena.Scope scope = arena.Open();
        (int q, int count) = (basis.Rows, points.Rows);

        // With two extra rows, column i of left times column j of right is -|y_i - y_j|^2 / 2.
        Matrix left = arena.Take(q + 2, count);
        Matrix right = arena.Take(q + 2, count);
        Matrix carried = arena.Take(q + 1, count);
        Matrix sums = arena.Take(q + 1, count);
        Product.Dots(basis, points, left.Slice(0, q));
        left[q].Clear();
        for (int vector = 0; vector < q; vector++)
        {
            Vectors.Scale(left[vector], Math.Sqrt(signature.VectorWeights[vector]));
            TensorPrimitives.MultiplyAddEstimate<double>(left[vector], left[vector], left[q], left[q]);
            TensorPrimitives.Multiply<double>(left[vector], signs[0], carried[vector]);
        }

        Vectors.Scale(left[q], -0.5);
        left[q + 1].Fill(1);
        left.Slice(0, q).CopyTo(right);
        left[q + 1].CopyTo(right[q]);
        left[q].CopyTo(right[q + 1]);
        signs[0].CopyTo(carried[q]);
        new PairSum<GaussianMap>(left, right, carried, default).Run(sums, arena);
        double cost = Vectors.Dot(sums[q], signs[0]);

        // Each point is pulled by sum_j K_ij (y_j - y_i).
        for (int vector = 0; vector < q; vector++)
        {
            TensorPrimitives.Multiply<double>(sums[vector], signs[0], sums[vector]);
            TensorPrimitives.Multiply<double>(carried[vector], sums[q], carried[vector]);
            Vectors.AddScaled(sums[vector], -1, carried[vector]);
            Vectors.Scale(sums[vector], 2 * Math.Sqrt(signature.VectorWeights[vector]));
        }

        Product.Set(sums.Slice(0, q), points, gradient);
        if (!compactness.IsEmpty)
        {
            Matrix images = arena.TakeLike(basis);
            Product.Set(basis, compactness, images);
            Vectors.ScaleRows(images, signature.VectorWeights);
            cost += Vectors.Dot(basis, images);
            Vectors.AddScaled(gradient, 2, images);
        }

        return cost;
    }

    public bool TryHessian(Matrix basis, Matrix direction, Matrix result) => false;
}
