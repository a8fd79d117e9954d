/*
 * FlagTrick: nested subspace learning. This is the C99 interface; flagtrick.hpp wraps it for C++20.
 *
 * These rules hold for every function:
 *
 * - It returns a status. After a failure, flagtrick_last_error() names the cause. How a solve ended is not a
 *   failure: see flagtrick_solve_result.
 * - An array is a pointer and its length in elements. An optional one is left out with a length of 0. Nothing is
 *   kept after the call returns, and no input is modified.
 * - A basis is q consecutive orthonormal vectors of length p, so each level of the flag is a prefix of it.
 * - A struct that starts with `size` can gain members. Set `size` to the struct's sizeof, also for one that the
 *   library fills in. A member left at 0 takes its default, and NULL in place of options gives every default:
 *
 *       flagtrick_solve_options options = {.size = sizeof options, .max_iterations = 50};
 *
 * - A handle is released with flagtrick_destroy(). One that is NULL, destroyed or of another kind gives
 *   FLAGTRICK_INVALID_HANDLE. Workspaces, accumulators, trackers and monitors serve one thread at a time; the others
 *   may be shared. A function that makes a handle gives NULL when it fails, so keep the old one elsewhere until then.
 * - A callback runs on the calling thread and may call the library. It returns 0 to go on; anything else ends the
 *   call with FLAGTRICK_CALLBACK_FAILED. It must return: neither longjmp nor an exception may leave it.
 */
#ifndef FLAGTRICK_H
#define FLAGTRICK_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Statuses and handles ---- */

typedef int32_t flagtrick_status;
enum {
    FLAGTRICK_OK = 0,
    FLAGTRICK_INVALID_ARGUMENT = 1,
    FLAGTRICK_INVALID_HANDLE = 2,
    FLAGTRICK_INVALID_OPERATION = 3, /* in use by another call, still empty, or another process failed */
    FLAGTRICK_NOT_SUPPORTED = 4,     /* not for this kind of model or problem */
    FLAGTRICK_OUT_OF_MEMORY = 5,     /* beyond the machine or the workspace's cap */
    FLAGTRICK_CALLBACK_FAILED = 6,
    FLAGTRICK_IO_ERROR = 7,
    FLAGTRICK_INVALID_FILE = 8,      /* damaged, not a model, or of a newer format */
    FLAGTRICK_BACKEND_UNAVAILABLE = 9,
    FLAGTRICK_INTERNAL_ERROR = 10
};

/* Asks for a true 0 in a member where 0 means the default. The members that take it say so. */
#define FLAGTRICK_ZERO INT32_MIN

typedef struct flagtrick_workspace flagtrick_workspace;
typedef struct flagtrick_signature flagtrick_signature;
typedef struct flagtrick_cancellation flagtrick_cancellation;
typedef struct flagtrick_graph flagtrick_graph;
typedef struct flagtrick_model flagtrick_model;
typedef struct flagtrick_classifier flagtrick_classifier;
typedef struct flagtrick_regressor flagtrick_regressor;
typedef struct flagtrick_accumulator flagtrick_accumulator;
typedef struct flagtrick_tracker flagtrick_tracker;
typedef struct flagtrick_monitor flagtrick_monitor;

/* The message of this thread's latest failure, in UTF-8; empty before any. Valid until the thread's next failure. */
const char *flagtrick_last_error(void);

/* The argument or member that it blames, such as "max_iterations"; empty if none. Valid as long as the message. */
const char *flagtrick_last_error_subject(void);

/* Releases any handle; NULL does nothing. A workspace, accumulator, tracker or monitor in use is refused. */
flagtrick_status flagtrick_destroy(void *handle);

/* ---- The library and its back ends ---- */

typedef struct flagtrick_library_info {
    size_t size;
    const char *version;         /* such as "1.2.3"; valid for the life of the process, like the next */
    const char *instruction_set; /* the build that was loaded: "x86-64", "x86-64-v3" or "x86-64-v4" */
    int64_t vector_bits;         /* the width of its kernels */
    int64_t allocated_bytes;     /* garbage-collected memory that the library has allocated for this thread */
    int64_t collections;         /* the library's garbage collections so far */
} flagtrick_library_info;

flagtrick_status flagtrick_library_describe(flagtrick_library_info *info);

typedef int32_t flagtrick_backend_kind;
enum {
    FLAGTRICK_BACKEND_AUTOMATIC = 0, /* with no path: what FLAGTRICK_BACKEND and FLAGTRICK_BLAS_PATH choose */
    FLAGTRICK_BACKEND_MANAGED = 1,   /* the library's own kernels */
    FLAGTRICK_BACKEND_MKL = 2,
    FLAGTRICK_BACKEND_OPENBLAS = 3
};

typedef struct flagtrick_backend_info {
    size_t size;
    flagtrick_backend_kind kind; /* never automatic */
    const char *version;         /* valid for the life of the process, like the next */
    const char *path;            /* NULL for the managed back end */
} flagtrick_backend_info;

/* Loads a back end from a path, or searches if that is NULL. A failure lists each attempt and its reason. */
flagtrick_status flagtrick_backend_load(flagtrick_backend_kind kind, const char *path, flagtrick_backend_info *info);

/* ---- Workspaces ---- */

typedef struct flagtrick_workspace_options {
    size_t size;
    int32_t threads; /* the most for one call; 1 by default */
    flagtrick_backend_kind backend;
    const char *backend_path;
    int64_t max_bytes; /* a cap on scratch memory; none by default */
} flagtrick_workspace_options;

/* Scratch memory and threads. It grows on first use; after that a call of the same size allocates nothing. */
flagtrick_status flagtrick_workspace_create(const flagtrick_workspace_options *options,
                                            flagtrick_workspace **workspace);

/* Grows to at least this many bytes now, so that a later call need not. */
flagtrick_status flagtrick_workspace_reserve(flagtrick_workspace *workspace, int64_t bytes);

flagtrick_status flagtrick_workspace_capacity(const flagtrick_workspace *workspace, int64_t *bytes);

/* ---- Signatures and flags ---- */

/* The dimensions rise strictly from 1 to below `features`. The optional weights, one a level, are positive. */
flagtrick_status flagtrick_signature_create(int64_t features, const int32_t *dimensions, int64_t levels,
                                            const double *level_weights, int64_t level_weights_length,
                                            flagtrick_signature **signature);

/* The arrays are valid until the handle that was described is destroyed. */
typedef struct flagtrick_signature_info {
    size_t size;
    int64_t features;  /* p */
    int64_t dimension; /* q, that of the last level */
    int64_t levels;
    const int32_t *dimensions;    /* one a level */
    const double *level_weights;  /* one a level; they sum to 1 */
    const double *vector_weights; /* q values: the w of the average projector P = U diag(w) U' */
} flagtrick_signature_info;

