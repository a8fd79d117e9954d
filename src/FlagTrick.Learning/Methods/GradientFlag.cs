namespace FlagTrick;

/// <summary>The flag of <see cref="FlagRegressor"/>: the directions along which a value changes most.</summary>
internal sealed class RegressorMethod() : FlagMethod(Method.Regressor, MethodTraits.PredictsValues)
{
    internal override PreprocessingRules Preprocessing { get; } = new() { Scale = Scaling.Standard };

    internal override bool IsGlobal => true;

    internal override bool AllowsOneFeature => true;

    internal override FlagSpace SpaceOf(Samples samples, FitOptions options)
    {
        samples.RequireInMemory("A regressor");
        return base.SpaceOf(samples, options);
    }

    internal override FlagModel Rehearse(
        Samples rows, ReadOnlySpan<int> labels, int[] dimensions, FitOptions? options) =>
        NestedPca.Fit(rows, dimensions, options);

    internal override Fitter CreateFitter(FitPlan plan) => new GradientFitter(plan);

    private protected override int[] ChooseWithoutLabels(Samples samples, FitOptions options) =>
        throw SignatureChoice.NoRule($"{Method}");
}

/// <summary>Nested PCA of the gradients of a kernel fit to the values, which come as a target of one column.</summary>
internal sealed class GradientFitter(FitPlan plan) : Fitter(plan)
{
    private bool isSampled;

    protected override SolveResult FindFlag(Samples samples, Samples target, Workspace workspace)
    {
        Arena arena = workspace.Arena;
        if (target.Rows.Rows != samples.Rows.Rows || target.Rows.Columns != 1)
        {
            throw Require.Error(
                nameof(target),
                $"{Plan.Method.Method} needs a {nameof(target)} of one column, with a value for each row.");
        }

        Require.Finite(target.Rows, nameof(target));
        Require.Finite(samples.Rows, nameof(samples));
        double[] values = Recycler.Scratch<double>(samples.Rows.Rows);
        for (int row = 0; row < values.Length; row++)
        {
            values[row] = target.Rows[row, 0];
        }

        var rows = PredictorRows.Draw(samples, values, classes: 0, SampleSizes.Gradients, Options.Solve.Seed);
        var learner = new MetricLearner(rows, Options.Solve.Seed, Deadline, arena);
        (Metric, isSampled) = (learner.Metric, rows.Count > SampleSizes.Metric);

        if (samples.Features == 1)
        {
            Basis[0] = 1;
            return new SolveMonitor(SolveOptions) { Residual = 0 }.Result(Solver.Eigen, 1);
        }

        // A gradient is carried to the flag's space by the inverse of the map that carries a row there.
        double[] factors = [.. Preprocessor.Scale.Select((scale, feature) => scale * learner.Slope(feature))];
        Vectors.Scale(factors, Rounding.UnitScale(Vectors.MaxAbs(factors)));
        Matrix gradients = learner.Gradients;
        for (int row = 0; row < gradients.Rows; row++)
        {
            TensorPrimitives.Multiply<double>(gradients[row], factors, gradients[row]);
        }

        Preprocessor.Whitening.Apply(gradients, arena, inverse: true);
        return PcaProblem.Solve(new MatrixView(gradients), Signature, Basis, workspace, SolveOptions);
    }

    protected override ModelContents Summarize(ModelContents contents, Samples samples, Workspace workspace) =>
        base.Summarize(contents, samples, workspace)
            .WithChoice(Choice.FittedRows, isSampled ? SampleSizes.Metric : null);
}
