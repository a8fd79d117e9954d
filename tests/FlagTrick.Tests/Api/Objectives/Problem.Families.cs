namespace FlagTrick.Tests.Api.Objectives;

// The problems of corrupted cells and of two views.
internal sealed partial record Problem
{
    private static Problem LowRank(double[,] rows, double[] weights)
    {
        const double Width = 0.1;
        double[] widths = [Width, Width, Width, Width];
        Samples Weighted() => new(rows) { Weights = weights };
        return new(
            rows.Width(),
            Solver.Lbfgs,
            (s, b, w, o) => LowRankProblem.Solve(
                Weighted(), s, b, default, widths.AsSpan(0, s.Dimensions.Length), w, o with { Tolerance = 1e-7 }),
            (s, b, g, w) => LowRankProblem.Evaluate(Weighted(), s, b, widths.AsSpan(0, s.Dimensions.Length), g, w),
            (s, b) => Dense.Sum(weights.Length, i => weights[i] * Dense.Sum(s.Dimensions.Length, k =>
                s.LevelWeights[k]
                    * LeastHuber(rows.Row(i), b[..(s.Dimensions[k] * s.Features)].Chunk(s.Features), Width))));
    }

    // A gradient step of this length never raises the loss, and with orthonormal vectors it is a clipped projection.
    private static double LeastHuber(double[] residual, IEnumerable<double[]> basis, double width)
    {
        double[][] vectors = [.. basis];
        for (double moved = 1; moved > 1e-9;)
        {
            moved = 0;
            foreach (double[] vector in vectors)
            {
                double step = 0;
                for (int j = 0; j < vector.Length; j++)
                {
                    step += vector[j] * Math.Clamp(residual[j], -width, width);
                }

                for (int j = 0; j < vector.Length; j++)
                {
                    residual[j] -= step * vector[j];
                }

                moved += Math.Abs(step);
            }
        }

        return residual.Select(Math.Abs).Sum(size => size <= width ? size * size / (2 * width) : size - (width / 2));
    }

    private static Problem TwoViews(double[,] x, double[,] y, double[] weights, bool correlates)
    {
        const double Ridge = 0.01;
        int p = x.Width();
        double[,] cross = Product(y, x);
        Samples Weighted() => new(x) { Weights = weights };
        if (!correlates)
        {
            return new(
                p,
                Solver.Eigen,
                (s, b, w, o) => PlsProblem.Solve(Weighted(), y, s, b, w, o),
                (s, b, g, w) => PlsProblem.Evaluate(Weighted(), y, s, b, g, w),
                (s, b) => cross.Plus(cross.Times(Dense.Projector(s, b)), -1).Flat().Sum(value => value * value));
        }

        double[,] slopes = Enumerable.Range(0, p)
            .SelectMany(j => Dense.Solve(Ridged(y), cross.Transposed().Row(j))).ToArray().Shaped(p);
        (double[,] explained, double[,] whole) = (slopes.Times(cross), Ridged(x));
        return new(
            p,
            Solver.Newton,
            (s, b, w, o) => CcaProblem.Solve(Weighted(), y, s, b, w, Ridge, o),
            (s, b, g, w) => CcaProblem.Evaluate(Weighted(), y, s, b, g, w, Ridge),
            (s, b) => Trace(s, b, explained) / Trace(s, b, whole));

        double[,] Product(double[,] left, double[,] right) =>
            left.Transposed().Times(Dense.Diagonal(weights)).Times(right);

        double[,] Ridged(double[,] view)
        {
            double[,] scatter = Product(view, view);
            return scatter.Plus(Dense.Identity(p), Ridge * Dense.Sum(p, j => scatter[j, j]) / p);
        }
    }
}