flagtrick_status flagtrick_signature_describe(const flagtrick_signature *signature, flagtrick_signature_info *info);

/* Replaces any finite vectors with the nearest orthonormal ones, which makes a warm start. */
flagtrick_status flagtrick_geometry_orthonormalize(const flagtrick_signature *signature, double *basis,
                                                   int64_t length, flagtrick_workspace *workspace);

/* The 2-norm, over the levels, of the principal angles between two flags' subspaces. */
flagtrick_status flagtrick_geometry_distance(const flagtrick_signature *signature, const double *first,
                                             int64_t first_length, const double *second, int64_t second_length,
                                             flagtrick_workspace *workspace, double *distance);

/* The principal angles between the spans of two sets of orthonormal vectors: as many as the smaller set has. */
flagtrick_status flagtrick_geometry_principal_angles(int64_t features, const double *first, int64_t first_length,
                                                     const double *second, int64_t second_length, double *angles,
                                                     int64_t length, flagtrick_workspace *workspace);

/* Writes a flag drawn uniformly at random. */
flagtrick_status flagtrick_geometry_random(const flagtrick_signature *signature, double *basis, int64_t length,
                                           flagtrick_workspace *workspace, int32_t seed);

/* ---- Matrices and samples ---- */

typedef int32_t flagtrick_type;
enum { FLAGTRICK_TYPE_DOUBLE = 0, FLAGTRICK_TYPE_FLOAT = 1 };

typedef int32_t flagtrick_layout;
enum { FLAGTRICK_LAYOUT_ROW_MAJOR = 0, FLAGTRICK_LAYOUT_COLUMN_MAJOR = 1 };

/*
 * A view of the caller's values. Rows and columns are each below 2^31, though their product need not be, and the
 * stride is below 2^32. A solve or a fit reads a row-major matrix in place, and copies a column-major one into its
 * workspace.
 */
typedef struct flagtrick_matrix {
    const void *data;
    int64_t rows;
    int64_t columns;
    int64_t stride; /* elements from one row's start to the next (one column's, if column-major); 0 for no gaps */
    flagtrick_type type;
    flagtrick_layout layout;
} flagtrick_matrix;

/*
 * A view of compressed sparse rows, as in SciPy's csr_matrix. An absent cell is 0, or in completion unobserved. A
 * row's columns may come in any order. Entries of one cell are added up, or in completion refused.
 */
typedef struct flagtrick_sparse {
    const void *values;
    const int32_t *column_indices; /* one a value, from 0 */
    int64_t entries;
    const int32_t *row_starts; /* rows + 1 of them: each row's first entry, and then the end of the last row */
    int64_t rows;
    int64_t columns;
    flagtrick_type type;
} flagtrick_sparse;

/* The rows of a problem, one sample each, and what goes with them. Solvers see (row - center) / scale. */
typedef struct flagtrick_samples {
    size_t size;
    flagtrick_matrix rows;
    const double *weights; /* optional: at least 0 for each row, where 2 counts the row twice */
    int64_t weights_length;
    const int32_t *labels; /* optional: each row's class, numbered from 0 */
    int64_t labels_length;
    const double *center; /* optional, and not for models, which centre and scale by their options */
    int64_t center_length;
    const double *scale;
    int64_t scale_length;

    /*
     * A source, for rows that need not fit in memory. Set both callbacks, and of the members above only
     * rows.columns, center and scale. `rewind` starts a pass. `read` sets the block's rows, weights and labels and
     * sets *found to 1, or leaves it 0 at the end. A block stays valid until the next callback, and every pass
     * gives the same rows in the same order.
     */
    int (*rewind)(void *user);
    int (*read)(void *user, struct flagtrick_samples *block, int32_t *found);
    void *source_user;

    /*
     * For rows sharded over processes: replaces the values with their sums over all processes, as MPI_Allreduce
     * does. Every process makes the same calls; one with no rows still sets rows.columns. If one fails they all
     * do, provided that it passed this struct (and the problem that holds it) with a valid size.
     */
    int (*all_reduce)(void *user, double *values, int64_t length);
    void *all_reduce_user;

    /* In place of `rows`. PCA, robust and angular fits and completion keep them sparse; the rest make a dense copy. */
    const flagtrick_sparse *sparse;
} flagtrick_samples;

/* Writes the weighted mean of each feature. */
flagtrick_status flagtrick_centers_mean(const flagtrick_samples *samples, double *center, int64_t length,
                                        flagtrick_workspace *workspace);

/* Writes the point of least total distance to the rows, which outliers cannot drag away. It ends at 1000 steps. */
flagtrick_status flagtrick_centers_geometric_median(const flagtrick_samples *samples, double *center, int64_t length,
                                                    flagtrick_workspace *workspace);

/* ---- Graphs, affinities and scatters ---- */

/* An undirected graph from its edges, each listed once. The optional weights are at least 0. */
flagtrick_status flagtrick_graph_create(int64_t nodes, const int32_t *from, int64_t from_length, const int32_t *to,
                                        int64_t to_length, const double *weights, int64_t weights_length,
                                        flagtrick_graph **graph);

/* The graph of the non-zero entries of a symmetric, non-negative matrix. */
flagtrick_status flagtrick_graph_from_affinity(const flagtrick_matrix *affinity, flagtrick_workspace *workspace,
                                               flagtrick_graph **graph);

/* Joins each row to its nearest others, with weight 1 where the choice is mutual and 1/2 where it is not. */
flagtrick_status flagtrick_graph_nearest_neighbors(const flagtrick_samples *samples, int32_t neighbors,
                                                   flagtrick_workspace *workspace, flagtrick_graph **graph);

/* An isolated node is a component. */
flagtrick_status flagtrick_graph_count_components(const flagtrick_graph *graph, int64_t *components);

/* Writes the n x n matrix exp(-|x_i - x_j|^2 / (2 width^2)). A *width of 0 becomes the median distance. */
flagtrick_status flagtrick_affinity_gaussian(const flagtrick_samples *samples, double *affinity, int64_t length,
                                             flagtrick_workspace *workspace, double *width);

typedef int32_t flagtrick_scatters_kind;
enum {
    FLAGTRICK_SCATTERS_LDA = 0,                 /* classes, and the samples' labels */
    FLAGTRICK_SCATTERS_FROM_GRAPHS = 1,         /* similarity, and optionally penalty */
    FLAGTRICK_SCATTERS_MARGINAL_FISHER = 2,     /* both counts of class neighbours, and the samples' labels */
    FLAGTRICK_SCATTERS_LOCALITY_PRESERVING = 3, /* neighbors */
    FLAGTRICK_SCATTERS_SLOW_FEATURES = 4        /* rows in time order */
};

