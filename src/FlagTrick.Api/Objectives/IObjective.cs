namespace FlagTrick;

/// <summary>
/// A cost that the gradient solvers minimise. Matrices are contiguous, with a basis vector in each row.
/// </summary>
internal interface IObjective
{
    /// <summary>Returns the cost, and writes the Euclidean gradient.</summary>
    double Evaluate(Matrix basis, Matrix gradient);

    /// <summary>Writes the Euclidean gradient's derivative along a direction, if the objective knows it.</summary>
    bool TryHessian(Matrix basis, Matrix direction, Matrix result);
}
