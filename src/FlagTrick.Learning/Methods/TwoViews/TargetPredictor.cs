namespace FlagTrick;

public sealed partial class FlagModel
{
    /// <summary>For a model of two views, the number of the second one's columns; otherwise 0.</summary>
    public int Targets => Contents.Output<TargetPredictor>()?.Targets ?? 0;

    /// <summary>Those columns' names, or none if the fit was given none.</summary>
    public IReadOnlyList<string> TargetNames => Contents.Output<TargetPredictor>()?.Names ?? [];

    /// <summary>Predicts a row's second view, by least squares on its leading coordinates. Two views only.</summary>
    /// <param name="row">The row.</param>
    /// <param name="target">Receives a value for each of the <see cref="Targets"/>, in their own units.</param>
    /// <param name="dimension">How many coordinates to use; by default all.</param>
    public void PredictTarget(ReadOnlySpan<double> row, Span<double> target, int? dimension = null)
    {
        TargetPredictor predictor = RequireTarget();
        int count = dimension ?? Signature.Dimension;
        Require.InRange(count, 1, Signature.Dimension, nameof(dimension));
        Require.Length(target.Length, Targets, nameof(target), "one for each column of the second view");
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], count);
        Span<double> coordinates = scratch.Take(count);
        Transform(row, coordinates);
        predictor.Predict(coordinates, target);
    }

    internal TargetPredictor RequireTarget() => Contents.Output<TargetPredictor>()
        ?? throw Require.Unsupported($"A {Method} model has no second view. Fit {Method.Pls} or {Method.Cca}.");
}

/// <summary>
/// The regression of a second view on each level's coordinates. Those are decorrelated in their order, so each adds its
/// own part to the prediction, and one table serves every level.
/// </summary>
/// <param name="mean">The coordinates' mean.</param>
/// <param name="whitening">Row i is what coordinate i adds to the uncorrelated ones, from the i-th on.</param>
/// <param name="loadings">For each uncorrelated coordinate, what it adds to each target.</param>
/// <param name="center">The targets' mean.</param>
internal sealed class TargetPredictor(double[] mean, double[] whitening, double[] loadings, double[] center)
    : ModelOutput
{
    public const string Part = "second-view";

    /// <summary>A coordinate that the earlier ones determine to this share adds nothing.</summary>
    private const double Resolution = 1e-12;

    public TargetPredictor(int dimension, int targets)
        : this(new double[dimension], new double[dimension * dimension], new double[dimension * targets],
            new double[targets])
    {
    }

    public int Targets => center.Length;

    public IReadOnlyList<string> Names { get; private init; } = [];

    public static TargetPredictor Read(ModelReader reader, int dimension)
    {
        int targets = reader.Rows("target_center");
        string[] names = reader.Texts("targetNames");
        ModelReader.Check(names.Length == 0 || names.Length == targets, "it has the wrong number of target names");
        return new(
            reader.Array("target_origin", dimension),
            reader.Array("target_whitening", dimension, dimension),
            reader.Array("target_loadings", dimension, targets),
            reader.Array("target_center", targets))
        {
            Names = names,
        };
    }

    /// <summary>A copy that a later fit will not change.</summary>
    public TargetPredictor Snapshot(IReadOnlyList<string>? names) =>
        new([.. mean], [.. whitening], [.. loadings], [.. center])
        {
            Names = [.. (names ?? []).Select(name => name ?? "")],
        };

    public void Fit(Samples coordinates, Samples target, bool hasIntercept, Arena arena)
    {
        if (hasIntercept)
        {
            MeanOf(coordinates, mean, arena);
            MeanOf(target, center, arena);
        }

        var views =
            new TwoViews(coordinates with { Center = mean }, target with { Center = center, Weights = default }, arena);
        Matrix factor = ScatterAxes.Form(ref views.Rows), inverse = arena.Take(mean.Length, mean.Length);
        double floor = (Resolution * Resolution * Vectors.MaxAbs(factor)) + Rounding.TinySquare;
        for (int axis = 0; axis < mean.Length; axis++)
        {
            factor[axis, axis] *= 1 + Resolution;
        }

        Cholesky.FactorWithRidge(factor, floor);
        inverse.SetIdentity();
        Cholesky.SolveLower(factor, inverse);
        Vectors.Scale(inverse.Span, views.Rows.Unit, whitening);
        Cholesky.SolveLower(factor, views.Cross);
        Matrix byCoordinate = arena.Take(mean.Length, Targets);
        views.Cross.TransposeTo(byCoordinate);
        Vectors.Scale(byCoordinate.Span, 1 / views.Target.Unit, loadings);
    }

    public void Predict(ReadOnlySpan<double> coordinates, Span<double> target)
    {
        center.CopyTo(target);
        for (int axis = 0; axis < coordinates.Length; axis++)
        {
            double amount = 0;
            for (int earlier = 0; earlier <= axis; earlier++)
            {
                amount += (coordinates[earlier] - mean[earlier]) * whitening[(earlier * mean.Length) + axis];
            }

            Vectors.AddScaled(target, amount, loadings.AsSpan(axis * Targets, Targets));
        }
    }

    public override void Describe(ServingGraph graph)
    {
        Node prediction = (graph.Embedded.Coordinates - mean).Combine(whitening).Combine(loadings) + center;
        graph.Add("prediction", OutputKind.Vector, prediction);
        graph.AddList("targetNames", Names);
    }

    public override void Write(ModelWriter writer)
    {
        writer.Part(Part);
        writer.Texts("targetNames", Names);
        writer.Array("target_origin", mean);
        writer.Array("target_whitening", whitening, mean.Length);
        writer.Array("target_loadings", loadings, Targets);
        writer.Array("target_center", center);
    }

    private static void MeanOf(Samples samples, Span<double> result, Arena arena)
    {
        var data = new RowData(samples, arena);
        Centers.MoveToMean(ref data);
        data.Center.CopyTo(result);
    }
}
