namespace FlagTrick;

/// <summary>Chooses the kernel voter's ridge and sharpness on held-out rows, and then fits it with them.</summary>
internal sealed class KernelTuning(PredictorRows all, int? cap, long seed, Deadline deadline, Arena arena)
{
    /// <summary>Rows per landmark, and the bounds on the landmarks, which set the time of a prediction.</summary>
    private const int RowsForLandmark = 3, FewestLandmarks = 320, MostLandmarks = 768;

    /// <summary>A smooth regression needs fewer landmarks than class boundaries do.</summary>
    private const int MostForRegression = 448;

    /// <summary>For a large table, the landmarks grow as the root of the rows, up to this by default.</summary>
    private const int UsualCap = 2048;

    /// <summary>The softmax's sharpness is tried at this many powers of this step.</summary>
    private const int Sharpnesses = 16;

    private const double SharpnessStep = 1.3;

    /// <summary>A floor on probabilities in the loss, since the blend guards against confident errors.</summary>
    private const double LeastProbability = 1e-3;

    private static readonly double[] Ridges = [1e-4, 1e-3, 1e-2, 0.1, 1];

    // For each ridge, the outputs of the held-out rows. The folds stop soon after there are enough of those.
    private readonly Matrix outputs =
        arena.Take(Ridges.Length, Math.Min(all.Count, SampleSizes.BlendWithKernel + (all.Count / 2)) * all.Outputs);

    private int filled;
    private double ridge, sharpness;
    private WholeTableRidge? whole;

    /// <summary>How many landmarks the last <see cref="Fit"/> took.</summary>
    public int Landmarks { get; private set; }

    private int UsualLandmarks => Math.Clamp(
        all.Count / RowsForLandmark, FewestLandmarks, all.Classes > 0 ? MostLandmarks : MostForRegression);

    /// <summary>Sums every row of a large table but the held-out ones. Then only that fold may be tried.</summary>
    /// <param name="samples">The table.</param>
    /// <param name="targets">Its targets.</param>
    /// <param name="training">The sample's rows outside the fold.</param>
    /// <param name="held">The fold's rows in the table, rising.</param>
    public void SumAllBut(Samples samples, double[] targets, PredictorRows training, int[] held)
    {
        int[] rows = Sampler.WithWeight(samples);
        double growth = Math.Sqrt((double)rows.Length / SampleSizes.Voters);
        double meanWeight = samples.Weights.IsEmpty ? 1 : TensorPrimitives.Sum(samples.Weights) / rows.Length;
        int landmarks = (int)Math.Min(UsualLandmarks * growth, cap ?? UsualCap);
        whole = new(training, landmarks, growth, meanWeight, seed, deadline, arena);
        whole.Add(samples, targets, Array.FindAll(rows, row => Array.BinarySearch(held, row) < 0));
    }

    /// <summary>Adds the rows that <see cref="SumAllBut"/> left out.</summary>
    public void SumHeld(Samples samples, double[] targets, int[] held) => whole!.Add(samples, targets, held);

    /// <summary>Fits every ridge to some rows, and keeps its outputs for others.</summary>
    /// <param name="training">The rows to learn from.</param>
    /// <param name="test">The rows to predict.</param>
    /// <param name="metric">One that was learned from the training rows alone, or null.</param>
    /// <returns>False, with nothing kept, if the deadline passed.</returns>
    public bool TryFold(PredictorRows training, RowSubset test, KernelMetric? metric)
    {
        using Arena.Scope scope = arena.Open();
        (metric, KernelTargets targets, Matrix landmarks, LandmarkRidge sums) = Sum(training, metric);
        if (deadline.HasPassed)
        {
            return false;
        }

        Matrix values = LandmarkRidge.Kernel(metric.Place(test, arena), landmarks, arena);
        Matrix predicted = arena.Take(test.Count, training.Outputs);
        for (int index = 0; index < Ridges.Length; index++)
        {
            Product.Dots(values, sums.Solve(Ridges[index], arena), predicted);
            for (int row = 0; row < test.Count; row++)
            {
                TensorPrimitives.MultiplyAddEstimate<double>(
                    predicted[row], targets.Scale, targets.Means, predicted[row]);
            }

            predicted.Span.CopyTo(outputs[index][filled..]);
        }

        filled += predicted.Span.Length;

        return true;
    }

    /// <summary>Settles on the best ridge and sharpness, and returns their column for the blend.</summary>
    public double[] Choose(HeldOutRows rows)
    {
        using Arena.Scope scope = arena.Open();
        double? least = null;
        double[] best = Recycler.Scratch<double>(rows.Count);
        Span<double> ballots = arena.Take(filled), column = arena.Take(rows.Count);
        for (int index = 0; index < Ridges.Length; index++)
        {
            for (int power = 0; power < (all.Classes > 0 ? Sharpnesses : 1); power++)
            {
                outputs[index][..filled].CopyTo(ballots);
                if (all.Classes > 0)
                {
                    Vectors.Scale(ballots, Math.Pow(SharpnessStep, power));
                    Softmax.Apply(ballots, all.Classes);
                }

                rows.Judge(ballots, column);
                double loss = rows.Loss(column, LeastProbability);
                if (least is null || loss < least)
                {
                    (least, ridge, sharpness) = (loss, Ridges[index], Math.Pow(SharpnessStep, power));
                    column.CopyTo(best);
                }
            }
        }

        return best;
    }

    /// <summary>The voter on all the rows, or null if the deadline passed.</summary>
    public KernelVoter? Fit(KernelMetric? metric)
    {
        using Arena.Scope scope = arena.Open();
        (metric, KernelTargets targets, Matrix landmarks, LandmarkRidge sums) = Sum(all, metric);
        Landmarks = landmarks.Rows;
        return deadline.HasPassed
            ? null
            : new KernelVoter(
                metric,
                Recycler.Copy<double>(landmarks.Span),
                Recycler.Copy<double>(sums.Solve(ridge, arena).Span),
                Array.ConvertAll(targets.Means, mean => sharpness * mean),
                sharpness * targets.Scale);
    }

    private (KernelMetric, KernelTargets, Matrix, LandmarkRidge) Sum(PredictorRows rows, KernelMetric? metric)
    {
        if (whole is not null)
        {
            return (whole.Metric, whole.Targets, whole.Landmarks, whole.Sums);
        }

        if (metric is null)
        {
            using Arena.Scope scope = arena.Open();
            metric = new MetricLearner(rows, seed, deadline, arena).Metric;
        }

        Matrix points = metric.Place(rows.Rows, arena);
        int[] chosen = Sampler.Shuffled(rows.Count, Math.Min(UsualLandmarks, cap ?? UsualCap), seed);
        Matrix landmarks = arena.Take(deadline.HasPassed ? 1 : chosen.Length, points.Columns);
        for (int landmark = 0; landmark < landmarks.Rows; landmark++)
        {
            points[chosen[landmark]].CopyTo(landmarks[landmark]);
        }

        var targets = new KernelTargets(rows, arena);
        return (metric, targets, landmarks, new LandmarkRidge(points, targets, landmarks, deadline, arena));
    }
}
