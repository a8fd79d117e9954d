// Rows that break numerical code, through every method that takes rows.
#include "harness.hpp"

namespace {

constexpr Method linear_methods[] = {Method::pca, Method::robust, Method::lda, Method::angular, Method::complete};
constexpr Method all_methods[] = {Method::pca,   Method::robust,  Method::lda,      Method::cluster, Method::kernel,
                                  Method::adapt, Method::angular, Method::complete, Method::graph};

Model fit(Method method, const Table &table, const Dimensions &dimensions = {1, 2}, FitOptions options = {}) {
    context = "method " + std::to_string(int(method));
    const Block first_half = table.block(0, table.rows / 2);
    options.target = Samples{first_half.rows};
    if (method == Method::graph) {
        options.scatters = Scatters{.kind = ScattersKind::locality_preserving, .neighbors = 4};
    }
    return Model::fit(method, method == Method::kernel ? Samples{table.matrix()} : table.samples(), dimensions,
                      options);
}

Table changed(Table table, double factor, double offset) {
    for (double &value : table.values) {
        value = value * factor + offset;
    }
    return table;
}

} // namespace

TEST(hard, values_that_are_not_finite) {
    for (double bad : {double(NAN), double(INFINITY)}) {
        Table table(40, 5);
        const Model model = fit(Method::pca, table);
        table.at(27, 3) = bad;
        for (Method method : all_methods) {
            if (method != Method::complete || std::isinf(bad)) {
                check_fails(FLAGTRICK_INVALID_ARGUMENT, "row 27, column 3", [&] { fit(method, table); });
            }
        }
        Values scores(table.rows);
        check_fails(FLAGTRICK_INVALID_ARGUMENT, "row 27", [&] { model.score(table.matrix(), scores); });
        check_fails(FLAGTRICK_INVALID_ARGUMENT, "row 27", [&] { Accumulator(5).add(table.samples()); });
    }
}

TEST(hard, extreme_scale_or_offset) {
    const Table table(60, 5);
    for (Method method : all_methods) {
        const Model plain = fit(method, table);
        for (auto [factor, offset] : {std::pair(1e150, 0.0), {1e-150, 0.0}, {1.0, 1e7}}) {
            check_near(fit(method, changed(table, factor, offset)).basis(), plain.basis(), 1e-4);
        }
    }
}

TEST(hard, too_little_rank) {
    Table flat(30, 8);
    for (std::int64_t row = 0; row < flat.rows; row++) {
        std::fill_n(&flat.at(row, 2), 6, 1.0);
    }
    for (Method method : linear_methods) {
        const Model model = fit(method, flat, {1, 4});
        check_orthonormal(model.basis(), 8);
        CHECK(model.basis().size() == 4 * 8 && model.result().supported_dimensions <= 2);
        check_orthonormal(fit(method, Table(6, 40), {2, 10}).basis(), 40);
    }
}

TEST(hard, squared_conditioning) {
    Table table(50, 4);
    for (std::int64_t row = 0; row < table.rows; row++) {
        table.at(row, 1) = 0;
        table.at(row, 2) *= 4e-9;
        table.at(row, 3) = 0;
    }
    const Model model = fit(Method::pca, table);
    CHECK(std::abs(model.basis()[4 + 2]) > 1 - 1e-6 || model.result().supported_dimensions == 1);
}

TEST(hard, zero_residuals) {
    Table table(40, 4);
    for (std::int64_t row = 0; row < 30; row++) {
        table.at(row, 0) = 3.0 * row;
        std::fill_n(&table.at(row, 1), 3, 0.0);
    }
    for (Method method : {Method::robust, Method::angular}) {
        const Model model = fit(method, table, {1, 2}, {.center = Centering::none});
        CHECK(model.result().converged);
        check_near(model.basis()[0], 1, 1e-6);
    }
}

TEST(hard, degenerate_classes) {
    Table table(30, 5);
    table.labels[0] = 7;
    check_orthonormal(fit(Method::lda, table).basis(), 5);
    table.labels[0] = 0;
    for (std::int64_t row = 3; row < table.rows; row++) {
        std::copy_n(&table.at(row % 3, 0), 5, &table.at(row, 0));
    }
    check_orthonormal(fit(Method::lda, table).basis(), 5);
    std::ranges::fill(table.labels, 1);
    check_fails(FLAGTRICK_INVALID_ARGUMENT, "one class", [&] { fit(Method::lda, table); });
}