/* A criterion that is a trace ratio. Each kind reads the members listed beside it. */
typedef struct flagtrick_scatters {
    size_t size;
    flagtrick_scatters_kind kind;
    int32_t classes;
    int32_t neighbors;                 /* 10 by default */
    int32_t same_class_neighbors;      /* 5 by default */
    int32_t other_class_neighbors;     /* 10 by default */
    const flagtrick_graph *similarity; /* rows that should be close */
    const flagtrick_graph *penalty;    /* rows that should be far apart */
} flagtrick_scatters;

/* Writes the p x p numerator and denominator of a trace ratio, regularised so that the pair is solvable. */
flagtrick_status flagtrick_scatters_build(const flagtrick_scatters *scatters, const flagtrick_samples *samples,
                                          double *numerator, int64_t numerator_length, double *denominator,
                                          int64_t denominator_length, flagtrick_workspace *workspace);

/* ---- Solvers ---- */

typedef int32_t flagtrick_solver;
enum {
    FLAGTRICK_SOLVER_AUTOMATIC = 0,
    FLAGTRICK_SOLVER_EIGEN = 1,            /* problems with a closed form */
    FLAGTRICK_SOLVER_FAST_MEDIAN_FLAG = 2, /* the robust problem */
    FLAGTRICK_SOLVER_NEWTON = 3,           /* trace ratios */
    FLAGTRICK_SOLVER_DESCENT = 4,          /* this one and those below apply to every objective */
    FLAGTRICK_SOLVER_CONJUGATE_GRADIENT = 5,
    FLAGTRICK_SOLVER_LBFGS = 6,
    FLAGTRICK_SOLVER_TRUST_REGION = 7,
    FLAGTRICK_SOLVER_STOCHASTIC = 8
};

typedef int32_t flagtrick_stop_reason;
enum {
    FLAGTRICK_STOP_TOLERANCE_REACHED = 0,
    FLAGTRICK_STOP_PRECISION_REACHED = 1, /* no better in double precision; this counts as converged */
    FLAGTRICK_STOP_ITERATION_LIMIT = 2,
    FLAGTRICK_STOP_TIME_LIMIT = 3,
    FLAGTRICK_STOP_CANCELLED = 4,
    FLAGTRICK_STOP_NO_DESCENT = 5, /* a kink, or a wrong gradient */
    FLAGTRICK_STOP_NON_FINITE_COST = 6
};

flagtrick_status flagtrick_cancellation_create(flagtrick_cancellation **cancellation);

/* From any thread: ends each solve that holds it, now or later, after its current iteration. */
flagtrick_status flagtrick_cancellation_cancel(flagtrick_cancellation *cancellation);

typedef struct flagtrick_solve_progress {
    size_t size;
    int64_t iteration;
    double objective;
    double residual;
} flagtrick_solve_progress;

typedef struct flagtrick_solve_options {
    size_t size;
    flagtrick_solver solver;
    int32_t warm_start;     /* not 0: start from the orthonormal flag in the basis buffer */
    int32_t max_iterations; /* from each start; 1000 by default, 5000 if spectral; takes FLAGTRICK_ZERO */
    int32_t restarts;       /* more starts, from random flags, keeping the best */
    int32_t seed;
    double tolerance;  /* relative; by default 1e-7, 1e-10 for Newton, 1e-5 with beta; takes FLAGTRICK_ZERO */
    double time_limit; /* seconds; none by default; takes FLAGTRICK_ZERO */
    const flagtrick_cancellation *cancellation;
    int (*observer)(void *user, const flagtrick_solve_progress *progress); /* told of each iteration */
    void *observer_user;
    int64_t double_precision; /* not 0: no products in float, whose default tolerance is 1e-5 */
} flagtrick_solve_options;

/* Whatever the reason for stopping, the basis holds the best flag found. */
typedef struct flagtrick_solve_result {
    size_t size;
    flagtrick_solver solver; /* the one that ran */
    flagtrick_stop_reason stop;
    int32_t converged;
    int32_t supported_dimensions; /* the vectors after these are orthonormal, but the data does not fix them */
    int64_t iterations;
    int64_t evaluations;
    double objective; /* a cost; or a trace ratio, which is maximised */
    double residual;  /* the relative distance from a solution; NaN if it was never measured */
} flagtrick_solve_result;

/* ---- Problems ---- */

typedef int32_t flagtrick_angular_loss;
enum { FLAGTRICK_LOSS_ANGLE = 0, FLAGTRICK_LOSS_COSINE = 1, FLAGTRICK_LOSS_SQUARED_COSINE = 2 };

/* P is the average projector of the flag's levels. Each kind reads the members of flagtrick_problem after "Uses". */
typedef int32_t flagtrick_problem_kind;
enum {
    /* Minimises sum |x - Px|^2. Uses samples. */
    FLAGTRICK_PROBLEM_PCA = 0,
    /* Minimises sum |x - Px|. Uses samples. */
    FLAGTRICK_PROBLEM_ROBUST = 1,
    /* Minimises a loss of each row's angle to the flag. Uses samples and loss. */
    FLAGTRICK_PROBLEM_ANGULAR = 2,
    /* Maximises tr(PA) / tr(PB). Uses numerator and denominator, or apply_numerator and apply_denominator. */
    FLAGTRICK_PROBLEM_TRACE_RATIO = 3,
    /* The trace ratio of the scatter between and within classes. Uses samples with labels, and classes. */
    FLAGTRICK_PROBLEM_LDA = 4,
    /* Minimises tr(PL) + beta sum |P_ij|; the signature's features are the nodes. Uses affinity or graph, and beta. */
    FLAGTRICK_PROBLEM_SPECTRAL = 5,
    /*
     * Minimises two domains' discrepancy, by default with the trust region. Uses samples, target, width,
     * search_dimension and compactness.
     */
    FLAGTRICK_PROBLEM_ADAPTATION = 6,
    /*
     * Kernel PCA; LDA if there are classes; graph embedding if there is a similarity. The signature's features are
     * the m landmarks. Uses samples (each row's m kernel values), landmark_kernel, classes, similarity, penalty
     * and coefficients.
     */
    FLAGTRICK_PROBLEM_KERNEL = 7,
    /* Matrix completion of rows whose missing cells are NaN. Uses samples, ridge and center. */
    FLAGTRICK_PROBLEM_COMPLETION = 8,
    /* Minimises your own cost. Uses evaluate and optionally apply_hessian, or else evaluate_projector. */
    FLAGTRICK_PROBLEM_CUSTOM = 9,
    /* Minimises the Huber loss of cells that may be corrupted or NaN. Uses samples, center and widths. */
    FLAGTRICK_PROBLEM_LOW_RANK = 10,
    /* Partial least squares: PCA of the rows of Y'X. Uses samples and target, which have the same rows. */
    FLAGTRICK_PROBLEM_PLS = 11,
    /* Orthogonal canonical correlation. Uses samples, target and ridge, which here is 0 by default. */
    FLAGTRICK_PROBLEM_CCA = 12
};

