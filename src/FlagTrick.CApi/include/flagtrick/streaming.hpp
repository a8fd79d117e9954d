// Fits of rows as they arrive. Each object serves one thread at a time; its models are free to share.
#ifndef FLAGTRICK_STREAMING_HPP
#define FLAGTRICK_STREAMING_HPP

#include "models.hpp"

namespace flagtrick {

class Accumulator : public detail::Handle<flagtrick_accumulator> {
public:
    explicit Accumulator(std::int64_t features, std::int32_t classes = 1, const WorkspaceOptions &options = {})
        : Handle(open(features, classes, options.to_c())) {}

    static Accumulator load(const std::filesystem::path &path, const WorkspaceOptions &options = {}) {
        const flagtrick_workspace_options settings = options.to_c();
        return Accumulator(Adopted{create(flagtrick_accumulator_load, path.c_str(), &settings)});
    }

    void save(const std::filesystem::path &path) const {
        detail::check(flagtrick_accumulator_save(get(), path.c_str()));
    }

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
    struct Adopted {
        flagtrick_accumulator *handle;
    };

    explicit Accumulator(Adopted adopted) : Handle(adopted.handle) {}

    static flagtrick_accumulator *open(std::int64_t features, std::int32_t classes,
                                       const flagtrick_workspace_options &options) {
        return create(flagtrick_accumulator_create, features, classes, &options);
    }
};

class Tracker : public detail::Handle<flagtrick_tracker> {
public:
    explicit Tracker(const Signature &signature, double memory = 0, Centering center = Centering::automatic)
        : Handle(create(flagtrick_tracker_create, signature.get(), memory, static_cast<flagtrick_centering>(center))) {}

    static Tracker from_model(const Model &model, double memory = 0, Centering center = Centering::automatic) {
        return Tracker(
            create(flagtrick_tracker_from_model, model.get(), memory, static_cast<flagtrick_centering>(center)));
    }

    static Tracker load(const std::filesystem::path &path) {
        return Tracker(create(flagtrick_tracker_load, path.c_str()));
    }

    void save(const std::filesystem::path &path) const { detail::check(flagtrick_tracker_save(get(), path.c_str())); }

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

private:
    explicit Tracker(flagtrick_tracker *handle) : Handle(handle) {}
};

} // namespace flagtrick

#endif
