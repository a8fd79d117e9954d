using System.Globalization;

namespace FlagTrick;

/// <summary>
/// The directions of one table that correlate most with a second table of the same rows.
/// </summary>
/// <remarks>
/// By default the first table is whitened, with a <see cref="FitOptions.Ridge"/> that held-out rows choose, and the
/// flag holds the classical canonical directions. With a <see cref="FitOptions.Scale"/> it is the flag of
/// <see cref="CcaProblem"/>, whose directions are orthogonal. The model predicts the second table, at any level.
/// </remarks>
public static class CanonicalCorrelation
{
    /// <inheritdoc cref="PartialLeastSquares.Fit"/>
    public static FlagModel Fit(
        Samples samples, Samples target, ReadOnlySpan<int> dimensions = default, FitOptions? options = null) =>
        Fitter.Fit(Method.Cca, samples, target, dimensions, options);
}

internal sealed class CcaMethod() : TwoViewMethod(Method.Cca, MethodOption.Ridge)
{
    internal override PreprocessingRules Preprocessing { get; } = new() { Scale = Scaling.Standard };

    internal override Fitter CreateFitter(FitPlan plan) => new CcaFitter(plan);

    private sealed class CcaFitter(FitPlan plan) : TwoViewFitter(plan)
    {
        /// <summary>The ridge for a table too short to hold rows out.</summary>
        private const double CautiousRidge = 0.1;

        private double? chosenRidge;

        protected override SolveResult SolveViews(Samples samples, Samples second, Samples target, Workspace workspace)
        {
            Arena arena = workspace.Arena;
            if (Options.Scale != Scaling.Automatic)
            {
                samples = Preprocessor.Apply(samples, arena);
                return CcaProblem.Solve(samples, second, Signature, Basis, workspace, Options.Ridge ?? 0, SolveOptions);
            }

            Matrix rows = Weighted(Preprocessor.Affine(samples), samples.Weights, arena);
            Matrix others = Weighted(second, samples.Weights, arena);
            RequireVaried(rows, nameof(samples));
            RequireVaried(others, nameof(target));
            double ridge = Options.Ridge ?? (chosenRidge = ChooseRidge(samples, target, arena)).Value;
            var cca = new WhitenedCca(rows, others, rows.Rows, arena);
            Span<double> gains = cca.Gains(ridge, arena), squares = arena.Take(Signature.Dimension);
            Preprocessor.Whitening = new(Recycler.Copy<double>(cca.Axes.Span), [.. gains]);
            Matrix found = cca.Directions(gains, squares, arena);
            Matrix flag = arena.TakeZeroed(Signature.Dimension, rows.Columns);
            Product.Set(found, cca.Axes, flag.Slice(0, found.Rows));
            GramSchmidt.Run(flag, found.Rows, arena);
            CanonicalBasis.FixSigns(flag);
            flag.Span.CopyTo(Basis);
            var monitor = new SolveMonitor(SolveOptions);
            ReadOnlySpan<double> weights = Signature.VectorWeights;
            monitor.Advance(Vectors.Dot(squares, weights) / TensorPrimitives.Sum(weights), 0);
            return monitor.Result(Solver.Eigen, Bases.CountResolved(squares));
        }

        protected override ModelContents Summarize(ModelContents contents, Samples samples, Workspace workspace) =>
            base.Summarize(contents, samples, workspace)
                .WithChoice(Choice.Ridge, chosenRidge?.ToString("G3", CultureInfo.InvariantCulture));

        private static void RequireVaried(Matrix view, string name)
        {
            if (Vectors.MaxAbs(view) == 0)
            {
                throw Require.Error(name, $"{name} does not vary, so it has no correlation with the other view.");
            }
        }

        private double ChooseRidge(Samples samples, Samples target, Arena arena)
        {
            using Arena.Scope scope = arena.Open();
            var folds = new ViewFolds(samples, target, Options.Solve.Seed, arena);
            return folds.AreUsable ? WhitenedCca.ChooseRidge(folds, Signature.Dimension, arena) : CautiousRidge;
        }
    }
}