typedef struct flagtrick_problem {
    size_t size;
    flagtrick_problem_kind kind;
    flagtrick_angular_loss loss;
    const flagtrick_samples *samples;
    const flagtrick_samples *target;
    int32_t classes;          /* every label is below it */
    int32_t search_dimension; /* principal components to search; by default those with 99% of the variance */
    double beta;
    double width;                     /* of the Gaussian kernel; by default the median distance */
    double compactness;               /* the weight of keeping the source's classes compact */
    double ridge;                     /* 1e-6 by default; takes FLAGTRICK_ZERO */
    flagtrick_matrix numerator;       /* A: symmetric */
    flagtrick_matrix denominator;     /* B: positive semidefinite, of rank above p - q */
    flagtrick_matrix affinity;        /* symmetric and non-negative */
    flagtrick_matrix landmark_kernel; /* m x m, positive semidefinite */
    const flagtrick_graph *graph;
    const flagtrick_graph *similarity;
    const flagtrick_graph *penalty;
    double *coefficients; /* receives q vectors V of length m; any point's embedding is V'k(x) */
    int64_t coefficients_length;
    double *center; /* optional: receives a centre fitted together with the flag */
    int64_t center_length;

    /* In each of these callbacks, every array has `length` elements, and an output arrives as zeros. */

    /* Multiply any number of consecutive vectors of length p by A and by B. */
    int (*apply_numerator)(void *user, const double *vectors, double *images, int64_t length);
    int (*apply_denominator)(void *user, const double *vectors, double *images, int64_t length);
    /* The cost and its Euclidean gradient. Rotating the vectors that one level adds must not change the cost. */
    int (*evaluate)(void *user, const double *basis, double *gradient, int64_t length, double *cost);
    /* The derivative of that gradient along a direction. With it, the default solver is the trust region. */
    int (*apply_hessian)(void *user, const double *basis, const double *direction, double *result, int64_t length);
    /* A criterion f(P) of the p x p matrix P, which is not idempotent, and df/dP. */
    int (*evaluate_projector)(void *user, const double *projector, double *derivative, int64_t length, double *cost);
    void *user;

    double *widths; /* one a level: where the Huber loss turns from squares to sizes; a solve replaces each 0 */
    int64_t widths_length;
} flagtrick_problem;

/* Writes the flag into `basis`, which a failure leaves unchanged. `result` may be NULL. */
flagtrick_status flagtrick_problem_solve(const flagtrick_problem *problem, const flagtrick_signature *signature,
                                         double *basis, int64_t length, flagtrick_workspace *workspace,
                                         const flagtrick_solve_options *options, flagtrick_solve_result *result);

/*
 * The objective at a flag, and optionally its Euclidean gradient. Not supported for LDA (build its scatters),
 * kernels, operators, graphs and custom problems.
 */
flagtrick_status flagtrick_problem_evaluate(const flagtrick_problem *problem, const flagtrick_signature *signature,
                                            const double *basis, int64_t length, double *gradient,
                                            int64_t gradient_length, flagtrick_workspace *workspace,
                                            double *objective);

typedef struct flagtrick_gradient_check {
    size_t size;
    int32_t passed;          /* whether the errors are below 1e-5 and 1e-9 */
    double gradient_error;   /* relative, against finite differences */
    double invariance_error; /* the relative change of the cost when the vectors of each level are rotated */
} flagtrick_gradient_check;

/* Tests a custom problem at random flags. */
flagtrick_status flagtrick_problem_check(const flagtrick_problem *problem, const flagtrick_signature *signature,
                                         flagtrick_workspace *workspace, int32_t seed,
                                         flagtrick_gradient_check *check);

/* Labels each node by k-means on a spectral flag, or on the prefix of it that is one level. */
flagtrick_status flagtrick_spectral_cluster(const double *basis, int64_t length, int32_t clusters, int32_t *labels,
                                            int64_t labels_length, flagtrick_workspace *workspace, int32_t seed);

/*
 * Nested coordinates from n x n distances: q vectors of length n, the signature's features. Those after the first
 * *supported_dimensions are zero.
 */
flagtrick_status flagtrick_classical_scaling_solve(const flagtrick_matrix *distances,
                                                   const flagtrick_signature *signature, double *coordinates,
                                                   int64_t length, flagtrick_workspace *workspace,
                                                   int32_t *supported_dimensions);

/* ---- Models ---- */

typedef int32_t flagtrick_method;
enum {
    FLAGTRICK_METHOD_PCA = 0,
    FLAGTRICK_METHOD_ROBUST = 1,
    FLAGTRICK_METHOD_LDA = 2,
    FLAGTRICK_METHOD_CLUSTER = 3,
    FLAGTRICK_METHOD_KERNEL = 4, /* kernel PCA; LDA if the samples have labels; or by scatters from graphs */
    FLAGTRICK_METHOD_ADAPT = 5,
    FLAGTRICK_METHOD_ANGULAR = 6,
    FLAGTRICK_METHOD_COMPLETE = 7, /* NaN is a missing cell, in the fit and in the rows served */
    FLAGTRICK_METHOD_GRAPH = 8,    /* by scatters of any kind but LDA */
    FLAGTRICK_METHOD_OUTLIERS = 9, /* the outlier detector; NaN is a missing cell in the rows served */
    FLAGTRICK_METHOD_REGRESSOR = 10, /* a regressor's own flag; alone, it takes the values as a target of one column */
    FLAGTRICK_METHOD_LOWRANK = 11,   /* low rank plus sparse: any cell may be corrupted, or NaN */
    FLAGTRICK_METHOD_PLS = 12,       /* partial least squares, with a target of the same rows */
    FLAGTRICK_METHOD_CCA = 13,       /* orthogonal canonical correlation, likewise */
    FLAGTRICK_METHOD_MONITOR = 14,   /* rows in time order, a stream for each label; see flagtrick_monitor_create() */
    FLAGTRICK_METHOD_SHORTEN = 15    /* keeps neighbours by cosine; takes labels, and queries as the target */
};

typedef int32_t flagtrick_centering;
enum {
    FLAGTRICK_CENTERING_AUTOMATIC = 0, /* the median for robust fits, and the mean otherwise */
    FLAGTRICK_CENTERING_NONE = 1,
    FLAGTRICK_CENTERING_MEAN = 2,
    FLAGTRICK_CENTERING_MEDIAN = 3
};

