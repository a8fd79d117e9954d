// What a long-running host needs: restarts, choosing levels, validation and drift.
#include <numbers>

#include "expected.hpp"

TEST(parity, restored_trackers_and_accumulators_go_on_to_the_same_bits) {
    const Table table(90, 5);
    const Matrix early = table.block(0, 50).rows, late = table.block(50, 40).rows;
    Tracker tracker = Tracker::from_model(Model::fit(Method::robust, {early}, {1, 2}), 100);
    Accumulator sums(5);
    tracker.update(early);
    sums.add({early});
    tracker.save(scratch_file("tracker.state"));
    sums.save(scratch_file("sums.state"));
    Tracker restored = Tracker::load(scratch_file("tracker.state"));
    Accumulator resumed = Accumulator::load(scratch_file("sums.state"));
    tracker.update(late);
    restored.update(late);
    sums.add({late});
    resumed.add({late});
    check_near(restored.to_model().basis(), tracker.to_model().basis(), 0);
    check_near(resumed.fit(Method::pca).basis(), sums.fit(Method::pca).basis(), 0);
    check_fails(FLAGTRICK_INVALID_FILE, "tracker", [] { Tracker::load(scratch_file("sums.state")); });
}

TEST(parity, levels_are_chosen_and_predictors_validated) {
    const Wine wine;
    const Validation classes = validate_classifier(wine.labelled, {1, 2}, {.folds = 3});
    CHECK(classes.accuracy > 0.9 && classes.baseline_accuracy < 0.45 && std::isnan(classes.r_squared));

    Table table(200, 6);
    Values targets;
    for (std::int64_t row = 0; row < table.rows; row++) {
        table.at(row, 0) = 100 * std::sin(row);
        table.at(row, 1) = 100 * std::cos(row);
        targets.push_back(table.at(row, 0) - table.at(row, 1));
    }
    CHECK(choose_dimensions(Method::pca, {table.matrix()})[0] == 2);
    const ValidationOptions options{.folds = 2, .shuffles = true, .predictor = {.method = Method::regressor}};
    CHECK(validate_regressor({table.matrix()}, targets, {}, options).r_squared > 0.99);
}

TEST(parity, principal_angles_and_random_flags) {
    Workspace workspace;
    Values angle(1), basis(8), other(8);
    geometry::principal_angles(3, Values{1, 0, 0, 0, 1, 0}, Values{0.5, 0, std::sqrt(0.75)}, angle, workspace);
    check_near(angle[0], std::numbers::pi / 3, 1e-14);
    geometry::random(Signature(4, {1, 2}), basis, workspace, 1);
    geometry::random(Signature(4, {1, 2}), other, workspace, 2);
    check_orthonormal(basis, 4);
    CHECK(basis != other);
}
