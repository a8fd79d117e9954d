// Multilevel classifiers and regressors. Both are immutable, and predicting allocates nothing.
#ifndef FLAGTRICK_PREDICTORS_HPP
#define FLAGTRICK_PREDICTORS_HPP

#include "models.hpp"

namespace flagtrick {

struct PredictorOptions {
    Method method = Method::lda; // for a regressor, Method::regressor sees more
    Blend blend = Blend::optimal;
    std::int32_t neighbors = 0;
    FitOptions fit{};
    Voters voters = Voters::automatic;
    bool balances_classes = false;
    std::vector<double> class_weights{};
    std::int64_t max_landmarks = 0;
};

namespace detail {

inline flagtrick_predictor_options to_c(const PredictorOptions &given, const FitOptionsView &fit) {
    auto options = sized<flagtrick_predictor_options>();
    options.blend = static_cast<flagtrick_blend>(given.blend);
    options.neighbors = given.neighbors;
    options.fit = fit.get();
    options.voters = static_cast<flagtrick_voters>(given.voters);
    options.balances_classes = given.balances_classes;
    options.class_weights = given.class_weights.data();
    options.class_weights_length = std::ssize(given.class_weights);
    options.max_landmarks = given.max_landmarks;
    return options;
}

} // namespace detail

class Classifier : public detail::Handle<flagtrick_classifier> {
public:
    // Takes ownership of a handle from the C interface.
    explicit Classifier(flagtrick_classifier *handle) : Handle(handle) {
        detail::check(flagtrick_classifier_describe(get(), &info_));
    }

    static Classifier fit(const Samples &samples, const Dimensions &dimensions = {},
                          const PredictorOptions &options = {}) {
        const flagtrick_samples rows = samples.to_c();
        const detail::FitOptionsView fit(options.fit);
        const flagtrick_predictor_options settings = detail::to_c(options, fit);
        return Classifier(create(flagtrick_classifier_fit, static_cast<flagtrick_method>(options.method), &rows,
                                 dimensions.data(), std::ssize(dimensions), &settings));
    }

    static Classifier from_bytes(std::span<const std::byte> file) {
        return Classifier(create(flagtrick_classifier_from_bytes, file.data(), std::ssize(file)));
    }

    std::vector<std::byte> to_bytes() const { return bytes(flagtrick_classifier_to_bytes); }

    static Classifier load(const std::filesystem::path &path) {
        return Classifier(create(flagtrick_classifier_load, path.c_str()));
    }

    void save(const std::filesystem::path &path) const {
        detail::check(flagtrick_classifier_save(get(), path.c_str()));
    }

    Model model() const {
        flagtrick_model *handle = nullptr;
        detail::check(flagtrick_classifier_model(get(), &handle));
        return Model(handle);
    }

    std::span<const double> weights() const { return detail::view(info_.weights, info_.weights_length); }
    std::span<const std::int32_t> classes() const { return detail::view(info_.classes, info_.classes_length); }
    std::span<const char *const> class_names() const { return detail::view(info_.class_names, info_.classes_length); }

    template <Output Range = std::span<double>>
    void predict(const Matrix &rows, std::span<std::int32_t> labels, Range &&probabilities = {}) const {
        const auto function =
            detail::by_precision<Range>(flagtrick_classifier_predict, flagtrick_classifier_predict_float);
        detail::check(function(get(), rows.get(), labels.data(), std::ssize(labels), std::data(probabilities),
                               std::ssize(probabilities)));
    }

private:
    flagtrick_predictor_info info_ = detail::sized<flagtrick_predictor_info>();
};

class Regressor : public detail::Handle<flagtrick_regressor> {
public:
    // Takes ownership of a handle from the C interface.
    explicit Regressor(flagtrick_regressor *handle) : Handle(handle) {
        detail::check(flagtrick_regressor_describe(get(), &info_));
    }

    static Regressor fit(const Samples &samples, std::span<const double> targets, const Dimensions &dimensions = {},
                         const PredictorOptions &options = {}) {
        const flagtrick_samples rows = samples.to_c();
        const detail::FitOptionsView fit(options.fit);
        const flagtrick_predictor_options settings = detail::to_c(options, fit);
        return Regressor(create(flagtrick_regressor_fit, static_cast<flagtrick_method>(options.method), &rows,
                                targets.data(), std::ssize(targets), dimensions.data(), std::ssize(dimensions),
                                &settings));
    }

    static Regressor from_bytes(std::span<const std::byte> file) {
        return Regressor(create(flagtrick_regressor_from_bytes, file.data(), std::ssize(file)));
    }

    std::vector<std::byte> to_bytes() const { return bytes(flagtrick_regressor_to_bytes); }

    static Regressor load(const std::filesystem::path &path) {
        return Regressor(create(flagtrick_regressor_load, path.c_str()));
    }

    void save(const std::filesystem::path &path) const { detail::check(flagtrick_regressor_save(get(), path.c_str())); }

    Model model() const {
        flagtrick_model *handle = nullptr;
        detail::check(flagtrick_regressor_model(get(), &handle));
        return Model(handle);
    }

    std::span<const double> weights() const { return detail::view(info_.weights, info_.weights_length); }

    template <Output Range> void predict(const Matrix &rows, Range &&estimates) const {
        const auto function =
            detail::by_precision<Range>(flagtrick_regressor_predict, flagtrick_regressor_predict_float);
        detail::check(function(get(), rows.get(), std::data(estimates), std::ssize(estimates)));
    }

private:
    flagtrick_predictor_info info_ = detail::sized<flagtrick_predictor_info>();
};

} // namespace flagtrick

#endif