/* For LDA and kernel LDA, none and standard give the paper's problem, with no whitening by the classes. */
typedef int32_t flagtrick_scaling;
enum {
    FLAGTRICK_SCALING_AUTOMATIC = 0, /* the method's own: LDA whitens, some scale each feature, and most do neither */
    FLAGTRICK_SCALING_NONE = 1,
    FLAGTRICK_SCALING_STANDARD = 2,
    FLAGTRICK_SCALING_WHITEN = 3
};

typedef int32_t flagtrick_kernel_kind;
enum {
    FLAGTRICK_KERNEL_RBF = 0,
    FLAGTRICK_KERNEL_POLYNOMIAL = 1,
    FLAGTRICK_KERNEL_LINEAR = 2,
    FLAGTRICK_KERNEL_PRECOMPUTED = 3 /* kernel and cluster: the rows are the n x n kernel or affinity itself */
};

/* A method ignores the members of other methods, and lists any that were set among its model's warnings. */
typedef struct flagtrick_fit_options {
    size_t size;
    flagtrick_centering center;
    flagtrick_scaling scale;
    const double *level_weights; /* optional */
    int64_t level_weights_length;
    const char *const *feature_names; /* optional, in UTF-8; kept in the model */
    int64_t feature_names_length;
    double contamination; /* the share of rows above the threshold; by default estimated; takes FLAGTRICK_ZERO */
    const flagtrick_model *warm_start; /* an earlier model of the same shape */
    const flagtrick_solve_options *solve;
    const flagtrick_workspace_options *workspace;
    const flagtrick_samples *target;    /* adapt: the other domain; pls and cca: the second view */
    const flagtrick_scatters *scatters; /* graph and kernel: the criterion */
    int32_t classes;          /* lda: the bound on the labels; needed only for a source or an all-reduce */
    int32_t clusters;         /* cluster: by default the last dimension, and at least 2 */
    int32_t graph_neighbors;  /* cluster: use the plain graph of this many neighbours; by default one is chosen */
    flagtrick_kernel_kind kernel;
    int32_t degree;           /* kernel: of the polynomial; 3 by default */
    int32_t landmarks;        /* kernel: rows to draw for Nystrom's approximation; by default all */
    int32_t search_dimension; /* this one and those below are as in flagtrick_problem */
    flagtrick_angular_loss loss;
    double beta;
    double width; /* for cluster and kernel too */
    double compactness;
    double ridge;
    double false_alarm_rate; /* outliers and monitor: the share of ordinary new rows to flag; 0.01 by default */
    int32_t counts_clusters; /* cluster: unless 0, take the number of clusters from the spectrum */
    int32_t median_width;    /* cluster: unless 0, use the dense affinity whose width is the median distance */
    const char *const *target_names; /* pls and cca: optional, in UTF-8; kept in the model */
    int64_t target_names_length;
    double memory; /* monitor: about how many rows a lasting change takes to become normal; 3000 by default; INFINITY */
    const int32_t *matches; /* shorten: optional: for each query, the number of its right row */
    int64_t matches_length;
} flagtrick_fit_options;

/* With no dimensions, the levels are 1, 2, 5, 10 as far as they fit; up to the clusters; up to 50 for outliers. */
flagtrick_status flagtrick_model_fit(flagtrick_method method, const flagtrick_samples *samples,
                                     const int32_t *dimensions, int64_t levels, const flagtrick_fit_options *options,
                                     flagtrick_model **model);

/* Paths are UTF-8. The file is the one that C# and the tool use. A classifier's or a regressor's gives its flag. */
flagtrick_status flagtrick_model_load(const char *path, flagtrick_model **model);

/* Atomic: after a failure or a crash, the path holds what it held before. */
flagtrick_status flagtrick_model_save(const flagtrick_model *model, const char *path);

/* The same file, in memory. The model does not keep the bytes. */
flagtrick_status flagtrick_model_from_bytes(const void *bytes, int64_t length, flagtrick_model **model);

/* Sets length to the file's size, even if the capacity is too small. To ask only for that, pass NULL and 0. */
flagtrick_status flagtrick_model_to_bytes(const flagtrick_model *model, void *bytes, int64_t capacity, int64_t *length);

/* Later versions may add kinds. */
typedef int32_t flagtrick_warning_kind;
enum {
    FLAGTRICK_WARNING_IGNORED_OPTION = 0,
    FLAGTRICK_WARNING_NOT_CONVERGED = 1,
    FLAGTRICK_WARNING_UNSUPPORTED_DIMENSIONS = 2,
    FLAGTRICK_WARNING_DISCONNECTED_GRAPH = 3,
    FLAGTRICK_WARNING_RARE_CLASS = 4,
    FLAGTRICK_WARNING_MISLEADING_SCORES = 5,
    FLAGTRICK_WARNING_MANY_OUTLIERS = 6,
    FLAGTRICK_WARNING_SERIAL_ROWS = 7,
    FLAGTRICK_WARNING_SHORT_HISTORY = 8,
    FLAGTRICK_WARNING_WILD_CELLS = 9
};

/* Something to know about a fit that succeeded. */
typedef struct flagtrick_warning {
    const char *message; /* in UTF-8 */
    const char *subject; /* the member to change; empty if none */
    flagtrick_warning_kind kind;
} flagtrick_warning;

/* The pointers are valid until the model is destroyed. One to an empty array is NULL. */
typedef struct flagtrick_model_info {
    size_t size;
    flagtrick_method method;
    int32_t graph_components;                  /* of a cluster model */
    int64_t features;                          /* the length of a row */
    double threshold;                          /* a row that scores above it is an outlier */
    const flagtrick_signature_info *signature; /* for cluster and kernel models, its features are stored rows */
    const flagtrick_solve_result *result;
    const double *basis;              /* in the space of the scaled and whitened rows */
    const double *components;         /* linear models: a coordinate is a component's product with row - center */
    const double *center;             /* one a feature */
    const double *scale;              /* one a feature */
    const double *explained_variance; /* one a level */
    const char *const *feature_names; /* one a feature, if the fit was given them */
    const int32_t *cluster_labels;    /* a cluster model's, one for each training row */
    int64_t cluster_labels_length;
    const flagtrick_warning *warnings;
    int64_t warnings_length;
    int64_t graph_neighbors; /* of a cluster model's sparse graph, given or chosen; otherwise 0 */
    int64_t targets;         /* the columns of a second view; otherwise 0 */
    const char *const *target_names; /* one a target, if the fit was given them */
    /* What the data decided about the fit, such as "algorithm" or "fittedRows". Later versions may add names. */
    const char *const *choice_names;
    const char *const *choice_values;
    int64_t choices_length;
    /* Shorten: at each level, the share of ten neighbours that held-out queries keep, and PCA's. Otherwise NULL. */
    const double *recall;
    const double *pca_recall;
} flagtrick_model_info;

