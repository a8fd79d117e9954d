// Warm calls allocate nothing, so they never collect garbage and the process does not grow.
#include <barrier>
#include <cstdio>
#include <fstream>
#include <thread>

#include <malloc.h>

#include "harness.hpp"

namespace {

std::int64_t allocated_by(const std::function<void()> &call) {
    call();
    call();
    const std::int64_t before = describe_library().allocated_bytes;
    call();
    return describe_library().allocated_bytes - before;
}

// Pages of files do not count: they are only code that ran for the first time.
std::int64_t anonymous_kilobytes() {
    std::ifstream status("/proc/self/smaps_rollup");
    std::string word;
    while (status >> word && word != "Anonymous:") {
    }
    std::int64_t kilobytes = 0;
    CHECK(status >> kilobytes);
    return kilobytes;
}

} // namespace

TEST(allocation, the_counter_sees_a_fit) {
    const Table table(30, 6);
    CHECK(allocated_by([&] { Model::fit(Method::pca, table.samples()); }) > 0);
}

TEST(allocation, warm_solves_with_every_callback) {
    const Table table(40, 6);
    const Signature signature(6, {1, 2});
    Workspace workspace;
    Values basis(signature.basis_length());
    const Matrix by_column(table.values, 40, 6, Layout::column_major);
    int blocks = 0;
    const auto read = [&] { return blocks++ == 0 ? std::optional(Block{by_column}) : std::nullopt; };
    const Samples streamed{.source = {6, [&] { blocks = 0; }, read}, .all_reduce = [](auto) {}};
    const Problem pca{ProblemKind::pca, {by_column}};
    const auto copy = [](auto vectors, auto images) { std::ranges::copy(vectors, images.begin()); };
    const auto nested = [&](auto flag, auto gradient) { return evaluate(pca, signature, flag, gradient, workspace); };
    const Problem problems[] = {
        pca,
        {ProblemKind::robust, streamed},
        {ProblemKind::angular, table.samples()},
        {.kind = ProblemKind::trace_ratio, .apply_numerator = copy, .apply_denominator = copy},
        {.kind = ProblemKind::lda, .samples = table.samples(), .classes = 3},
        {ProblemKind::adaptation, table.samples(), {by_column}},
        {ProblemKind::completion, table.samples()},
        {.kind = ProblemKind::custom, .evaluate = nested},
    };
    const Cancellation cancellation;
    const SolveOptions options{
        .time_limit = std::chrono::hours(1), .cancellation = &cancellation, .observer = [](auto) {}};
    for (const Problem &problem : problems) {
        context = "problem " + std::to_string(int(problem.kind));
        CHECK(allocated_by([&] { solve(problem, signature, basis, workspace, options); }) == 0);
    }
}

TEST(allocation, serving_and_tracking) {
    const Table table(40, 300);
    const Matrix by_column(table.values, 40, 300, Layout::column_major);
    const Classifier classifier = Classifier::fit(table.samples(), {1, 2});
    const Model model = classifier.model();
    Tracker tracker(Signature(300, {1, 2}));
    std::vector<float> coordinates(2 * table.rows);
    Labels labels(table.rows);
    CHECK(allocated_by([&] { model.transform(by_column, coordinates); }) == 0);
    CHECK(allocated_by([&] { classifier.predict(by_column, labels); }) == 0);
    CHECK(allocated_by([&] { tracker.update(by_column); }) == 0);

    const Table history(200, 4);
    Monitor monitor(Model::fit(Method::monitor, history.samples()));
    Values row(4);
    const std::vector<float> narrow(4);
    CHECK(allocated_by([&] { monitor.update(row), monitor.update(narrow), monitor.explain(row); }) == 0);
}

TEST(endurance, a_hundred_thousand_solves_and_scores_on_four_threads) {
    constexpr int threads = 4;
    constexpr int rounds = 100000 / threads;
    const Table table(32, 8);
    const Signature signature(8, {1, 2});
    const Model model = Model::fit(Method::robust, table.samples(), {1, 2});
    std::vector<std::int64_t> allocated(threads, -1);
    std::vector<int> converged(threads);
    std::barrier phase(threads + 1);
    std::vector<std::jthread> workers;
    for (int thread = 0; thread < threads; thread++) {
        workers.emplace_back([&, thread] {
            Workspace workspace;
            Values basis(signature.basis_length());
            const Problem problem{ProblemKind::robust, table.samples()};
            const SolveOptions options{.tolerance = 1e-3, .observer = [](auto) {}};
            const auto run = [&](int count) {
                converged[thread] = 0;
                for (int round = 0; round < count; round++) {
                    const double score = model.score(std::span(table.values).subspan(round % 32 * 8, 8));
                    converged[thread] += solve(problem, signature, basis, workspace, options).converged && score > 0;
                }
            };
            run(100);
            const std::int64_t before = describe_library().allocated_bytes;
            phase.arrive_and_wait();
            phase.arrive_and_wait();
            run(rounds);
            allocated[thread] = describe_library().allocated_bytes - before;
            phase.arrive_and_wait();
            phase.arrive_and_wait();
        });
    }

    // The workers stand still between each pair of barriers, while the process is measured.
    const auto measure = [&] {
        phase.arrive_and_wait();
        const std::array figures{describe_library().collections, anonymous_kilobytes(),
                                 std::int64_t(mallinfo2().uordblks + mallinfo2().hblkhd)};
        phase.arrive_and_wait();
        return figures;
    };
    anonymous_kilobytes();
    const auto before = measure();
    const auto after = measure();
    workers.clear();
    std::printf("100,000 solves and scores: %ld collections, %+ld KB resident, %+ld bytes of malloc\n",
                after[0] - before[0], after[1] - before[1], after[2] - before[2]);
    CHECK(converged == std::vector(threads, rounds));
    CHECK(allocated == std::vector<std::int64_t>(threads, 0));
    CHECK(after[0] == before[0] && after[2] <= before[2]);

    // A few pages of stack may be touched late; a leak of one byte a solve would be more.
    CHECK(after[1] - before[1] <= 64);
}
