// Fitted flags, with their own centring and scaling.
#ifndef FLAGTRICK_MODELS_HPP
#define FLAGTRICK_MODELS_HPP

#include <filesystem>
#include <string_view>

#include "graphs.hpp"
#include "solvers.hpp"

namespace flagtrick {

class Model;

struct FitOptions {
    Centering center = Centering::automatic;
    Scaling scale = Scaling::automatic;
    std::vector<double> level_weights{};
    std::vector<std::string> feature_names{};
    std::optional<double> contamination{};
    const Model *warm_start = nullptr;
    SolveOptions solve{};
    WorkspaceOptions workspace{};
    std::optional<Samples> target{};
    std::optional<Scatters> scatters{};
    std::int32_t classes = 0;
    std::int32_t clusters = 0;
    std::int32_t graph_neighbors = 0;
    KernelKind kernel = KernelKind::rbf;
    std::int32_t degree = 0;
    std::int32_t landmarks = 0;
    std::int32_t search_dimension = 0;
    AngularLoss loss = AngularLoss::angle;
    double beta = 0;
    double width = 0;
    double compactness = 0;
    std::optional<double> ridge{};
    double false_alarm_rate = 0;
    bool counts_clusters = false;
    bool median_width = false;
    std::vector<std::string> target_names{};
    double memory = 0;
    std::span<const std::int32_t> matches{};
};

// Immutable, and safe to share between threads. Serving rows allocates nothing.
class Model : public detail::Handle<flagtrick_model> {
public:
    // Takes ownership of a handle from the C interface.
    explicit Model(flagtrick_model *handle) : Handle(handle) { detail::check(flagtrick_model_describe(get(), &info_)); }

    static Model fit(Method method, const Samples &samples, const Dimensions &dimensions = {},
                     const FitOptions &options = {});

    static Model from_bytes(std::span<const std::byte> file) {
        return Model(create(flagtrick_model_from_bytes, file.data(), std::ssize(file)));
    }

    std::vector<std::byte> to_bytes() const { return bytes(flagtrick_model_to_bytes); }

    static Model load(const std::filesystem::path &path) { return Model(create(flagtrick_model_load, path.c_str())); }

    void save(const std::filesystem::path &path) const { detail::check(flagtrick_model_save(get(), path.c_str())); }

    Model with_threshold(double threshold) const {
        return Model(create(flagtrick_model_with_threshold, get(), threshold));
    }

    Model with_false_alarm_rate(double rate) const {
        return Model(create(flagtrick_model_with_false_alarm_rate, get(), rate));
    }

    Model with_unbounded_fills() const { return Model(create(flagtrick_model_with_unbounded_fills, get())); }

    // Each training row's cluster among `dimension` of them, from that many coordinates.
    std::vector<std::int32_t> cluster_labels_at(std::int32_t dimension) const {
        std::vector<std::int32_t> labels(cluster_labels().size());
        detail::check(flagtrick_model_cluster_labels_at(get(), dimension, labels.data(), std::ssize(labels)));
        return labels;
    }

    // The share of ordinary rows that score at least this much. Detectors only.
    double p_value(double score) const {
        double result = 0;
        detail::check(flagtrick_model_p_value(get(), score, &result));
        return result;
    }

    Method method() const { return static_cast<Method>(info_.method); }
    std::int64_t features() const { return info_.features; }
    double threshold() const { return info_.threshold; }
    std::int32_t graph_components() const { return info_.graph_components; }
    std::int64_t graph_neighbors() const { return info_.graph_neighbors; }
    SolveResult result() const { return SolveResult(*info_.result); }
    std::span<const std::int32_t> dimensions() const { return detail::view(signature().dimensions, levels()); }
    std::span<const double> level_weights() const { return detail::view(signature().level_weights, levels()); }
    std::span<const double> basis() const { return detail::view(info_.basis, basis_length()); }
    std::span<const double> components() const { return detail::view(info_.components, basis_length()); }
    std::span<const double> center() const { return detail::view(info_.center, features()); }
    std::span<const double> scale() const { return detail::view(info_.scale, features()); }
    std::span<const double> explained_variance() const { return detail::view(info_.explained_variance, levels()); }
    std::span<const double> recall() const { return detail::view(info_.recall, levels()); }
    std::span<const double> pca_recall() const { return detail::view(info_.pca_recall, levels()); }
    std::span<const char *const> feature_names() const { return detail::view(info_.feature_names, features()); }

