namespace FlagTrick;

/// <summary>The algorithms. From Descent to TrustRegion they apply to every cost that is not stochastic.</summary>
public enum Solver
{
    /// <summary>The best one for the problem.</summary>
    Automatic = 0,

    /// <summary>One eigendecomposition, dense or by block Lanczos, for problems with a closed form.</summary>
    Eigen = 1,

    /// <summary>Fast median flag: reweighted eigenvectors, for the robust problem.</summary>
    FastMedianFlag = 2,

    /// <summary>Newton-Lanczos, which finds the global optimum of a trace ratio.</summary>
    Newton = 3,

    /// <summary>Steepest descent with a line search, under the canonical metric.</summary>
    Descent = 4,

    /// <summary>Nonlinear conjugate gradient.</summary>
    ConjugateGradient = 5,

    /// <summary>Limited-memory BFGS.</summary>
    Lbfgs = 6,

    /// <summary>A trust region with truncated conjugate gradient, for ill-conditioned problems.</summary>
    TrustRegion = 7,

    /// <summary>Adam on random batches, for <see cref="NeighborProblem"/>.</summary>
    Stochastic = 8,
}
