// Custom objectives, observers and cancellation, and what happens when a callback goes wrong.
#include <thread>

#include "harness.hpp"

namespace {

constexpr int features = 6;

struct Thrown {
    int code;
};

// -tr(PA) with A = diag(6, ..., 1), whose minimum for the levels 1, 2 is -(6 + 5 / 2).
struct Quadratic {
    double apply(std::span<const double> basis, std::span<double> gradient) const {
        double cost = 0;
        for (std::size_t index = 0; index < basis.size(); index++) {
            const double factor = signature.vector_weights()[index / features] * (features - index % features);
            cost -= factor * basis[index] * basis[index];
            gradient[index] = -2 * factor * basis[index];
        }
        return cost;
    }

    SolveResult run(const SolveOptions &options = {}) { return solve(problem, signature, basis, workspace, options); }

    Signature signature{features, {1, 2}};
    Workspace workspace;
    Values basis = Values(signature.basis_length());
    Problem problem{.kind = ProblemKind::custom, .evaluate = std::bind_front(&Quadratic::apply, this)};
};

void check_rethrows(int code, const std::function<void()> &call, Where where = Where::current()) {
    try {
        call();
    } catch (const Thrown &thrown) {
        require(thrown.code == code, "another exception came back", where);
        return;
    }
    require(false, "nothing was thrown", where);
}

} // namespace

TEST(callbacks, each_form_of_custom_objective) {
    Quadratic custom;
    CHECK(check(custom.problem, custom.signature, custom.workspace).passed);
    check_near(custom.run().objective, -8.5, 1e-10);

    int products = 0;
    custom.problem.apply_hessian = [&](auto, auto direction, auto result) {
        products++;
        custom.apply(direction, result);
    };
    check_near(custom.run().objective, -8.5, 1e-10);
    CHECK(products > 0);

    const auto trace = [](auto projector, auto derivative) {
        double cost = 0;
        for (int index = 0; index < features; index++) {
            derivative[index * (features + 1)] = index - features;
            cost += (index - features) * projector[index * (features + 1)];
        }
        return cost;
    };
    custom.problem = {.kind = ProblemKind::custom, .evaluate_projector = trace};
    CHECK(check(custom.problem, custom.signature, custom.workspace).passed);
    check_near(custom.run().objective, -8.5, 1e-10);
}

TEST(callbacks, a_wrong_gradient_is_found) {
    Quadratic custom;
    custom.problem.evaluate = [&](auto basis, auto gradient) { return 2 * custom.apply(basis, gradient); };
    const GradientCheck found = check(custom.problem, custom.signature, custom.workspace);
    CHECK(!found.passed && found.gradient_error > 0.1 && found.invariance_error < 1e-9);
}

TEST(callbacks, a_cost_that_turns_nan) {
    Quadratic custom;
    int calls = 0;
    custom.problem.evaluate = [&](auto basis, auto gradient) {
        return ++calls > 3 ? NAN : custom.apply(basis, gradient);
    };
    const SolveResult result = custom.run();
    CHECK(result.stop == StopReason::non_finite_cost && !result.converged && std::isfinite(result.objective));
    check_orthonormal(custom.basis, features);
}

TEST(callbacks, operators) {
    Quadratic custom;
    const auto diagonal = [](auto vectors, auto images) {
        for (std::size_t index = 0; index < vectors.size(); index++) {
            images[index] = vectors[index] * (features - index % features);
        }
    };
    const auto identity = [](auto vectors, auto images) { std::ranges::copy(vectors, images.begin()); };
    custom.problem = {.kind = ProblemKind::trace_ratio, .apply_numerator = diagonal, .apply_denominator = identity};
    check_near(custom.run().objective, 8.5 / 1.5, 1e-9);
    custom.problem.apply_denominator = nullptr;
    check_fails(FLAGTRICK_INVALID_ARGUMENT, "apply_denominator", [&] { custom.run(); });
}

