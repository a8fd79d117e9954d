// Every problem and solver gives what it gives in C#. The cases are those of Reference/ProblemCases.cs.
#include "expected.hpp"

namespace {

const SolveOptions brief{.max_iterations = 8};

void expect_solve(const std::string &name, const SolveResult &result, const Values &basis) {
    const Values summary{double(result.solver),     double(result.stop),
                         double(result.converged),  double(result.supported_dimensions),
                         double(result.iterations), double(result.evaluations),
                         result.objective,          result.residual};
    expect(name, summary, basis);
}

struct Cases : Wine {
    void solved(const std::string &name, const Problem &problem, const SolveOptions &options = {}) {
        expect_solve(name, solve(problem, levels, basis, workspace, options), basis);
    }

    void evaluated(const std::string &name, const Problem &problem) {
        Values gradient(basis.size());
        const double value = evaluate(problem, levels, basis, gradient, workspace);
        expect(name + ".evaluate", Values{value}, gradient);
    }

    Workspace workspace;
    Signature levels{features, {1, 3}, {1, 2}};
    Values basis = Values(levels.basis_length());
};

} // namespace

TEST(parity, row_problems) {
    Cases wine;
    Values center(wine.features);
    centers::mean({.rows = wine.rows, .weights = wine.weights}, center, wine.workspace);
    expect("mean", center);
    centers::geometric_median({wine.rows}, center, wine.workspace);
    expect("median", center);
    const Samples full{
        .rows = wine.rows, .weights = wine.weights, .center = center, .scale = std::span(wine.weights).first(13)};
    const Problem robust{ProblemKind::robust, full};
    wine.solved("pca", {ProblemKind::pca, full});
    wine.evaluated("pca", {ProblemKind::pca, {wine.rows}});
    wine.solved("robust.float", {ProblemKind::robust, {wine.singles}});
    wine.evaluated("robust", robust);
    for (Solver solver : {Solver::automatic, Solver::fast_median_flag, Solver::descent, Solver::conjugate_gradient,
                          Solver::lbfgs, Solver::trust_region}) {
        wine.solved("robust." + std::to_string(int(solver)), robust,
                    {.solver = solver, .restarts = 1, .seed = 7, .tolerance = 1e-4});
    }
    wine.solved("robust.warm", robust, {.warm_start = true});

    const Problem angular{.kind = ProblemKind::angular, .samples = full, .loss = AngularLoss::cosine};
    wine.solved("angular", angular, brief);
    wine.evaluated("angular", angular);
    const Problem adapt{.kind = ProblemKind::adaptation,
                        .samples = wine.source,
                        .target = wine.target,
                        .search_dimension = 6,
                        .width = 2,
                        .compactness = 0.5};
    wine.solved("adapt", adapt, brief);
    wine.evaluated("adapt", adapt);
    Problem complete{.kind = ProblemKind::completion, .samples = {wine.incomplete}, .ridge = 0.01, .center = center};
    wine.solved("complete", complete, brief);
    complete.ridge = 0;
    wine.evaluated("complete", complete);
    expect("complete.center", center);
}

TEST(parity, trace_ratios) {
    Cases wine;
    Values first(wine.features * wine.features);
    Values second(first.size());
    const auto built = [&](const std::string &name, const Scatters &scatters) {
        scatters.build(wine.labelled, first, second, wine.workspace);
        expect("scatters." + name, first, second);
    };
    const Graph near = Graph::nearest_neighbors({wine.rows}, 4, wine.workspace);
    const Graph far = Graph::nearest_neighbors({wine.rows}, 30, wine.workspace);
    built("graphs", {.kind = ScattersKind::from_graphs, .similarity = &near, .penalty = &far});
    built("fisher", {.kind = ScattersKind::marginal_fisher, .same_class_neighbors = 3, .other_class_neighbors = 7});
    built("locality", {.kind = ScattersKind::locality_preserving, .neighbors = 6});
    built("slow", {.kind = ScattersKind::slow_features});
    built("lda", {.kind = ScattersKind::lda, .classes = 3});
    wine.solved("lda", {.kind = ProblemKind::lda, .samples = wine.labelled, .classes = 3});
    const Problem ratio{
        .kind = ProblemKind::trace_ratio, .numerator = {first, 13, 13}, .denominator = {second, 13, 13}};
    wine.solved("ratio", ratio);
    wine.evaluated("ratio", ratio);
}

TEST(parity, pair_problems) {
    const Wine wine;
    Workspace workspace;
    const Signature nodes(wine.count, {1, 3});
    Values basis(nodes.basis_length());
    Values values(wine.count * wine.count);
    const Matrix pairs(values, wine.count, wine.count);
    expect("width", Values{affinity::gaussian({wine.rows}, values, workspace)});
    const Problem dense{.kind = ProblemKind::spectral, .affinity = pairs, .beta = 0.001};
    expect_solve("spectral", solve(dense, nodes, basis, workspace, brief), basis);
    expect("spectral.evaluate", Values{evaluate(dense, nodes, basis, {}, workspace)});
    const Graph near = Graph::nearest_neighbors({wine.rows}, 10, workspace);
    const Problem sparse{.kind = ProblemKind::spectral, .graph = &near};
    expect_solve("spectral.graph", solve(sparse, nodes, basis, workspace), basis);
    Labels labels(wine.count);
    spectral::cluster(basis, 3, labels, workspace, 5);
    expect("spectral.labels", labels);

    Values coefficients(basis.size());
    Problem kernel{.kind = ProblemKind::kernel,
                   .samples = {.rows = pairs, .labels = wine.labels},
                   .classes = 3,
                   .landmark_kernel = pairs,
                   .coefficients = coefficients};
    expect_solve("kernel", solve(kernel, nodes, basis, workspace), coefficients);
    const Graph far = Graph::from_affinity(pairs, workspace);
    kernel.similarity = &near;
    kernel.penalty = &far;
    expect_solve("kernel.graphs", solve(kernel, nodes, basis, workspace), coefficients);

    for (double &value : values) {
        value = std::abs(1 - value);
    }
    const double supported = classical_scaling::solve(pairs, nodes, basis, workspace);
    expect("scaling", Values{supported}, basis);
}
