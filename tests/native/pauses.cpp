// Refits, reloads and bad rows leave almost no garbage, and reusing a destroyed model's memory harms no other.
#include <atomic>
#include <thread>

#include "harness.hpp"

namespace {

// The library collects after 22 MB, and a collection puts a scorer to sleep about 1.5 times. So with this much for
// each call, that happens under once in 250 calls.
constexpr std::int64_t budget = (22 << 20) / 375;

std::int64_t garbage_of(const std::function<void()> &call) {
    constexpr int rounds = 8;
    for (int round = 0; round < 3; round++) {
        call();
    }
    const std::int64_t before = describe_library().allocated_bytes;
    for (int round = 0; round < rounds; round++) {
        call();
    }
    return (describe_library().allocated_bytes - before) / rounds;
}

Values scores_of(const Model &model, const Table &table) {
    Values scores(table.rows);
    model.score(table.matrix(), scores);
    return scores;
}

} // namespace

TEST(allocation, refits_and_reloads_leave_little_garbage) {
    const Table table(2000, 64);
    const std::string path = setting("SCRATCH") + "/reloaded.flag";
    for (const Method method : {Method::pca, Method::robust, Method::lda, Method::outliers, Method::monitor}) {
        context = "method " + std::to_string(int(method));
        const Samples samples = method == Method::lda ? table.samples() : Samples{table.matrix()};
        Model::fit(method, samples).save(path);
        CHECK(garbage_of([&] { Model::fit(method, samples); }) < budget);
        CHECK(garbage_of([&] { Model::load(path); }) < budget);
    }
    context = "classifier";
    Classifier::fit(table.samples()).save(path);
    CHECK(garbage_of([&] { Classifier::load(path); }) < budget);
}

TEST(allocation, a_refused_row_leaves_none) {
    const Table table(200, 6);
    const Classifier classifier = Classifier::fit(table.samples(), {1, 2});
    const Regressor regressor = Regressor::fit({table.matrix()}, std::span(table.values).first(200), {1, 2});
    const Model pca = Model::fit(Method::pca, {table.matrix()});
    const Model detector = Model::fit(Method::outliers, {table.matrix()});
    Monitor monitor(Model::fit(Method::monitor, {table.matrix()}));
    Tracker tracker(Signature(6, {1, 2}));
    const std::pair<Values, std::string> cases[] = {
        {Values(5), "row has 5 values, but must have 6: one for each of the model's features."},
        {{1, 2, -INFINITY, 4, 5, 6}, "row holds -Infinity at index 2; every value must be finite"},
    };
    for (const auto &[row, words] : cases) {
        const Matrix one(row, 1, std::ssize(row));
        double result[6];
        std::int32_t label = 0;
        const std::function<flagtrick_status()> calls[] = {
            [&] { return flagtrick_model_score(pca.get(), one.get(), result, 1); },
            [&] { return flagtrick_model_score(detector.get(), one.get(), result, 1); },
            [&] { return flagtrick_model_transform(pca.get(), one.get(), result, 2); },
            [&] { return flagtrick_model_impute(pca.get(), one.get(), result, one.get()->columns); },
            [&] { return flagtrick_classifier_predict(classifier.get(), one.get(), &label, 1, nullptr, 0); },
            [&] { return flagtrick_regressor_predict(regressor.get(), one.get(), result, 1); },
            [&] { return flagtrick_monitor_update_row(monitor.get(), row.data(), std::ssize(row), result, nullptr); },
            [&] { return flagtrick_tracker_update_row(tracker.get(), row.data(), std::ssize(row), result); },
        };
        for (const auto &call : calls) {
            CHECK(garbage_of([&] { call(); }) == 0);
            CHECK(call() == FLAGTRICK_INVALID_ARGUMENT);
            CHECK(std::string_view(flagtrick_last_error()).find(words) != std::string_view::npos);
            CHECK(std::string_view(flagtrick_last_error_subject()) == "row");
        }
    }
}

TEST(endurance, what_was_made_from_a_model_outlives_it) {
    const Table table(300, 40), other(300, 40, 2);
    const auto refit = [&](Method method) {
        for (int round = 0; round < 3; round++) {
            Model::fit(method, {other.matrix()});
            Classifier::fit(other.samples());
        }
    };
    const Model expected = Model::fit(Method::outliers, {table.matrix()});
    const Model copy = Model::fit(Method::outliers, {table.matrix()}).with_threshold(1).with_false_alarm_rate(0.1);
    const Model inner = Classifier::fit(table.samples()).model();
    const Values before = scores_of(inner, table);
    const Model history = Model::fit(Method::monitor, {table.matrix()});
    Monitor kept(history), orphan(Model::fit(Method::monitor, {table.matrix()}));
    refit(Method::outliers);
    refit(Method::monitor);
    CHECK(scores_of(copy, table) == scores_of(expected, table));
    CHECK(scores_of(inner, table) == before);
    const auto row = std::span(other.values).first(40);
    CHECK(orphan.update(row).score == kept.update(row).score);
}

TEST(endurance, a_warm_fit_keeps_nothing_of_its_start) {
    const Table table(300, 40), other(300, 40, 2);
    for (const Method method : {Method::pca, Method::robust, Method::outliers, Method::angular, Method::kernel}) {
        context = "method " + std::to_string(int(method));
        std::optional start = Model::fit(method, {table.matrix()});
        const Model warm = Model::fit(method, {table.matrix()}, {}, {.warm_start = &*start});
        const Values before = scores_of(warm, table);
        start.reset();
        const Model later[] = {Model::fit(method, {other.matrix()}), Model::fit(method, {other.matrix()})};
        CHECK(scores_of(warm, table) == before);
    }
}

// Two models take turns in the same memory, so a score from reused tables would be neither one's.
TEST(endurance, destroying_a_model_under_a_scorer_is_safe) {
    const Table tables[] = {Table(400, 48), Table(400, 48, 2)};
    const std::string paths[] = {setting("SCRATCH") + "/first.flag", setting("SCRATCH") + "/second.flag"};
    Values expected[2];
    for (int which = 0; which < 2; which++) {
        const Model model = Model::fit(Method::outliers, {tables[which].matrix()});
        model.save(paths[which]);
        expected[which] = scores_of(model, tables[0]);
    }
    std::atomic<const flagtrick_model *> current = nullptr;
    std::atomic<int> right = 0, wrong = 0;
    std::jthread scorer([&](std::stop_token stop) {
        Values scores(400);
        while (!stop.stop_requested()) {
            const auto status = flagtrick_model_score(current, tables[0].matrix().get(), scores.data(), 400);
            const bool matches = status == FLAGTRICK_OK && (scores == expected[0] || scores == expected[1]);
            right += matches;
            wrong += !matches && status != FLAGTRICK_INVALID_HANDLE;
        }
    });
    std::optional<Model> model;
    for (int round = 0; round < 3000 || right == 0; round++) {
        Model next = Model::load(paths[round % 2]);
        current = next.get();
        model = std::move(next);
    }
    CHECK(wrong == 0);
}
