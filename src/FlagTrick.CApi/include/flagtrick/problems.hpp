// Problems, solved into the caller's buffers.
#ifndef FLAGTRICK_PROBLEMS_HPP
#define FLAGTRICK_PROBLEMS_HPP

#include "graphs.hpp"
#include "solvers.hpp"

namespace flagtrick {

using GradientCheck = flagtrick_gradient_check;

// Each kind reads the members that flagtrick.h lists for it.
struct Problem {
    using Values = std::span<const double>;

    ProblemKind kind = ProblemKind::pca;
    Samples samples{};
    Samples target{};
    AngularLoss loss = AngularLoss::angle;
    std::int32_t classes = 0;
    std::int32_t search_dimension = 0;
    double width = 0;
    double compactness = 0;
    std::optional<double> ridge{};
    Matrix numerator{};
    Matrix denominator{};
    Matrix affinity{};
    const Graph *graph = nullptr;
    double beta = 0;
    Matrix landmark_kernel{};
    const Graph *similarity = nullptr;
    const Graph *penalty = nullptr;
    std::span<double> coefficients{};
    std::span<double> center{};
    std::function<void(Values vectors, std::span<double> images)> apply_numerator{};
    std::function<void(Values vectors, std::span<double> images)> apply_denominator{};
    std::function<double(Values basis, std::span<double> gradient)> evaluate{};
    std::function<void(Values basis, Values direction, std::span<double> result)> apply_hessian{};
    std::function<double(Values projector, std::span<double> derivative)> evaluate_projector{};
    std::span<double> widths{};
};

namespace detail {

// A flagtrick_problem, with the structs that it points to.
class ProblemView {
public:
    explicit ProblemView(const Problem &given) : samples_(given.samples.to_c()), target_(given.target.to_c()) {
        problem_.kind = static_cast<flagtrick_problem_kind>(given.kind);
        problem_.loss = static_cast<flagtrick_angular_loss>(given.loss);
        problem_.samples = &samples_;
        problem_.target = &target_;
        problem_.classes = given.classes;
        problem_.search_dimension = given.search_dimension;
        problem_.beta = given.beta;
        problem_.width = given.width;
        problem_.compactness = given.compactness;
        problem_.ridge = or_default(given.ridge);
        problem_.numerator = *given.numerator.get();
        problem_.denominator = *given.denominator.get();
        problem_.affinity = *given.affinity.get();
        problem_.landmark_kernel = *given.landmark_kernel.get();
        problem_.graph = handle_of(given.graph);
        problem_.similarity = handle_of(given.similarity);
        problem_.penalty = handle_of(given.penalty);
        problem_.coefficients = given.coefficients.data();
        problem_.coefficients_length = std::ssize(given.coefficients);
        problem_.center = given.center.data();
        problem_.center_length = std::ssize(given.center);
        problem_.apply_numerator = given.apply_numerator ? apply<&Problem::apply_numerator> : nullptr;
        problem_.apply_denominator = given.apply_denominator ? apply<&Problem::apply_denominator> : nullptr;
        problem_.evaluate = given.evaluate ? evaluate<&Problem::evaluate> : nullptr;
        problem_.apply_hessian = given.apply_hessian ? apply_hessian : nullptr;
        problem_.evaluate_projector = given.evaluate_projector ? evaluate<&Problem::evaluate_projector> : nullptr;
        problem_.widths = given.widths.data();
        problem_.widths_length = std::ssize(given.widths);
        problem_.user = const_cast<Problem *>(&given);
    }

    ProblemView(const ProblemView &) = delete;
    ProblemView &operator=(const ProblemView &) = delete;

    const flagtrick_problem *get() const { return &problem_; }

private:
    template <auto member> static int apply(void *user, const double *vectors, double *images, std::int64_t length) {
        return guard([=] { (static_cast<Problem *>(user)->*member)(view(vectors, length), view(images, length)); });
    }

    template <auto member>
    static int evaluate(void *user, const double *point, double *derivative, std::int64_t length, double *cost) {
        const auto &function = static_cast<Problem *>(user)->*member;
        return guard([&] { *cost = function(view(point, length), view(derivative, length)); });
    }

    static int apply_hessian(void *user, const double *basis, const double *along, double *result,
                             std::int64_t length) {
        const auto &function = static_cast<Problem *>(user)->apply_hessian;
        return guard([&] { function(view(basis, length), view(along, length), view(result, length)); });
    }

    flagtrick_samples samples_;
    flagtrick_samples target_;
    flagtrick_problem problem_ = sized<flagtrick_problem>();
};

} // namespace detail

inline SolveResult solve(const Problem &problem, const Signature &signature, std::span<double> basis,
                         Workspace &workspace, const SolveOptions &options = {}) {
    const flagtrick_solve_options settings = options.to_c();
    auto result = detail::sized<flagtrick_solve_result>();
    detail::check(flagtrick_problem_solve(detail::ProblemView(problem).get(), signature.get(), basis.data(),
                                          std::ssize(basis), workspace.get(), &settings, &result));
    return SolveResult(result);
}

// The objective at a flag, and its Euclidean gradient unless that span is empty.
inline double evaluate(const Problem &problem, const Signature &signature, std::span<const double> basis,
                       std::span<double> gradient, Workspace &workspace) {
    double objective = 0;
    detail::check(flagtrick_problem_evaluate(detail::ProblemView(problem).get(), signature.get(), basis.data(),
                                             std::ssize(basis), gradient.data(), std::ssize(gradient), workspace.get(),
                                             &objective));
    return objective;
}

inline GradientCheck check(const Problem &problem, const Signature &signature, Workspace &workspace,
                           std::int32_t seed = 0) {
    auto result = detail::sized<GradientCheck>();
    detail::check(
        flagtrick_problem_check(detail::ProblemView(problem).get(), signature.get(), workspace.get(), seed, &result));
    return result;
}

namespace spectral {

inline void cluster(std::span<const double> basis, std::int32_t clusters, std::span<std::int32_t> labels,
                    Workspace &workspace, std::int32_t seed = 0) {
    detail::check(flagtrick_spectral_cluster(basis.data(), std::ssize(basis), clusters, labels.data(),
                                             std::ssize(labels), workspace.get(), seed));
}

} // namespace spectral

namespace classical_scaling {

// Returns how many coordinates the distances support.
inline std::int32_t solve(const Matrix &distances, const Signature &signature, std::span<double> coordinates,
                          Workspace &workspace) {
    std::int32_t supported = 0;
    detail::check(flagtrick_classical_scaling_solve(distances.get(), signature.get(), coordinates.data(),
                                                    std::ssize(coordinates), workspace.get(), &supported));
    return supported;
}

} // namespace classical_scaling
} // namespace flagtrick

#endif