TEST(hard, the_same_signs_for_any_order_and_back_end) {
    Table table(60, 6);
    Table reversed = table;
    for (std::int64_t row = 0; row < table.rows; row++) {
        std::copy_n(&table.at(row, 0), table.columns, &reversed.at(table.rows - 1 - row, 0));
    }
    std::ranges::reverse(reversed.labels);
    for (Method method : linear_methods) {
        const Model managed = fit(method, table, {1, 3}, {.workspace = {.backend = BackendKind::managed}});
        check_near(fit(method, reversed, {1, 3}).basis(), managed.basis(), 1e-4);
    }
}

TEST(hard, no_hidden_squares) {
    // A square of the long side would take 3.2 GB.
    const FitOptions capped{.solve = {.max_iterations = 5}, .workspace = {.max_bytes = 64 << 20}};
    for (const Table &table : {Table(20000, 6), Table(12, 20000)}) {
        for (Method method : linear_methods) {
            check_orthonormal(fit(method, table, {1, 2}, capped).basis(), table.columns);
        }
    }
    const Table many(20000, 6);
    FitOptions dense = capped;
    dense.median_width = true;
    check_fails(FLAGTRICK_OUT_OF_MEMORY, "neighbour", [&] { fit(Method::cluster, many, {1, 2}, dense); });
    check_fails(FLAGTRICK_OUT_OF_MEMORY, "landmarks", [&] { fit(Method::kernel, many, {1, 2}, capped); });
}

TEST(hard, a_workspace_at_its_cap_stays_usable) {
    Workspace workspace({.max_bytes = 1 << 18});
    const Signature signature(8, {1, 2});
    Values basis(signature.basis_length());
    const Table table(10000, 8);
    const Problem transposed{ProblemKind::pca, {Matrix(table.values, 10000, 8, Layout::column_major)}};
    check_fails(FLAGTRICK_OUT_OF_MEMORY, "cap", [&] { solve(transposed, signature, basis, workspace); });
    check_fails(FLAGTRICK_OUT_OF_MEMORY, "cap", [&] { workspace.reserve(1 << 19); });
    CHECK(solve({ProblemKind::pca, {table.block(0, 50).rows}}, signature, basis, workspace).converged);
}

TEST(hard, ties) {
    const Values values{-2, 0, -1, 0, 1, 0, 2, 0};
    const Labels labels{8, 8, 3, 3};
    const Classifier classifier =
        Classifier::fit({.rows = Matrix(values, 4, 2), .labels = labels}, {1}, {.method = Method::pca, .neighbors = 1});
    Labels winner(1);
    Values probabilities(2);
    classifier.predict(Matrix(Values{0, 0}, 1, 2), winner, probabilities);
    check_near(probabilities, Values{0.5, 0.5}, 1e-12);
    CHECK(winner[0] == 3);
}

TEST(hard, messages_use_the_names_of_c) {
    const Table table(30, 4);
    const Model model = fit(Method::pca, table, {1, 2}, {.graph_neighbors = 3});
    CHECK(model.warnings().size() == 1 && model.warnings()[0].kind == FLAGTRICK_WARNING_IGNORED_OPTION);
    CHECK(std::string_view(model.warnings()[0].subject) == "graph_neighbors");
    CHECK(std::string_view(model.warnings()[0].message) == "graph_neighbors does not apply to pca, only to cluster.");
    CHECK(fit(Method::pca, table).warnings().empty());
    CHECK(model.choice("algorithm") == nullptr);
    CHECK(std::string_view(fit(Method::cluster, table).choice("algorithm")) == "chosen-graph");
    check_fails(FLAGTRICK_INVALID_ARGUMENT, "max_iterations is -1",
                [&] { fit(Method::pca, table, {1}, {.solve = {.max_iterations = -1}}); });
    CHECK(std::string_view(flagtrick_last_error_subject()) == "max_iterations");
}