flagtrick_status flagtrick_model_describe(const flagtrick_model *model, flagtrick_model_info *info);

/* Later versions may add kinds. */
typedef int32_t flagtrick_column_kind;
enum {
    FLAGTRICK_COLUMN_NUMBER = 0,
    FLAGTRICK_COLUMN_TRUTH = 1,    /* yes or true is 1; no or false is 0 */
    FLAGTRICK_COLUMN_CATEGORY = 2, /* a feature for each known name */
    FLAGTRICK_COLUMN_VECTOR = 3    /* numbers between commas or spaces */
};

/* One column of the records that a model serves. */
typedef struct flagtrick_column {
    const char *name;              /* in UTF-8; empty if the columns go by position */
    const char *const *categories; /* of a category, one a feature; otherwise NULL */
    int32_t length;                /* how many features it gives */
    flagtrick_column_kind kind;
} flagtrick_column;

/* The columns, in the order of their features. They are valid until the model is destroyed. */
flagtrick_status flagtrick_model_columns(const flagtrick_model *model, const flagtrick_column **columns,
                                         int64_t *length);

/* Writes the row of a record, which has a text for each column. NULL, NA and the model's own markers give NaN. */
flagtrick_status flagtrick_model_encode(const flagtrick_model *model, const char *const *cells, int64_t count,
                                        double *row, int64_t length);

/* A new handle to the same model with another outlier threshold. */
flagtrick_status flagtrick_model_with_threshold(const flagtrick_model *model, double threshold,
                                                flagtrick_model **result);

/* A new handle to the same detector, with the threshold for another false-alarm rate. */
flagtrick_status flagtrick_model_with_false_alarm_rate(const flagtrick_model *model, double rate,
                                                       flagtrick_model **result);

/* A new handle to the same model, whose fills may leave the range that each feature had in training. */
flagtrick_status flagtrick_model_with_unbounded_fills(const flagtrick_model *model, flagtrick_model **result);

/* Each training row's cluster among `dimension` of them, from that many coordinates. Cluster models only. */
flagtrick_status flagtrick_model_cluster_labels_at(const flagtrick_model *model, int32_t dimension, int32_t *labels,
                                                   int64_t length);

/* The share of ordinary rows that score at least this much; at the threshold, the false-alarm rate. Detectors only. */
flagtrick_status flagtrick_model_p_value(const flagtrick_model *model, double score, double *p_value);

/*
 * The functions that serve rows take a matrix of either type and layout, write their results row after row, and
 * allocate nothing. Those named _float write float. A bad row ends the call, and the message names it.
 */

/* The leading coordinates of each row. length / rows, from 1 to q, chooses how many. */
flagtrick_status flagtrick_model_transform(const flagtrick_model *model, const flagtrick_matrix *rows,
                                           double *coordinates, int64_t length);
flagtrick_status flagtrick_model_transform_float(const flagtrick_model *model, const flagtrick_matrix *rows,
                                                 float *coordinates, int64_t length);

/* The same, with each row's coordinates scaled to length 1, so that their dot product is their cosine. */
flagtrick_status flagtrick_model_transform_unit(const flagtrick_model *model, const flagtrick_matrix *rows,
                                                double *coordinates, int64_t length);
flagtrick_status flagtrick_model_transform_unit_float(const flagtrick_model *model, const flagtrick_matrix *rows,
                                                      float *coordinates, int64_t length);

/* How unusual each row is: about 1 for a detector's ordinary row; for other models, the distance from the flag. */
flagtrick_status flagtrick_model_score(const flagtrick_model *model, const flagtrick_matrix *rows, double *scores,
                                       int64_t length);
flagtrick_status flagtrick_model_score_float(const flagtrick_model *model, const flagtrick_matrix *rows,
                                             float *scores, int64_t length);

/* The rows that have these leading coordinates. Linear models only. */
flagtrick_status flagtrick_model_reconstruct(const flagtrick_model *model, const flagtrick_matrix *coordinates,
                                             double *rows, int64_t length);
flagtrick_status flagtrick_model_reconstruct_float(const flagtrick_model *model, const flagtrick_matrix *coordinates,
                                                   float *rows, int64_t length);

/* The weighted mean of the levels' reconstructions of each row. Linear models only. */
flagtrick_status flagtrick_model_project(const flagtrick_model *model, const flagtrick_matrix *rows,
                                         double *projections, int64_t length);
flagtrick_status flagtrick_model_project_float(const flagtrick_model *model, const flagtrick_matrix *rows,
                                               float *projections, int64_t length);

/* The rows with each NaN filled in. Linear models without whitening only. */
flagtrick_status flagtrick_model_impute(const flagtrick_model *model, const flagtrick_matrix *rows, double *filled,
                                        int64_t length);
flagtrick_status flagtrick_model_impute_float(const flagtrick_model *model, const flagtrick_matrix *rows,
                                              float *filled, int64_t length);

/* Hotelling's T2 and the squared residual Q, for each row and level; each array has that length. Linear models only. */
flagtrick_status flagtrick_model_statistics(const flagtrick_model *model, const flagtrick_matrix *rows, double *t2,
                                            double *q, int64_t length);

/* Each feature's share of each row's score. Linear models only. */
flagtrick_status flagtrick_model_explain(const flagtrick_model *model, const flagtrick_matrix *rows, double *shares,
                                         int64_t length);

/* The cluster of the training row nearest to each row. Cluster models only. */
flagtrick_status flagtrick_model_assign_cluster(const flagtrick_model *model, const flagtrick_matrix *rows,
                                                int32_t *labels, int64_t length);

/* The rows with each corrupted cell and each NaN replaced. The other cells keep their bits. Low-rank models only. */
flagtrick_status flagtrick_model_repair(const flagtrick_model *model, const flagtrick_matrix *rows, double *repaired,
                                        int64_t length);

/* Each row's second view, from `dimension` coordinates, or from all if that is 0. Models of two views only. */
flagtrick_status flagtrick_model_predict_target(const flagtrick_model *model, const flagtrick_matrix *rows,
                                                int32_t dimension, double *targets, int64_t length);

/* For sparse rows. A model's first such call builds a table as large as its basis. Impute fills the absent cells. */
flagtrick_status flagtrick_model_transform_sparse(const flagtrick_model *model, const flagtrick_sparse *rows,
                                                  double *coordinates, int64_t length);
