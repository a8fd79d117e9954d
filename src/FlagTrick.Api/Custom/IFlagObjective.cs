namespace FlagTrick;

/// <summary>
/// A cost to minimise over flags, in terms of the basis U. It must not change when the vectors of one block are
/// rotated; <see cref="CustomProblem.Check"/> tests that, and the gradient. A struct runs without allocating.
/// </summary>
public interface IFlagObjective
{
    /// <summary>Returns the cost at an orthonormal basis, and writes its Euclidean gradient.</summary>
    /// <param name="signature">The levels, and the <see cref="Signature.VectorWeights"/> of the flag trick.</param>
    /// <param name="basis">q consecutive vectors of length p.</param>
    /// <param name="gradient">Arrives as zeros, and receives the derivative for each element of the basis.</param>
    double Evaluate(Signature signature, ReadOnlySpan<double> basis, Span<double> gradient);
}

/// <summary>An objective that also knows its second derivative, which the trust region then uses.</summary>
public interface IHessianObjective : IFlagObjective
{
    /// <summary>
    /// Writes the derivative of the Euclidean gradient along a direction. The result arrives as zeros.
    /// </summary>
    void ApplyHessian(
        Signature signature, ReadOnlySpan<double> basis, ReadOnlySpan<double> direction, Span<double> result);
}

/// <summary>
/// A subspace criterion f(P) of a projector. The library applies the flag trick to it: it passes the average
/// projector of the levels instead. Each evaluation costs at least p * p * q.
/// </summary>
public interface IProjectorObjective
{
    /// <summary>Returns f(P), and writes its derivative.</summary>
    /// <param name="projector">
    /// The symmetric p x p matrix P. It is not idempotent, so do not simplify P * P to P.
    /// </param>
    /// <param name="derivative">Arrives as zeros, and receives df/dP, which need not be symmetric.</param>
    double Evaluate(ReadOnlySpan<double> projector, Span<double> derivative);
}