    std::span<const flagtrick_column> columns() const {
        const flagtrick_column *first = nullptr;
        std::int64_t length = 0;
        detail::check(flagtrick_model_columns(get(), &first, &length));
        return detail::view(first, length);
    }

    void encode(std::span<const char *const> cells, std::span<double> row) const {
        detail::check(flagtrick_model_encode(get(), cells.data(), std::ssize(cells), row.data(), std::ssize(row)));
    }

    std::int64_t targets() const { return info_.targets; }
    std::span<const char *const> target_names() const { return detail::view(info_.target_names, targets()); }
    std::span<const flagtrick_warning> warnings() const { return detail::view(info_.warnings, info_.warnings_length); }

    // What the data decided about the fit, by a name such as "algorithm"; null if there was no such choice.
    const char *choice(std::string_view name) const {
        for (std::int64_t index = 0; index < info_.choices_length; index++) {
            if (name == info_.choice_names[index]) return info_.choice_values[index];
        }
        return nullptr;
    }

    std::span<const std::int32_t> cluster_labels() const {
        return detail::view(info_.cluster_labels, info_.cluster_labels_length);
    }

    double score(std::span<const double> row) const { return score_one(row); }
    float score(std::span<const float> row) const { return score_one(row); }

    template <Output Range> void score(const Matrix &rows, Range &&scores) const {
        serve(detail::by_precision<Range>(flagtrick_model_score, flagtrick_model_score_float), rows, scores);
    }

    // The room for each row chooses how many coordinates.
    template <Output Range> void transform(const Matrix &rows, Range &&result) const {
        serve(detail::by_precision<Range>(flagtrick_model_transform, flagtrick_model_transform_float), rows, result);
    }

    template <Output Range> void transform_unit(const Matrix &rows, Range &&result) const {
        serve(detail::by_precision<Range>(flagtrick_model_transform_unit, flagtrick_model_transform_unit_float), rows,
              result);
    }

    template <Output Range> void reconstruct(const Matrix &coordinates, Range &&rows) const {
        serve(detail::by_precision<Range>(flagtrick_model_reconstruct, flagtrick_model_reconstruct_float), coordinates,
              rows);
    }

    template <Output Range> void project(const Matrix &rows, Range &&projections) const {
        serve(detail::by_precision<Range>(flagtrick_model_project, flagtrick_model_project_float), rows, projections);
    }

    template <Output Range> void impute(const Matrix &rows, Range &&filled) const {
        serve(detail::by_precision<Range>(flagtrick_model_impute, flagtrick_model_impute_float), rows, filled);
    }

    void explain(const Matrix &rows, std::span<double> shares) const { serve(flagtrick_model_explain, rows, shares); }

    // Hotelling's T2 and the squared residual Q, for each row and level.
    void statistics(const Matrix &rows, std::span<double> t2, std::span<double> q) const {
        // The C function checks one length, so it is given whichever may be wrong.
        const std::int64_t length = std::ssize(t2) == rows.get()->rows * levels() ? std::ssize(q) : std::ssize(t2);
        detail::check(flagtrick_model_statistics(get(), rows.get(), t2.data(), q.data(), length));
    }

    void assign_cluster(const Matrix &rows, std::span<std::int32_t> labels) const {
        serve(flagtrick_model_assign_cluster, rows, labels);
    }

    void repair(const Matrix &rows, std::span<double> repaired) const { serve(flagtrick_model_repair, rows, repaired); }

    // Each row's second view, from that many coordinates; by default from all.
    void predict_target(const Matrix &rows, std::span<double> result, std::int32_t dimension = 0) const {
        detail::check(flagtrick_model_predict_target(get(), rows.get(), dimension, result.data(), std::ssize(result)));
    }

    void transform(const Sparse &rows, std::span<double> result) const {
        serve(flagtrick_model_transform_sparse, rows, result);
    }