flagtrick_status flagtrick_model_score_sparse(const flagtrick_model *model, const flagtrick_sparse *rows,
                                              double *scores, int64_t length);
flagtrick_status flagtrick_model_impute_sparse(const flagtrick_model *model, const flagtrick_sparse *rows,
                                               double *filled, int64_t length);

/* ---- Classifiers and regressors ---- */

typedef int32_t flagtrick_blend;
enum { FLAGTRICK_BLEND_OPTIMAL = 0, FLAGTRICK_BLEND_UNIFORM = 1, FLAGTRICK_BLEND_BEST_LEVEL = 2 };

/* They can be combined with |. Automatic is all that earn a vote; or if `neighbors` or a blend is set, neighbours. */
typedef int32_t flagtrick_voters;
enum {
    FLAGTRICK_VOTERS_AUTOMATIC = 0,
    FLAGTRICK_VOTERS_NEIGHBORS = 1,
    FLAGTRICK_VOTERS_GAUSSIAN = 2,
    FLAGTRICK_VOTERS_KERNEL = 4
};

typedef struct flagtrick_predictor_options {
    size_t size;
    flagtrick_blend blend; /* how the levels' predictions become one */
    int32_t neighbors;     /* how many vote at each level; 5 by default */
    const flagtrick_fit_options *fit;
    flagtrick_voters voters;
    int32_t balances_classes;    /* unless 0, every class gets the same total weight */
    const double *class_weights; /* optional: a factor for each class, in the order of the sorted labels */
    int64_t class_weights_length;
    int64_t max_landmarks; /* the most that the kernel voter may grow to; 2,048 by default */
} flagtrick_predictor_options;

/* The pointers are valid until the predictor is destroyed. */
typedef struct flagtrick_predictor_info {
    size_t size;
    const double *weights; /* that of the prior or the mean, then one a level; they sum to 1 */
    int64_t weights_length;
    const int32_t *classes;         /* the labels, in the order of the probabilities; a regressor has none */
    const char *const *class_names; /* as text; if a file's labels are not integers, `classes` counts from 0 */
    int64_t classes_length;
} flagtrick_predictor_info;

/* The samples' labels may be any integers. The method is LDA, kernel, PCA, robust, angular or complete. */
flagtrick_status flagtrick_classifier_fit(flagtrick_method method, const flagtrick_samples *samples,
                                          const int32_t *dimensions, int64_t levels,
                                          const flagtrick_predictor_options *options,
                                          flagtrick_classifier **classifier);
flagtrick_status flagtrick_classifier_load(const char *path, flagtrick_classifier **classifier);
flagtrick_status flagtrick_classifier_save(const flagtrick_classifier *classifier, const char *path);
flagtrick_status flagtrick_classifier_from_bytes(const void *bytes, int64_t length, flagtrick_classifier **classifier);
flagtrick_status flagtrick_classifier_to_bytes(const flagtrick_classifier *classifier, void *bytes, int64_t capacity,
                                               int64_t *length);
flagtrick_status flagtrick_classifier_describe(const flagtrick_classifier *classifier, flagtrick_predictor_info *info);

/* A new handle to the classifier's flag. */
flagtrick_status flagtrick_classifier_model(const flagtrick_classifier *classifier, flagtrick_model **model);

/* Each row's likeliest label (of tied ones, the first class), and optionally each class's probability. */
flagtrick_status flagtrick_classifier_predict(const flagtrick_classifier *classifier, const flagtrick_matrix *rows,
                                              int32_t *labels, int64_t length, double *probabilities,
                                              int64_t probabilities_length);
flagtrick_status flagtrick_classifier_predict_float(const flagtrick_classifier *classifier,
                                                    const flagtrick_matrix *rows, int32_t *labels, int64_t length,
                                                    float *probabilities, int64_t probabilities_length);

/* Use FLAGTRICK_METHOD_REGRESSOR, or a classifier's method. LDA takes ten slices of the targets as its classes. */
flagtrick_status flagtrick_regressor_fit(flagtrick_method method, const flagtrick_samples *samples,
                                         const double *targets, int64_t targets_length, const int32_t *dimensions,
                                         int64_t levels, const flagtrick_predictor_options *options,
                                         flagtrick_regressor **regressor);
flagtrick_status flagtrick_regressor_load(const char *path, flagtrick_regressor **regressor);
flagtrick_status flagtrick_regressor_save(const flagtrick_regressor *regressor, const char *path);
flagtrick_status flagtrick_regressor_from_bytes(const void *bytes, int64_t length, flagtrick_regressor **regressor);
flagtrick_status flagtrick_regressor_to_bytes(const flagtrick_regressor *regressor, void *bytes, int64_t capacity,
                                              int64_t *length);
flagtrick_status flagtrick_regressor_describe(const flagtrick_regressor *regressor, flagtrick_predictor_info *info);

/* A new handle to the regressor's flag. */
flagtrick_status flagtrick_regressor_model(const flagtrick_regressor *regressor, flagtrick_model **model);

flagtrick_status flagtrick_regressor_predict(const flagtrick_regressor *regressor, const flagtrick_matrix *rows,
                                             double *estimates, int64_t length);
flagtrick_status flagtrick_regressor_predict_float(const flagtrick_regressor *regressor, const flagtrick_matrix *rows,
                                                   float *estimates, int64_t length);

/* ---- Choosing and validating ---- */

/*
 * Chooses the levels: for labelled rows of a method that separates classes, those that earn a vote; otherwise those at
 * the gaps in the spectrum. Writes *levels dimensions. A capacity of 10 is always enough.
 */
flagtrick_status flagtrick_dimensions_choose(flagtrick_method method, const flagtrick_samples *samples,
                                             const flagtrick_predictor_options *options, int32_t *dimensions,
                                             int64_t capacity, int64_t *levels);

typedef struct flagtrick_validation_options {
    size_t size;
    int32_t folds;    /* 10 by default */
    int32_t shuffles; /* unless 0, the rows are dealt to the folds at random, by the solve's seed */
    const flagtrick_predictor_options *predictor;
} flagtrick_validation_options;

/* How a predictor does on rows that it was not fitted to. What does not apply is NaN. */
typedef struct flagtrick_validation {
    size_t size;
    double accuracy;
    double cross_entropy;
    double baseline_accuracy; /* of guessing from the classes' shares, like the next */
    double baseline_cross_entropy;
    double r_squared;
    double root_mean_square_error;
    double mean_absolute_error;
} flagtrick_validation;

flagtrick_status flagtrick_classifier_validate(flagtrick_method method, const flagtrick_samples *samples,
                                               const int32_t *dimensions, int64_t levels,
                                               const flagtrick_validation_options *options,
                                               flagtrick_validation *result);
