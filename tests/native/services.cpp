// What a long-running host needs: restarts, choosing levels, validation and drift.
#include <numbers>

#include <random>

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

TEST(parity, models_go_through_memory) {
    const Table table(90, 5);
    const Matrix rows = table.block(0, 90).rows;
    const Model model = Model::fit(Method::robust, {rows}, {1, 2});
    std::vector<std::byte> file = model.to_bytes();
    check_near(Model::from_bytes(file).basis(), model.basis(), 0);
    check_fails(FLAGTRICK_INVALID_FILE, "truncated", [&] { Model::from_bytes(std::span(file).first(file.size() / 2)); });
    check_fails(FLAGTRICK_INVALID_FILE, "truncated", [] { Model::from_bytes({}); });
    check_fails(FLAGTRICK_INVALID_FILE, "classifier", [&] { Classifier::from_bytes(file); });
    std::int64_t length = 0;
    CHECK(flagtrick_model_to_bytes(model.get(), file.data(), 10, &length) == FLAGTRICK_INVALID_ARGUMENT);
    CHECK(length == std::ssize(file));
    std::vector<std::int32_t> labels(90);
    std::fill_n(labels.begin(), 45, 1);
    const Classifier classifier = Classifier::fit({.rows = rows, .labels = labels});
    check_near(Classifier::from_bytes(classifier.to_bytes()).weights(), classifier.weights(), 0);
}

TEST(parity, a_model_encodes_a_record) {
    const Table table(90, 3);
    const FitOptions options{.feature_names = {"mass", "isle=Dream", "isle=Skye"}};
    const Model model = Model::fit(Method::pca, {table.block(0, 90).rows}, {1}, options);
    CHECK(model.columns().size() == 2 && model.columns()[1].kind == FLAGTRICK_COLUMN_CATEGORY);
    CHECK(std::string_view(model.columns()[1].categories[1]) == "Skye");
    Values row(3);
    const char *record[] = {"3.5", "Skye"};
    model.encode(record, row);
    check_near(row, Values{3.5, 0, 1}, 0);
    record[0] = "heavy";
    check_fails(FLAGTRICK_INVALID_ARGUMENT, "mass", [&] { model.encode(record, row); });
}

TEST(parity, a_shortener_reports_its_recall_and_gives_unit_rows) {
    const Table table(300, 8);
    const Model model = Model::fit(Method::shorten, {table.block(0, 300).rows}, {2, 4});
    CHECK(model.recall().size() == 2 && model.recall()[0] >= model.pca_recall()[0]);
    Values unit(2);
    model.transform_unit(table.block(0, 1).rows, unit);
    CHECK(std::abs(std::hypot(unit[0], unit[1]) - 1) < 1e-12);
}

namespace {

// Three features that each keep 0.8 of their last value.
Values autoregressive(std::size_t rows) {
    std::mt19937 random(1);
    std::normal_distribution<double> noise;
    Values cells(3 * rows);
    for (std::size_t cell = 3; cell < cells.size(); cell++) {
        cells[cell] = 0.8 * cells[cell - 3] + noise(random);
    }
    return cells;
}

} // namespace

TEST(parity, a_monitor_blames_a_stuck_feature_and_resumes_to_the_same_bits) {
    const Values cells = autoregressive(3400);
    const auto row = [&](std::size_t index) { return std::span(cells).subspan(3 * index, 3); };
    const Model model = Model::fit(Method::monitor, {Matrix(std::span(cells).first(9000), 3000, 3)}, {}, {.memory = INFINITY});
    Monitor monitor(model), batch(model), single(model);
    Values scores(200), shares(3);
    batch.update(Matrix(std::span(cells).subspan(9000, 600), 200, 3), scores);
    for (std::size_t index = 0; index < 200; index++) {
        const auto next = row(3000 + index);
        const std::vector<float> narrow(next.begin(), next.end());
        CHECK(monitor.update(next).score == scores[index]);
        CHECK(std::abs(single.update(narrow).score - scores[index]) < 1e-4);
    }

    monitor.save(scratch_file("monitor.state"));
    Monitor restored = Monitor::load(model, scratch_file("monitor.state"));
    Verdict last;
    for (std::size_t index = 3200; index < 3400; index++) {
        const Values stuck{row(index)[0], 0.25, row(index)[2]};
        last = monitor.update(stuck);
        CHECK(restored.update(stuck).score == last.score);
    }
    CHECK(last.is_alarm && monitor.explain(shares) == AlarmKind::stuck && shares[1] > 0.9);
    monitor.accept();
    CHECK(monitor.count() == 400 && monitor.explain(shares) == AlarmKind::none);
    monitor.reset();
    CHECK(monitor.update(row(3000)).score == scores[0]);
    check_fails(FLAGTRICK_INVALID_ARGUMENT, "row", [&] { monitor.update(Values(2)); });
    check_fails(FLAGTRICK_INVALID_ARGUMENT, "FLAGTRICK_METHOD_MONITOR",
                [&] { Monitor(Model::fit(Method::pca, {Matrix(cells, 3400, 3)})); });
}

TEST(parity, a_tracker_of_one_feature_flags_a_spike) {
    Tracker tracker = Tracker::for_features(1);
    for (int row = 0; row < 300; row++) {
        tracker.update(Values{row == 250 ? 40 : std::sin(row)});
        CHECK(tracker.alarm().is_alarm == (row == 250));
    }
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
