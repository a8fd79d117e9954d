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

    private static Problem Neighbors(double[,] corpus, double[,] queries, int[] labels, int[] matches)
    {
        int count = corpus.Height(), found = Math.Min(50, count - 1);
        double[][] rows =
        [
            .. Enumerable.Range(0, count).Select(corpus.Row),
            .. Enumerable.Range(0, queries.Height()).Select(queries.Row),
        ];
        int[][] others = [.. rows.Select((_, i) => Enumerable.Range(0, count).Where(j => j != i).ToArray())];
        int[][] near = [.. rows.Select((x, i) => others[i].OrderBy(j => -Cosine(x, rows[j])).Take(found).ToArray())];
        int fifth = Math.Min(5, (found + 1) / 2) - 1;
        double[] gaps = [.. rows.Select((x, i) => Cosine(x, rows[near[i][fifth]]) - Cosine(x, rows[near[i][^1]]))];
        double floor = Math.Max(0.2 * gaps.Order().ElementAt(gaps.Length / 2), 5 / 2000.0);
        Samples Labelled() => new(corpus) { Labels = labels };
        return new(
            corpus.Width(),
            Solver.Stochastic,
            (s, b, w, o) => NeighborProblem.Solve(Labelled(), queries, matches, s, b, w, o),
            (s, b, g, w) => NeighborProblem.Evaluate(Labelled(), queries, matches, s, b, g, w),
            (s, b) => Dense.Sum(s.Dimensions.Length, level =>
            {
                double[,] vectors = b[..(s.Dimensions[level] * s.Features)].Shaped(s.Features);
                double[][] points = [.. rows.Select(x => vectors.Times(x.Shaped(1)).Flat())];
                return s.LevelWeights[level] * Dense.Sum(rows.Length, i => Entropy(i, points)) / rows.Length;
            }));

        double Entropy(int i, double[][] points)
        {
            Dictionary<int, double> wanted = LogSoftmax(i, near[i], rows), given = LogSoftmax(i, others[i], points);
            int[] right = i >= count ? [matches[i - count]]
                : [.. others[i].Where(j => labels.Length > 0 && labels[j] == labels[i])];
            double plain = -near[i].Sum(j => Math.Exp(wanted[j]) * given[j]);
            return right.Length == 0 ? plain : (plain - right.Average(j => given[j])) / 2;
        }

        Dictionary<int, double> LogSoftmax(int i, int[] among, double[][] points)
        {
            double[] logits = [.. among.Select(j => 5 / Math.Max(gaps[i], floor) * Cosine(points[i], points[j]))];
            double most = logits.Max(), shift = most + Math.Log(logits.Sum(logit => Math.Exp(logit - most)));
            return among.Zip(logits).ToDictionary(pair => pair.First, pair => pair.Second - shift);
        }

        static double Cosine(double[] x, double[] y) => Dense.Dot(x, y) / Dense.Norm(x) / Dense.Norm(y);
    }
}
