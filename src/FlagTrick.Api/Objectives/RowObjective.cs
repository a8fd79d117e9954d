namespace FlagTrick;

/// <summary>
/// A sum of one <see cref="RowLoss"/> over the rows. Its gradient is -diag(c) U S, S being the weighted scatter.
/// </summary>
internal ref struct RowObjective : IObjective
{
    /// <summary>
    /// Small enough to recover a subspace to 1e-10 radians, and large enough to keep the scatter usable.
    /// </summary>
    public const double DefaultFloor = 1e-11;

    public RowData Data;
    public double Floor = DefaultFloor;

    private readonly RowLoss loss;
    private readonly Matrix coefficients;

    public RowObjective(RowData data, Signature signature, RowLoss loss)
    {
        Data = data;
        this.loss = loss;
        coefficients = data.Arena.Take(2, signature.Dimension);
        for (int vector = 0; vector < signature.Dimension; vector++)
        {
            // |x - Px|^2 takes c = 1 - (1 - w)^2 of each squared coordinate, and x'Px takes w.
            double weight = signature.VectorWeights[vector];
            coefficients[0, vector] = IsDistance ? signature.CapturedShares[vector] : weight;
            coefficients[1, vector] = IsDistance ? weight : 1 - Math.Sqrt(1 - weight);
        }
    }

    public readonly ReadOnlySpan<double> Coefficients => coefficients[0];

    /// <summary>About the cost of a flag that holds nothing of the rows.</summary>
    public readonly double CostScale =>
        IsDistance ? Math.Sqrt(Data.TotalSquares * Data.TotalWeight) : Data.TotalWeight;

    private readonly bool IsDistance => loss is RowLoss.Distance or RowLoss.SquaredDistance;

    /// <summary>Evaluates a caller's flag, in the caller's units.</summary>
    public static double Evaluate(
        Samples samples,
        Signature signature,
        RowLoss loss,
        ReadOnlySpan<double> basis,
        Span<double> gradient,
        Workspace workspace)
    {
        using Call call = Call.Begin(workspace, samples.Peers);
        Matrix flag = Bases.CopyFlag(signature, basis, call.Arena);
        var objective = new RowObjective(
            RowData.Prepare(samples, signature, call.Arena, RowStorage.Streamed), signature, loss);
        SolveMonitor units = objective.Monitor(default);
        double cost = Evaluation.Run(ref objective, signature, flag, gradient, units, call.Arena);
        call.Finish();
        return cost;
    }

    /// <summary>A monitor that undoes the rows' rescaling.</summary>
    public readonly SolveMonitor Monitor(in SolveOptions options) =>
        new(options, peers: Data.Peers)
        {
            CostUnit = IsDistance ? 1 / Data.Unit : 1,
            IsSquared = loss == RowLoss.SquaredDistance,
        };

    public readonly RowWeighting Weighting(Matrix basis) => new(loss, basis, coefficients, Floor);

    /// <summary>The fused pass: the cost, and the images of the basis under the scatter weighted there.</summary>
    public PassCost Pass(Matrix basis, Matrix images) =>
        ScatterAxes.Multiply(ref Data, Weighting(basis), basis, images);

    public double Evaluate(Matrix basis, Matrix gradient)
    {
        double cost = Pass(basis, gradient).Cost;
        Vectors.ScaleRows(gradient, Coefficients, -1);
        return cost;
    }

    public readonly bool TryHessian(Matrix basis, Matrix direction, Matrix result) => false;

    /// <summary>Runs a gradient solver, from the principal axes unless the start is warm.</summary>
    public SolveResult Minimize(Solver solver, Signature signature, Matrix basis, in SolveOptions options)
    {
        SolveMonitor monitor = Monitor(options);
        int supported = options.WarmStart ? 0 : ScatterAxes.Start(ref Data, basis, ref monitor);
        supported = Math.Max(
            supported, GradientDriver.Minimize(this, solver, signature.Shape, basis, ref monitor, Data.Arena));
        return monitor.Result(solver, ConfirmSupported(supported, basis, options));
    }

    /// <summary>
    /// A warm solve counts supported dimensions in the weighted scatter, where one row on the flag can outweigh all the
    /// others. So a count below the flag's dimension is repeated without the weights.
    /// </summary>
    public int ConfirmSupported(int counted, Matrix basis, in SolveOptions options) =>
        options.WarmStart && counted < basis.Rows ? ScatterAxes.CountSupported(ref Data, basis) : counted;
}
