// Choosing the levels, and measuring a predictor on rows that it was not fitted to.
#ifndef FLAGTRICK_VALIDATION_HPP
#define FLAGTRICK_VALIDATION_HPP

#include "predictors.hpp"

namespace flagtrick {

using Validation = flagtrick_validation;

struct ValidationOptions {
    std::int32_t folds = 0;
    bool shuffles = false;
    PredictorOptions predictor{};
};

namespace detail {

// The targets, if there are any, come between the samples and the dimensions.
template <class Function, class... Targets>
Validation validate(Function function, const Samples &samples, const Dimensions &dimensions,
                    const ValidationOptions &given, Targets... targets) {
    const flagtrick_samples rows = samples.to_c();
    const FitOptionsView fit(given.predictor.fit);
    const flagtrick_predictor_options predictor = to_c(given.predictor, fit);
    auto options = sized<flagtrick_validation_options>();
    options.folds = given.folds;
    options.shuffles = given.shuffles;
    options.predictor = &predictor;
    auto result = sized<Validation>();
    check(function(static_cast<flagtrick_method>(given.predictor.method), &rows, targets..., dimensions.data(),
                   std::ssize(dimensions), &options, &result));
    return result;
}

} // namespace detail

// The method among the options is not read.
inline Dimensions choose_dimensions(Method method, const Samples &samples, const PredictorOptions &options = {}) {
    const flagtrick_samples rows = samples.to_c();
    const detail::FitOptionsView fit(options.fit);
    const flagtrick_predictor_options settings = detail::to_c(options, fit);
    Dimensions chosen(10);
    std::int64_t levels = 0;
    detail::check(flagtrick_dimensions_choose(static_cast<flagtrick_method>(method), &rows, &settings, chosen.data(),
                                              std::ssize(chosen), &levels));
    chosen.resize(static_cast<std::size_t>(levels));
    return chosen;
}

inline Validation validate_classifier(const Samples &samples, const Dimensions &dimensions = {},
                                      const ValidationOptions &options = {}) {
    return detail::validate(flagtrick_classifier_validate, samples, dimensions, options);
}

inline Validation validate_regressor(const Samples &samples, std::span<const double> targets,
                                     const Dimensions &dimensions = {}, const ValidationOptions &options = {}) {
    return detail::validate(flagtrick_regressor_validate, samples, dimensions, options, targets.data(),
                            std::ssize(targets));
}

} // namespace flagtrick

#endif