TEST(callbacks, an_objective_calls_the_library_on_the_same_workspace) {
    Quadratic custom;
    const Table table(50, features);
    const Problem pca{ProblemKind::pca, table.samples()};
    Values inner(custom.basis.size());
    double best = 0;
    custom.problem.evaluate = [&](auto basis, auto gradient) {
        best = solve(pca, custom.signature, inner, custom.workspace).objective;
        CHECK(flagtrick_destroy(custom.workspace.get()) == FLAGTRICK_INVALID_OPERATION);
        return evaluate(pca, custom.signature, basis, gradient, custom.workspace);
    };
    std::int64_t reports = 0;
    const auto observer = [&](const SolveProgress &progress) { CHECK(progress.iteration == ++reports); };
    const SolveResult result = custom.run({.observer = observer});
    check_near(result.objective, best, 1e-9);
    CHECK(reports > 0 && reports == result.iterations);
}

TEST(callbacks, exceptions_come_back_and_leave_the_workspace_usable) {
    Quadratic custom;
    const Problem good = custom.problem;
    check_rethrows(1, [&] { custom.run({.observer = [](auto) { throw Thrown{1}; }}); });
    custom.problem.apply_hessian = [](auto, auto, auto) { throw Thrown{2}; };
    check_rethrows(2, [&] { custom.run(); });
    custom.problem.evaluate = [](auto, auto) -> double { throw Thrown{3}; };
    check_rethrows(3, [&] { custom.run(); });
    const auto refuse = [](auto, auto) { throw Thrown{4}; };
    custom.problem = {.kind = ProblemKind::trace_ratio, .apply_numerator = refuse, .apply_denominator = refuse};
    check_rethrows(4, [&] { custom.run(); });
    const RowSource broken{features, [] {}, []() -> std::optional<Block> { throw Thrown{5}; }};
    custom.problem = {ProblemKind::robust, {.source = broken}};
    check_rethrows(5, [&] { custom.run(); });

    // The all-reduce that announces the source's failure fails too, and the first exception is the cause.
    custom.problem.samples.all_reduce = [](auto) { throw Thrown{6}; };
    check_rethrows(5, [&] { custom.run(); });
    const Table table(50, features);
    custom.problem.samples.source = {};
    custom.problem.samples.rows = table.matrix();
    check_rethrows(6, [&] { custom.run(); });

    CHECK(custom.basis == Values(custom.basis.size()));
    custom.problem = good;
    check_fails(FLAGTRICK_INVALID_ARGUMENT, "-1", [&] { custom.run({.restarts = -1}); });
    CHECK(custom.run().converged);
}

TEST(callbacks, cancellation_from_another_thread) {
    Quadratic custom;
    Cancellation cancellation;
    flagtrick_status intruder = FLAGTRICK_OK;
    const auto observer = [&](const SolveProgress &progress) {
        if (progress.iteration == 2) {
            std::jthread([&] {
                intruder = flagtrick_workspace_reserve(custom.workspace.get(), 1);
                cancellation.cancel();
            }).join();
        }
    };
    const SolveResult result = custom.run({.cancellation = &cancellation, .observer = observer});
    CHECK(result.stop == StopReason::cancelled && result.iterations == 2);
    CHECK(intruder == FLAGTRICK_INVALID_OPERATION);
    check_orthonormal(custom.basis, features);
    CHECK(custom.run().converged);
}

TEST(callbacks, limits_of_zero_are_not_defaults) {
    Quadratic custom;
    const SolveResult capped = custom.run({.max_iterations = 0});
    CHECK(capped.stop == StopReason::iteration_limit && capped.iterations == 0);
    CHECK(custom.run({.time_limit = std::chrono::seconds(0)}).stop == StopReason::time_limit);
    CHECK(custom.run({.time_limit = std::chrono::duration<double>(INFINITY)}).converged);
}