    void score(const Sparse &rows, std::span<double> scores) const {
        serve(flagtrick_model_score_sparse, rows, scores);
    }

    void impute(const Sparse &rows, std::span<double> filled) const {
        serve(flagtrick_model_impute_sparse, rows, filled);
    }

private:
    const flagtrick_signature_info &signature() const { return *info_.signature; }
    std::int64_t levels() const { return signature().levels; }
    std::int64_t basis_length() const { return signature().dimension * signature().features; }

    template <class Function, class Rows, class Range>
    void serve(Function function, const Rows &rows, Range &results) const {
        detail::check(function(get(), rows.get(), std::data(results), std::ssize(results)));
    }

    template <class Real> Real score_one(std::span<const Real> row) const {
        Real result = 0;
        score(Matrix(row, 1, std::ssize(row)), std::span(&result, 1));
        return result;
    }

    flagtrick_model_info info_ = detail::sized<flagtrick_model_info>();
};

namespace detail {

// A flagtrick_fit_options, with the structs that it points to.
class FitOptionsView {
public:
    explicit FitOptionsView(const FitOptions &given)
        : solve_(given.solve.to_c()), workspace_(given.workspace.to_c()),
          target_(given.target ? given.target->to_c() : flagtrick_samples{}),
          scatters_(given.scatters ? given.scatters->to_c() : flagtrick_scatters{}) {
        for (const std::string &name : given.feature_names) {
            names_.push_back(name.c_str());
        }
        for (const std::string &name : given.target_names) {
            target_names_.push_back(name.c_str());
        }
        options_.center = static_cast<flagtrick_centering>(given.center);
        options_.scale = static_cast<flagtrick_scaling>(given.scale);
        options_.level_weights = given.level_weights.data();
        options_.level_weights_length = std::ssize(given.level_weights);
        options_.feature_names = names_.data();
        options_.feature_names_length = std::ssize(names_);
        options_.contamination = or_default(given.contamination);
        options_.warm_start = handle_of(given.warm_start);
        options_.solve = &solve_;
        options_.workspace = &workspace_;
        options_.target = given.target ? &target_ : nullptr;
        options_.scatters = given.scatters ? &scatters_ : nullptr;
        options_.classes = given.classes;
        options_.clusters = given.clusters;
        options_.graph_neighbors = given.graph_neighbors;
        options_.kernel = static_cast<flagtrick_kernel_kind>(given.kernel);
        options_.degree = given.degree;
        options_.landmarks = given.landmarks;
        options_.search_dimension = given.search_dimension;
        options_.loss = static_cast<flagtrick_angular_loss>(given.loss);
        options_.beta = given.beta;
        options_.width = given.width;
        options_.compactness = given.compactness;
        options_.ridge = or_default(given.ridge);
        options_.false_alarm_rate = given.false_alarm_rate;
        options_.memory = given.memory;
        options_.matches = given.matches.data();
        options_.matches_length = std::ssize(given.matches);
        options_.counts_clusters = given.counts_clusters;
        options_.median_width = given.median_width;
        options_.target_names = target_names_.data();
        options_.target_names_length = std::ssize(target_names_);
    }

    FitOptionsView(const FitOptionsView &) = delete;
    FitOptionsView &operator=(const FitOptionsView &) = delete;

    const flagtrick_fit_options *get() const { return &options_; }

private:
    flagtrick_solve_options solve_;
    flagtrick_workspace_options workspace_;
    flagtrick_samples target_;
    flagtrick_scatters scatters_;
    std::vector<const char *> names_;
    std::vector<const char *> target_names_;
    flagtrick_fit_options options_ = sized<flagtrick_fit_options>();
};

} // namespace detail

inline Model Model::fit(Method method, const Samples &samples, const Dimensions &dimensions,
                        const FitOptions &options) {
    const flagtrick_samples rows = samples.to_c();
    return Model(create(flagtrick_model_fit, static_cast<flagtrick_method>(method), &rows, dimensions.data(),
                        std::ssize(dimensions), detail::FitOptionsView(options).get()));
}

} // namespace flagtrick

#endif
