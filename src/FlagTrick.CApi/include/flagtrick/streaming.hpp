// Fits of rows as they arrive. Each object serves one thread at a time; its models are free to share.
#ifndef FLAGTRICK_STREAMING_HPP
#define FLAGTRICK_STREAMING_HPP

#include "models.hpp"

namespace flagtrick {

// What a tracker or a monitor makes of a row.
struct Verdict {
    double score = 0;
    bool is_alarm = false;
};

class Accumulator : public detail::Handle<flagtrick_accumulator> {
public:
    explicit Accumulator(std::int64_t features, std::int32_t classes = 1, const WorkspaceOptions &options = {})
        : Handle(open(features, classes, options.to_c())) {}

    static Accumulator load(const std::filesystem::path &path, const WorkspaceOptions &options = {}) {
        const flagtrick_workspace_options settings = options.to_c();
        return Accumulator(Handle(create(flagtrick_accumulator_load, path.c_str(), &settings)));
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
    explicit Accumulator(Handle &&adopted) : Handle(std::move(adopted)) {}

    static flagtrick_accumulator *open(std::int64_t features, std::int32_t classes,
                                       const flagtrick_workspace_options &options) {
        return create(flagtrick_accumulator_create, features, classes, &options);
    }
};

class Tracker : public detail::Handle<flagtrick_tracker> {
public:
    explicit Tracker(const Signature &signature, double memory = 0, Centering center = Centering::automatic)
        : Handle(create(flagtrick_tracker_create, signature.get(), memory, static_cast<flagtrick_centering>(center))) {}

    static Tracker for_features(std::int32_t features, double memory = 0, Centering center = Centering::automatic) {
        return Tracker(
            create(flagtrick_tracker_for_features, features, memory, static_cast<flagtrick_centering>(center)));
    }

    static Tracker from_model(const Model &model, double memory = 0, Centering center = Centering::automatic) {
        return Tracker(
            create(flagtrick_tracker_from_model, model.get(), memory, static_cast<flagtrick_centering>(center)));
    }

    static Tracker load(const std::filesystem::path &path) {
        return Tracker(create(flagtrick_tracker_load, path.c_str()));
    }

    void save(const std::filesystem::path &path) const { detail::check(flagtrick_tracker_save(get(), path.c_str())); }

    void update(const Matrix &rows) { detail::check(flagtrick_tracker_update(get(), rows.get())); }

    // Returns the row's distance from the flag as that was.
    double update(std::span<const double> row) {
        double score = 0;
        detail::check(flagtrick_tracker_update_row(get(), row.data(), std::ssize(row), &score));
        return score;
    }

    // Judges the last row.
    Verdict alarm() const {
        double score = 0;
        std::int32_t is_outlier = 0;
        detail::check(flagtrick_tracker_alarm(get(), &score, &is_outlier));
        return {score, is_outlier != 0};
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

// One stream's state under a model of Method::monitor. A row allocates nothing.
class Monitor : public detail::Handle<flagtrick_monitor> {
public:
    explicit Monitor(const Model &model) : Handle(create(flagtrick_monitor_create, model.get())) {}

    static Monitor load(const Model &model, const std::filesystem::path &path) {
        return Monitor(create(flagtrick_monitor_load, model.get(), path.c_str()));
    }

    void save(const std::filesystem::path &path) const { detail::check(flagtrick_monitor_save(get(), path.c_str())); }

    Verdict update(std::span<const double> row) { return judge(flagtrick_monitor_update_row, row); }

    Verdict update(std::span<const float> row) { return judge(flagtrick_monitor_update_row_float, row); }

    void update(const Matrix &rows, std::span<double> scores) {
        detail::check(flagtrick_monitor_update(get(), rows.get(), scores.data(), std::ssize(scores)));
    }

    // Writes each feature's share of the blame for the last row's score.
    AlarmKind explain(std::span<double> shares) const {
        flagtrick_alarm_kind kind = FLAGTRICK_ALARM_NONE;
        detail::check(flagtrick_monitor_explain(get(), shares.data(), std::ssize(shares), &kind));
        return static_cast<AlarmKind>(kind);
    }

    std::int64_t count() const {
        std::int64_t rows = 0;
        detail::check(flagtrick_monitor_count(get(), &rows));
        return rows;
    }

    void reset() { detail::check(flagtrick_monitor_reset(get())); }

    // Takes the present level as the new normal.
    void accept() { detail::check(flagtrick_monitor_accept(get())); }

private:
    explicit Monitor(flagtrick_monitor *handle) : Handle(handle) {}

    template <typename Function, typename T> Verdict judge(Function function, std::span<const T> row) {
        T score = 0;
        std::int32_t is_alarm = 0;
        detail::check(function(get(), row.data(), std::ssize(row), &score, &is_alarm));
        return {score, is_alarm != 0};
    }
};

} // namespace flagtrick

#endif
