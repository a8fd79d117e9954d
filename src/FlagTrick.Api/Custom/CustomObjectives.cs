namespace FlagTrick;

/// <summary>A caller's cost and gradient, as the solvers see it.</summary>
internal ref struct BasisObjective<TObjective>(TObjective objective, Signature signature) : IObjective
    where TObjective : IFlagObjective, allows ref struct
{
    public TObjective Inner = Require.NotNull(objective);

    public double Evaluate(Matrix basis, Matrix gradient)
    {
        gradient.Clear();
        return Inner.Evaluate(signature, basis.Span, gradient.Span);
    }

    public readonly bool TryHessian(Matrix basis, Matrix direction, Matrix result) => false;
}

/// <summary>A caller's cost, gradient and Hessian.</summary>
internal ref struct HessianObjective<TObjective>(TObjective objective, Signature signature) : IObjective
    where TObjective : IHessianObjective, allows ref struct
{
    private BasisObjective<TObjective> firstOrder = new(objective, signature);

    public double Evaluate(Matrix basis, Matrix gradient) => firstOrder.Evaluate(basis, gradient);

    public bool TryHessian(Matrix basis, Matrix direction, Matrix result)
    {
        result.Clear();
        firstOrder.Inner.ApplyHessian(signature, basis.Span, direction.Span, result.Span);
        return true;
    }
}

/// <summary>The flag trick itself: P = U diag(w) U', and with M = df/dP the gradient is (M + M') U diag(w).</summary>
internal ref struct LiftedObjective<TObjective>(TObjective objective, Signature signature, Arena arena) : IObjective
    where TObjective : IProjectorObjective, allows ref struct
{
    private TObjective inner = Require.NotNull(objective);

    public double Evaluate(Matrix basis, Matrix gradient)
    {
        using Arena.Scope scope = arena.Open();
        Require.InRange(basis.Columns, 1, WeightedScatter.MaxFeatures, "The order of a projector");
        Matrix weighted = arena.Copy(basis);
        Matrix projector = arena.TakeZeroed(basis.Columns, basis.Columns);
        Matrix derivative = arena.TakeZeroed(basis.Columns, basis.Columns);
        Vectors.ScaleRows(weighted, signature.VectorWeights);
        Product.AddTransposed(weighted, basis, projector);
        projector.MirrorLower();
        double cost = inner.Evaluate(projector.Span, derivative.Span);
        Product.Dots(weighted, derivative, gradient);
        Product.Add(weighted, derivative, gradient);
        return cost;
    }

    public readonly bool TryHessian(Matrix basis, Matrix direction, Matrix result) => false;
}
