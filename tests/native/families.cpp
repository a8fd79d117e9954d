// Corrupted cells, sparse rows and two views, against planted truths and their dense equals.
#include "harness.hpp"

namespace {

struct Compressed {
    explicit Compressed(Table &table) : columns(table.columns) {
        for (std::int64_t row = 0; row < table.rows; row++) {
            for (std::int32_t column = 0; column < columns; column++) {
                if ((row + 2 * column) % 3 == 0) {
                    table.at(row, column) = 0;
                    continue;
                }
                values.push_back(table.at(row, column));
                indices.push_back(column);
            }
            starts.push_back(static_cast<std::int32_t>(values.size()));
        }
    }

    Sparse view() const { return Sparse(values, indices, starts, columns); }

    std::int64_t columns;
    Values values{};
    Labels indices{};
    Labels starts{0};
};

} // namespace

TEST(parity, sparse_rows_give_the_dense_results) {
    Table table(60, 8);
    Compressed stored(table);
    const Model dense = Model::fit(Method::robust, {table.matrix()}, {1, 3});
    const Model sparse = Model::fit(Method::robust, {.sparse = stored.view()}, {1, 3});
    check_near(sparse.result().objective, dense.result().objective, 1e-9);
    Values expected(60), found(60);
    dense.score(table.matrix(), expected);
    dense.score(stored.view(), found);
    check_near(found, expected, 1e-10);
    dense.transform(table.matrix(), expected);
    dense.transform(stored.view(), found);
    check_near(found, expected, 1e-10);

    Values filled(60 * 8);
    Model::fit(Method::complete, {.sparse = stored.view()}, {1}).impute(stored.view(), filled);
    CHECK(filled[1] == table.at(0, 1) && filled[0] != 0 && std::isfinite(filled[0]));

    check_fails(FLAGTRICK_INVALID_ARGUMENT, "neither",
                [&] { Model::fit(Method::pca, {.rows = table.matrix(), .sparse = stored.view()}); });
    stored.indices[0] = 8;
    check_fails(FLAGTRICK_INVALID_ARGUMENT, "column 8", [&] { Model::fit(Method::pca, {.sparse = stored.view()}); });
}

TEST(parity, corrupted_cells_are_repaired) {
    Table table(80, 20);
    for (std::int64_t cell = 0; cell < 80 * 20; cell++) {
        table.values[cell] = std::sin(cell / 20) * std::cos(cell % 20);
    }
    const Values truth = table.values;
    for (std::int64_t cell = 3; cell < 80 * 20; cell += 17) {
        table.values[cell] += cell % 2 == 0 ? 9 : -5;
    }
    Values repaired(truth.size());
    Model::fit(Method::lowrank, {table.matrix()}).repair(table.matrix(), repaired);
    check_near(repaired, truth, 1e-6);

    const Signature signature(20, {1});
    Workspace workspace;
    Values basis(20), widths(1);
    const Problem problem{.kind = ProblemKind::low_rank, .samples = {table.matrix()}, .widths = widths};
    const SolveResult result = solve(problem, signature, basis, workspace);
    CHECK(widths[0] > 0);
    check_near(evaluate(problem, signature, basis, {}, workspace), result.objective, 1e-9);
    check_near(basis[1] / basis[0], std::cos(1), 1e-6);
}

TEST(parity, a_second_view_is_predicted) {
    Table table(50, 4);
    Values second, predicted(50);
    for (std::int64_t row = 0; row < 50; row++) {
        second.push_back(3 * table.at(row, 0) - table.at(row, 2));
    }
    const Samples target{Matrix(second, 50, 1)};
    const Model model = Model::fit(Method::cca, {table.matrix()}, {}, {.target = target, .target_names = {"yield"}});
    CHECK(model.targets() == 1 && std::string(model.target_names()[0]) == "yield");
    model.predict_target(table.matrix(), predicted);
    check_near(predicted, second, 1e-6); // the least ridge that the fit can choose is above 0
    check_fails(FLAGTRICK_NOT_SUPPORTED, "second view",
                [&] { Model::fit(Method::pca, {table.matrix()}).predict_target(table.matrix(), predicted); });

    const Signature signature(4, {1});
    Workspace workspace;
    Values basis(4);
    const Problem correlation{ProblemKind::cca, {table.matrix()}, target};
    check_near(solve(correlation, signature, basis, workspace).objective, 1, 1e-10);
    check_near(basis, Values{3 / std::sqrt(10), 0, -1 / std::sqrt(10), 0}, 1e-8);
    const Problem covariance{ProblemKind::pls, {table.matrix()}, target};
    solve(covariance, signature, basis, workspace);
    check_near(evaluate(covariance, signature, basis, {}, workspace), 0, 1e-8);
}
