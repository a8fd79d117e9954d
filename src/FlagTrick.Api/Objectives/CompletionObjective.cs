namespace FlagTrick;

/// <summary>The cost of rows with missing cells; see <see cref="CompletionProblem"/>.</summary>
internal ref struct CompletionObjective : IObjective
{
    private readonly Integers dimensions;
    private readonly Matrix levelWeights;
    private readonly double ridge;
    private RowData data;

    public CompletionObjective(RowData data, Signature signature, double ridge)
    {
        this.data = data.WithMissing();
        this.ridge = ridge;
        dimensions = data.Arena.TakeIntegers(signature.Dimensions.Length);
        signature.Dimensions.CopyTo(dimensions.Span);
        levelWeights = data.Arena.Copy(signature.LevelWeights, 1, dimensions.Count);
        ResidualSum = data.Arena.Take(1, data.Features);
    }

    /// <summary>
    /// From the last evaluation, each feature's weighted sum of residuals: half the cost's pull on the centre.
    /// </summary>
    public Matrix ResidualSum { get; }

    public double Evaluate(Matrix basis, Matrix gradient)
    {
        using Arena.Scope scope = data.Arena.Open();
        if (data.Samples.IsSparse)
        {
            return EvaluateSparse(basis, gradient);
        }

        var kernel = new CompletionGradient(basis, dimensions, levelWeights, ridge);
        Matrix sums = data.Arena.Take(1, kernel.SumLength);
        data.Sum(kernel, sums);
        kernel.Gradient(sums).CopyTo(gradient);
        kernel.ResidualSum(sums).CopyTo(ResidualSum);
        return CompletionGradient.Cost(sums);
    }

    public readonly bool TryHessian(Matrix basis, Matrix direction, Matrix result) => false;

    private readonly double EvaluateSparse(Matrix basis, Matrix gradient)
    {
        Matrix table = SparseTiles.ByFeature(basis, data.Arena);
        var kernel = new SparseCompletionGradient(data.Sparse, table, dimensions, levelWeights, ridge);
        Matrix sums = data.Arena.Take(1, kernel.SumLength);
        SparsePass.Run(kernel, data.Sparse.Rows, sums, data.Arena);
        kernel.ByFeature(sums).Slice(0, basis.Columns, 0, basis.Rows).TransposeTo(gradient);
        kernel.ByFeature(sums).Slice(0, basis.Columns, basis.Rows, 1).TransposeTo(ResidualSum);
        return CompletionGradient.Cost(sums);
    }
}
