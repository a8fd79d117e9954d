// The latency of scoring one row, alone and while another thread refits or reloads, beside ONNX Runtime on the same
// model. See scripts/bench-native.
#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstdio>
#include <thread>

#include <sys/resource.h>
#include <unistd.h>

#include <onnxruntime_cxx_api.h>

#include "table.hpp"

extern "C" {
using Generated = void(const float *row);
Generated generated_pca, generated_detector, generated_monitor, generated_classifier;
}

namespace {

using Clock = std::chrono::steady_clock;
using Scorer = std::function<void(std::span<const float>)>;
using Chore = std::function<void()>;

long times_put_to_sleep() {
    rusage usage{};
    getrusage(RUSAGE_THREAD, &usage);
    return usage.ru_nvcsw;
}

long resident_megabytes() {
    long size = 0, pages = 0;
    std::ifstream("/proc/self/statm") >> size >> pages;
    return pages * sysconf(_SC_PAGESIZE) >> 20;
}

class Bench {
public:
    Bench(const char *csv, std::filesystem::path folder, double seconds)
        : table(csv), folder(std::move(folder)), floats(table.values.begin(), table.values.end()), span(seconds) {}

    // Scores until the time is up, while another thread repeats the chore.
    void run(const std::string &model, const char *scorer, const char *beside, const Scorer &score, Chore chore = {}) {
        std::atomic<long> chores = 0;
        const long resident = resident_megabytes();
        std::jthread other([&](std::stop_token stop) {
            for (; chore && !stop.stop_requested(); chores++) {
                chore();
            }
        });
        score(row(0));
        const long slept = times_put_to_sleep();
        std::size_t count = 0;
        for (auto start = Clock::now(), before = start; before - start < span; count++) {
            score(row(count));
            const auto after = Clock::now();
            times[count % times.size()] = std::chrono::duration<float, std::micro>(after - before).count();
            before = after;
        }
        const long sleeps = times_put_to_sleep() - slept;
        const std::span kept(times.data(), std::min(count, times.size()));
        std::ranges::sort(kept);
        std::printf("| %s | %s | %s | %.2f | %.2f | %ld | %ld | %ld |\n", model.c_str(), scorer, beside,
                    kept[kept.size() / 2], kept[kept.size() * 999 / 1000], sleeps, chores.load(),
                    resident_megabytes() - resident);
    }

    void compare(const std::string &model, const Scorer &score, const Chore &refit, const Chore &reload) {
        run(model, "FlagTrick", "Nothing", score);
        run(model, "FlagTrick", "Refits", score, refit);
        run(model, "FlagTrick", "Loads", score, reload);
    }

    void peer(const std::string &model, const char *output, const Chore &refit) {
        Ort::SessionOptions options;
        options.SetIntraOpNumThreads(1);
        Ort::Session session(environment, (folder / (model + ".onnx")).c_str(), options);
        std::vector<float> cells(table.features());
        const std::int64_t shape[] = {1, table.features()};
        const auto memory = Ort::MemoryInfo::CreateCpu(OrtArenaAllocator, OrtMemTypeDefault);
        const auto input = Ort::Value::CreateTensor(memory, cells.data(), cells.size(), shape, 2);
        const char *name = "rows";
        const Ort::RunOptions plain;
        Ort::Value result{nullptr};
        const Scorer score = [&](std::span<const float> next) {
            std::ranges::copy(next, cells.begin());
            session.Run(plain, &name, &input, 1, &output, &result, 1);
        };
        run(model, "ONNX Runtime", "Nothing", score);
        run(model, "ONNX Runtime", "Refits", score, refit);
    }

    std::filesystem::path file(const std::string &model) const { return folder / (model + ".flag"); }

    const Table table;

private:
    std::span<const float> row(std::size_t round) const {
        return std::span(floats).subspan(round % table.rows * table.features(), table.features());
    }

    const std::filesystem::path folder;
    const std::vector<float> floats;
    const std::chrono::duration<double> span;
    std::vector<float> times = std::vector<float>(1 << 22, 1);
    Ort::Env environment;
};

void time_model(Bench &bench, const std::string &name, flagtrick::Method method, Generated *generated) {
    bench.run(name, "Generated C", "Nothing", [=](auto row) { generated(row.data()); });
    const auto model = flagtrick::Model::load(bench.file(name));
    const Chore refit = [&] { flagtrick::Model::fit(method, {bench.table.matrix()}); };
    const Chore reload = [&] { flagtrick::Model::load(bench.file(name)); };
    if (method == flagtrick::Method::monitor) {
        flagtrick::Monitor stream(model);
        bench.compare(name, [&](auto row) { stream.update(row); }, refit, reload);
        return;
    }
    const Scorer score = [&](auto row) { model.score(row); };
    bench.compare(name, score, refit, reload);
    bench.peer(name, "score", refit);
    bench.run(name, "FlagTrick", "Refused rows", score, [&, bad = std::vector<float>(model.features(), INFINITY)] {
        float result = 0;
        for (const std::int64_t length : {model.features(), model.features() - 1}) {
            const auto row = flagtrick::Matrix(std::span(bad).first(length), 1, length);
            flagtrick_model_score_float(model.get(), row.get(), &result, 1);
        }
    });
}

void time_classifier(Bench &bench) {
    const std::string name = "classifier";
    const auto classifier = flagtrick::Classifier::load(bench.file(name));
    const flagtrick::Samples samples{.rows = bench.table.matrix(), .labels = bench.table.labels};
    const Chore refit = [&] { flagtrick::Classifier::fit(samples); };
    const Scorer predict = [&](auto row) {
        std::int32_t label = 0;
        classifier.predict(flagtrick::Matrix(row, 1, std::ssize(row)), {&label, 1});
    };
    bench.run(name, "Generated C", "Nothing", [](auto row) { generated_classifier(row.data()); });
    bench.compare(name, predict, refit, [&] { flagtrick::Classifier::load(bench.file(name)); });
    bench.peer(name, "prediction", refit);
}

} // namespace

int main(int count, char **arguments) {
    if (count != 4) {
        std::fputs("Usage: latency FILE.csv FOLDER-OF-MODELS SECONDS\n", stderr);
        return 2;
    }
    Bench bench(arguments[1], arguments[2], std::stod(arguments[3]));
    std::puts("| Model | Scorer | Beside | p50, us | p99.9, us | Put to sleep | Chores done | Resident MB gained |");
    std::puts("| --- | --- | --- | --- | --- | --- | --- | --- |");
    time_model(bench, "pca", flagtrick::Method::pca, generated_pca);
    time_model(bench, "detector", flagtrick::Method::outliers, generated_detector);
    time_model(bench, "monitor", flagtrick::Method::monitor, generated_monitor);
    time_classifier(bench);
}
