// The constants of flagtrick.h as scoped enumerations.
#ifndef FLAGTRICK_ENUMS_HPP
#define FLAGTRICK_ENUMS_HPP

#include "../flagtrick.h"

namespace flagtrick {

enum class BackendKind : flagtrick_backend_kind {
    automatic = FLAGTRICK_BACKEND_AUTOMATIC,
    managed = FLAGTRICK_BACKEND_MANAGED,
    mkl = FLAGTRICK_BACKEND_MKL,
    openblas = FLAGTRICK_BACKEND_OPENBLAS,
};

enum class Layout : flagtrick_layout {
    row_major = FLAGTRICK_LAYOUT_ROW_MAJOR,
    column_major = FLAGTRICK_LAYOUT_COLUMN_MAJOR,
};

enum class ScattersKind : flagtrick_scatters_kind {
    lda = FLAGTRICK_SCATTERS_LDA,
    from_graphs = FLAGTRICK_SCATTERS_FROM_GRAPHS,
    marginal_fisher = FLAGTRICK_SCATTERS_MARGINAL_FISHER,
    locality_preserving = FLAGTRICK_SCATTERS_LOCALITY_PRESERVING,
    slow_features = FLAGTRICK_SCATTERS_SLOW_FEATURES,
};

enum class Solver : flagtrick_solver {
    automatic = FLAGTRICK_SOLVER_AUTOMATIC,
    eigen = FLAGTRICK_SOLVER_EIGEN,
    fast_median_flag = FLAGTRICK_SOLVER_FAST_MEDIAN_FLAG,
    newton = FLAGTRICK_SOLVER_NEWTON,
    descent = FLAGTRICK_SOLVER_DESCENT,
    conjugate_gradient = FLAGTRICK_SOLVER_CONJUGATE_GRADIENT,
    lbfgs = FLAGTRICK_SOLVER_LBFGS,
    trust_region = FLAGTRICK_SOLVER_TRUST_REGION,
    stochastic = FLAGTRICK_SOLVER_STOCHASTIC,
};

enum class StopReason : flagtrick_stop_reason {
    tolerance_reached = FLAGTRICK_STOP_TOLERANCE_REACHED,
    precision_reached = FLAGTRICK_STOP_PRECISION_REACHED,
    iteration_limit = FLAGTRICK_STOP_ITERATION_LIMIT,
    time_limit = FLAGTRICK_STOP_TIME_LIMIT,
    cancelled = FLAGTRICK_STOP_CANCELLED,
    no_descent = FLAGTRICK_STOP_NO_DESCENT,
    non_finite_cost = FLAGTRICK_STOP_NON_FINITE_COST,
};

enum class AngularLoss : flagtrick_angular_loss {
    angle = FLAGTRICK_LOSS_ANGLE,
    cosine = FLAGTRICK_LOSS_COSINE,
    squared_cosine = FLAGTRICK_LOSS_SQUARED_COSINE,
};

enum class ProblemKind : flagtrick_problem_kind {
    pca = FLAGTRICK_PROBLEM_PCA,
    robust = FLAGTRICK_PROBLEM_ROBUST,
    angular = FLAGTRICK_PROBLEM_ANGULAR,
    trace_ratio = FLAGTRICK_PROBLEM_TRACE_RATIO,
    lda = FLAGTRICK_PROBLEM_LDA,
    spectral = FLAGTRICK_PROBLEM_SPECTRAL,
    adaptation = FLAGTRICK_PROBLEM_ADAPTATION,
    kernel = FLAGTRICK_PROBLEM_KERNEL,
    completion = FLAGTRICK_PROBLEM_COMPLETION,
    custom = FLAGTRICK_PROBLEM_CUSTOM,
    low_rank = FLAGTRICK_PROBLEM_LOW_RANK,
    pls = FLAGTRICK_PROBLEM_PLS,
    cca = FLAGTRICK_PROBLEM_CCA,
};

enum class Method : flagtrick_method {
    pca = FLAGTRICK_METHOD_PCA,
    robust = FLAGTRICK_METHOD_ROBUST,
    lda = FLAGTRICK_METHOD_LDA,
    cluster = FLAGTRICK_METHOD_CLUSTER,
    kernel = FLAGTRICK_METHOD_KERNEL,
    adapt = FLAGTRICK_METHOD_ADAPT,
    angular = FLAGTRICK_METHOD_ANGULAR,
    complete = FLAGTRICK_METHOD_COMPLETE,
    graph = FLAGTRICK_METHOD_GRAPH,
    outliers = FLAGTRICK_METHOD_OUTLIERS,
    regressor = FLAGTRICK_METHOD_REGRESSOR,
    lowrank = FLAGTRICK_METHOD_LOWRANK,
    pls = FLAGTRICK_METHOD_PLS,
    cca = FLAGTRICK_METHOD_CCA,
    monitor = FLAGTRICK_METHOD_MONITOR,
    shorten = FLAGTRICK_METHOD_SHORTEN,
};

enum class AlarmKind : flagtrick_alarm_kind {
    none = FLAGTRICK_ALARM_NONE,
    spike = FLAGTRICK_ALARM_SPIKE,
    shift = FLAGTRICK_ALARM_SHIFT,
    spread = FLAGTRICK_ALARM_SPREAD,
    stuck = FLAGTRICK_ALARM_STUCK,
    relation = FLAGTRICK_ALARM_RELATION,
};

enum class Centering : flagtrick_centering {
    automatic = FLAGTRICK_CENTERING_AUTOMATIC,
    none = FLAGTRICK_CENTERING_NONE,
    mean = FLAGTRICK_CENTERING_MEAN,
    median = FLAGTRICK_CENTERING_MEDIAN,
};

enum class Scaling : flagtrick_scaling {
    automatic = FLAGTRICK_SCALING_AUTOMATIC,
    none = FLAGTRICK_SCALING_NONE,
    standard = FLAGTRICK_SCALING_STANDARD,
    whiten = FLAGTRICK_SCALING_WHITEN,
};

enum class KernelKind : flagtrick_kernel_kind {
    rbf = FLAGTRICK_KERNEL_RBF,
    polynomial = FLAGTRICK_KERNEL_POLYNOMIAL,
    linear = FLAGTRICK_KERNEL_LINEAR,
    precomputed = FLAGTRICK_KERNEL_PRECOMPUTED,
};

enum class Voters : flagtrick_voters {
    automatic = FLAGTRICK_VOTERS_AUTOMATIC,
    neighbors = FLAGTRICK_VOTERS_NEIGHBORS,
    gaussian = FLAGTRICK_VOTERS_GAUSSIAN,
    kernel = FLAGTRICK_VOTERS_KERNEL,
};

constexpr Voters operator|(Voters left, Voters right) {
    return static_cast<Voters>(static_cast<flagtrick_voters>(left) | static_cast<flagtrick_voters>(right));
}

enum class Blend : flagtrick_blend {
    optimal = FLAGTRICK_BLEND_OPTIMAL,
    uniform = FLAGTRICK_BLEND_UNIFORM,
    best_level = FLAGTRICK_BLEND_BEST_LEVEL,
};

} // namespace flagtrick

#endif
