// How to solve, and how a solve ended.
#ifndef FLAGTRICK_SOLVERS_HPP
#define FLAGTRICK_SOLVERS_HPP

#include <chrono>
#include <functional>

#include "enums.hpp"
#include "errors.hpp"

namespace flagtrick {

using SolveProgress = flagtrick_solve_progress;

class Cancellation : public detail::Handle<flagtrick_cancellation> {
public:
    Cancellation() : Handle(create(flagtrick_cancellation_create)) {}

    // From any thread. A solve that holds this ends with StopReason::cancelled, and nothing is thrown.
    void cancel() { detail::check(flagtrick_cancellation_cancel(get())); }
};

struct SolveOptions {
    Solver solver = Solver::automatic;
    bool warm_start = false;
    std::optional<std::int32_t> max_iterations{};
    std::int32_t restarts = 0;
    std::int32_t seed = 0;
    std::optional<double> tolerance{};
    std::optional<std::chrono::duration<double>> time_limit{};
    const Cancellation *cancellation = nullptr;
    std::function<void(const SolveProgress &)> observer{};
    bool double_precision = false;

    // The result points to this object.
    flagtrick_solve_options to_c() const {
        auto options = detail::sized<flagtrick_solve_options>();
        options.solver = static_cast<flagtrick_solver>(solver);
        options.warm_start = warm_start;
        options.max_iterations = detail::or_default(max_iterations);
        options.restarts = restarts;
        options.seed = seed;
        options.tolerance = detail::or_default(tolerance);
        options.time_limit = time_limit ? detail::or_default(std::optional(time_limit->count())) : 0;
        options.cancellation = detail::handle_of(cancellation);
        options.observer = observer ? call_observer : nullptr;
        options.observer_user = const_cast<SolveOptions *>(this);
        options.double_precision = double_precision;
        return options;
    }

private:
    static int call_observer(void *user, const SolveProgress *progress) {
        return detail::guard([=] { static_cast<SolveOptions *>(user)->observer(*progress); });
    }
};

struct SolveResult {
    explicit SolveResult(const flagtrick_solve_result &result)
        : solver(static_cast<Solver>(result.solver)), stop(static_cast<StopReason>(result.stop)),
          converged(result.converged != 0), supported_dimensions(result.supported_dimensions),
          iterations(result.iterations), evaluations(result.evaluations), objective(result.objective),
          residual(result.residual) {}

    Solver solver;
    StopReason stop;
    bool converged;
    std::int32_t supported_dimensions;
    std::int64_t iterations;
    std::int64_t evaluations;
    double objective;
    double residual;
};

} // namespace flagtrick

#endif
