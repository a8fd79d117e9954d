// Fits of rows as they arrive. Each object serves one thread at a time; its models are free to share.
#ifndef FLAGTRICK_STREAMING_HPP
#define FLAGTRICK_STREAMING_HPP

#include "models.hpp"

namespace flagtrick {

class Accumulator : public detail::Handle<flagtrick_accumulator> {
public:
    explicit Accumulator(std::int64_t features, std::int32_t classes = 1, const WorkspaceOptions &options = {})
        : Handle(open(features, classes, options.to_c())) {}

    void add(const Samples &samples) {
        const flagtrick_samples rows = samples.to_c();
        detail::check(flagtrick_accumulator_add(get(), &rows));
    }

    void merge(const Accumulator &other) { detail::check(flagtrick_accumulator_merge(get(), other.get())); }

    void forget(double factor) { detail::check(flagtrick_accumulator_forget(get(), factor)); }

    double weight() const {
        double total = 0;
        detail::check(flagtrick_accumulator_weight(get(), &total));
        return total;
    }

    // The method is PCA or LDA.
    Model fit(Method method, const Dimensions &dimensions = {}, const FitOptions &options = {}) const {
        flagtrick_model *model = nullptr;
        detail::check(flagtrick_accumulator_fit(get(), static_cast<flagtrick_method>(method), dimensions.data(),
                                                std::ssize(dimensions), detail::FitOptionsView(options).get(), &model));
        return Model(model);
    }

private:
    static flagtrick_accumulator *open(std::int64_t features, std::int32_t classes,
                                       const flagtrick_workspace_options &options) {
        return create(flagtrick_accumulator_create, features, classes, &options);
    }
};

class Tracker : public detail::Handle<flagtrick_tracker> {
public:
    explicit Tracker(const Signature &signature, double memory = 0, Centering center = Centering::automatic)
        : Handle(create(flagtrick_tracker_create, signature.get(), memory, static_cast<flagtrick_centering>(center))) {}

    void update(const Matrix &rows) { detail::check(flagtrick_tracker_update(get(), rows.get())); }

    // Returns the row's score from just before.
    double update(std::span<const double> row) {
        double score = 0;
        detail::check(flagtrick_tracker_update_row(get(), row.data(), std::ssize(row), &score));
        return score;
    }

    std::int64_t count() const {
        std::int64_t rows = 0;
        detail::check(flagtrick_tracker_count(get(), &rows));
        return rows;
    }

    Model to_model() const {
        flagtrick_model *model = nullptr;
        detail::check(flagtrick_tracker_to_model(get(), &model));
        return Model(model);
    }
};

} // namespace flagtrick

#endif