flagtrick_status flagtrick_regressor_validate(flagtrick_method method, const flagtrick_samples *samples,
                                              const double *targets, int64_t targets_length, const int32_t *dimensions,
                                              int64_t levels, const flagtrick_validation_options *options,
                                              flagtrick_validation *result);

/* ---- Rows as they arrive ---- */

/* Keeps the means and the scatter of rows, in p x p numbers. With 1 class, labels are not read. */
flagtrick_status flagtrick_accumulator_create(int64_t features, int32_t classes,
                                              const flagtrick_workspace_options *options,
                                              flagtrick_accumulator **accumulator);

/* A bad row changes nothing. */
flagtrick_status flagtrick_accumulator_add(flagtrick_accumulator *accumulator, const flagtrick_samples *samples);

/* Adds everything that another accumulator of the same shape has seen. */
flagtrick_status flagtrick_accumulator_merge(flagtrick_accumulator *accumulator, const flagtrick_accumulator *other);

/* Multiplies the weight of every row so far by a factor from 0 to 1. */
flagtrick_status flagtrick_accumulator_forget(flagtrick_accumulator *accumulator, double factor);

/* The total weight of the rows, less what was forgotten. */
flagtrick_status flagtrick_accumulator_weight(const flagtrick_accumulator *accumulator, double *weight);

/* The method is PCA or LDA. */
flagtrick_status flagtrick_accumulator_fit(const flagtrick_accumulator *accumulator, flagtrick_method method,
                                           const int32_t *dimensions, int64_t levels,
                                           const flagtrick_fit_options *options, flagtrick_model **model);

/* Saving is atomic. A restored accumulator or tracker goes on to the same bits. */
flagtrick_status flagtrick_accumulator_save(const flagtrick_accumulator *accumulator, const char *path);
flagtrick_status flagtrick_accumulator_load(const char *path, const flagtrick_workspace_options *options,
                                            flagtrick_accumulator **accumulator);

/*
 * Follows a robust flag through rows, which may have missing cells (NaN). `memory` is about how many recent rows
 * matter: at least 2, or INFINITY, or 0 for 1000.
 */
flagtrick_status flagtrick_tracker_create(const flagtrick_signature *signature, double memory,
                                          flagtrick_centering center, flagtrick_tracker **tracker);

/* The same with the levels 1, 2, 5 and 10, up to half the features. With one feature it has no model. */
flagtrick_status flagtrick_tracker_for_features(int32_t features, double memory, flagtrick_centering center,
                                                flagtrick_tracker **tracker);

/* Starts at the flag and the centre of a linear model without whitening, and keeps its scales. */
flagtrick_status flagtrick_tracker_from_model(const flagtrick_model *model, double memory, flagtrick_centering center,
                                              flagtrick_tracker **tracker);

flagtrick_status flagtrick_tracker_save(const flagtrick_tracker *tracker, const char *path);
flagtrick_status flagtrick_tracker_load(const char *path, flagtrick_tracker **tracker);

/* Learns from each row in turn. A bad row changes nothing. */
flagtrick_status flagtrick_tracker_update(flagtrick_tracker *tracker, const flagtrick_matrix *rows);

/* Learns from one row, and gives its distance from the flag as that was. */
flagtrick_status flagtrick_tracker_update_row(flagtrick_tracker *tracker, const double *row, int64_t length,
                                              double *score);

/*
 * Judges the last row. Its score adds to that distance how far it went beyond the recent rows along each axis. The
 * threshold is renewed every 100 rows. `is_outlier` may be NULL.
 */
flagtrick_status flagtrick_tracker_alarm(const flagtrick_tracker *tracker, double *score, int32_t *is_outlier);

/* The rows seen. */
flagtrick_status flagtrick_tracker_count(const flagtrick_tracker *tracker, int64_t *count);

/* A model of the flag now, which later updates do not change. */
flagtrick_status flagtrick_tracker_to_model(const flagtrick_tracker *tracker, flagtrick_model **model);

/* ---- Monitors ---- */

/* What the feature that is most to blame for an alarm has done. Later versions may add kinds. */
typedef int32_t flagtrick_alarm_kind;
enum {
    FLAGTRICK_ALARM_NONE = 0,
    FLAGTRICK_ALARM_SPIKE = 1,   /* it jumped in this row */
    FLAGTRICK_ALARM_SHIFT = 2,   /* it stays above or below its prediction */
    FLAGTRICK_ALARM_SPREAD = 3,  /* it varies more than it did, or less */
    FLAGTRICK_ALARM_STUCK = 4,   /* it repeats one value */
    FLAGTRICK_ALARM_RELATION = 5 /* it no longer follows the other features, or its own past */
};

/*
 * Starts the state of one stream under a model of FLAGTRICK_METHOD_MONITOR. Any number of states may share the model,
 * and its handle may be destroyed before them.
 */
flagtrick_status flagtrick_monitor_create(const flagtrick_model *model, flagtrick_monitor **monitor);

/*
 * Takes the next row, in which NaN is a missing cell, and allocates nothing. An ordinary row scores about 1.
 * `is_alarm` may be NULL. A bad row changes nothing.
 */
flagtrick_status flagtrick_monitor_update_row(flagtrick_monitor *monitor, const double *row, int64_t length,
                                              double *score, int32_t *is_alarm);
flagtrick_status flagtrick_monitor_update_row_float(flagtrick_monitor *monitor, const float *row, int64_t length,
                                                    float *score, int32_t *is_alarm);

/* Takes each row in turn, and writes its score. One above the model's threshold is an alarm. */
flagtrick_status flagtrick_monitor_update(flagtrick_monitor *monitor, const flagtrick_matrix *rows, double *scores,
                                          int64_t length);

/* Gives each feature's share of the blame for the last row's score, and the kind of its alarm. */
flagtrick_status flagtrick_monitor_explain(const flagtrick_monitor *monitor, double *shares, int64_t length,
                                           flagtrick_alarm_kind *kind);

/* The rows seen since it was made or reset. */
flagtrick_status flagtrick_monitor_count(const flagtrick_monitor *monitor, int64_t *count);

/* Forgets the stream. */
flagtrick_status flagtrick_monitor_reset(flagtrick_monitor *monitor);

/* Takes the present level as the new normal, as after a repair or a new set point. */
flagtrick_status flagtrick_monitor_accept(flagtrick_monitor *monitor);

/* Saving is atomic. Restored under the same model, a state goes on to the same bits. */
flagtrick_status flagtrick_monitor_save(const flagtrick_monitor *monitor, const char *path);
flagtrick_status flagtrick_monitor_load(const flagtrick_model *model, const char *path, flagtrick_monitor **monitor);

#ifdef __cplusplus
}
#endif

#endif
